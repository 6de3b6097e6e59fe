#include "point_columns.h"
#include "point_file.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct row {
    double values[3];
    size_t fields;
    size_t numbers, words;  // how many of the coordinates' fields are numbers, and how many are not
    bool starts_like_number, is_summary;
    const char *first_word;
} row;

// A decimal comma could also be a thousands mark, as in 1,234. One value that cannot be settles it.
typedef struct marks {
    size_t doubtful_line, dot_line;
    bool has_decimal_comma;
} marks;

typedef struct reader {
    point_file *file;
    size_t room;
    columns columns;
    marks marks;
} reader;

static char message[160];

// Rewrites marked UTF-16 or UTF-8 as ASCII in place. Other characters can only be part of a title.
static size_t drop_encoding(char *text, size_t size) {
    const unsigned char *bytes = (const unsigned char *)text;
    bool is_utf16 = size >= 2 && bytes[0] + bytes[1] == 0xff + 0xfe && bytes[0] >= 0xfe;
    size_t low = is_utf16 && bytes[0] == 0xfe, length = 0;
    for (size_t at = 0; at < size; at += is_utf16 ? 2 : 1) {
        unsigned code = is_utf16 ? bytes[at + low] | (unsigned)bytes[at + !low] << 8 : bytes[at];
        if (!is_utf16 && !strncmp(text + at, "\xef\xbb\xbf", 3))
            code = 0xfeff, at += 2;
        else if (!is_utf16 && !strncmp(text + at, "\xe2\x88\x92", 3))
            code = 0x2212, at += 2;
        else if (!is_utf16 && !strncmp(text + at, "\xc2\xa0", 2))
            code = 0xa0, at += 1;
        if (code != 0xfeff) text[length++] = code == 0x2212 ? '-' : code == 0xa0 ? ' ' : code > 127 ? '?' : (char)code;
    }
    text[length] = '\0';
    return length;
}

// A spreadsheet's error, such as #N/A or #DIV/0!, is a damaged value and no comment.
static bool is_comment(const char *text) {
    if (*text != '#') return false;
    size_t capitals = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return !capitals || !text[1 + capitals] || !strchr("/!?", text[1 + capitals]);
}

static void parse_field(char *text, size_t axis, size_t line, row *row, marks *marks) {
    char *comma = strchr(text, ','), *end;
    bool has_dot = strchr(text, '.');
    if (comma) *comma = '.';
    errno = 0;
    double value = strtod(text, &end);
    if (comma) *comma = ',';
    const char *digits = text + strspn(text, "+-.?([$");
    if (row->numbers + row->words == 0) row->starts_like_number = isdigit((unsigned char)*digits);
    if (end == text || *end || (errno == ERANGE && (isinf(value) || value == 0))) {
        if (!row->words++) row->first_word = text;
        return;
    }
    if (axis < 3) row->values[axis] = value;
    row->numbers++;
    if (has_dot) marks->dot_line = line;
    if (comma && strlen(comma) == 4 && comma - digits <= 3 && *digits != '0')
        marks->doubtful_line = line;
    else if (comma)
        marks->has_decimal_comma = true;
}

static void drop_tail(char *text) {
    char *mark = text + strcspn(text, "#\x1a");
    if (*mark != '#' || is_comment(mark)) *mark = '\0';
    for (size_t length = strlen(text); length && strchr(BLANKS ",;", text[length - 1]);) text[--length] = '\0';
}

// Without a header, every field is a coordinate.
static row parse_plain_row(char *text, size_t line, marks *marks) {
    row row = {{0}, 0, 0, 0, false, false, NULL};
    drop_tail(text);
    char separator = guess_separator(text);
    for (char *rest = text; rest; row.fields++)
        parse_field(next_field(&rest, separator), row.fields, line, &row, marks);
    return row;
}

static row parse_table_row(char *text, const columns *columns, size_t line, marks *marks) {
    row row = {{0}, 0, 0, 0, false, false, NULL};
    char separator =
        columns->separator != ' ' && strchr(text, columns->separator) ? columns->separator : guess_separator(text);
    for (char *rest = text; rest; row.fields++) {
        // Before the last field, a "#" is part of a name.
        if (row.fields + 1 == columns->count && rest[strspn(rest, BLANKS)] != '"') drop_tail(rest);
        if (row.fields == columns->count) {
            drop_tail(rest);
            if (!*rest) break;
        }
        char *field = next_field(&rest, separator);
        row.is_summary |= names_a_summary(field);
        for (size_t axis = 0; axis < columns->dimension; axis++)
            if (columns->of_axis[axis] == row.fields) parse_field(field, axis, line, &row, marks);
    }
    return row;
}

// A title or a header has words, and could not be a damaged point.
static bool is_heading(const row *row) {
    return row->words > 0 && !row->starts_like_number && (row->numbers == 0 || row->words > row->numbers);
}

static const char *append(const row *row, point_file *file, size_t *room) {
    if (row->words) {
        snprintf(message, sizeof message, "\"%.60s\" is not a number that a double can hold", row->first_word);
        return *row->first_word ? message : "a value is missing";
    }
    if (file->dimension ? row->numbers != file->dimension : row->numbers < 2 || row->numbers > 3) {
        const char *expected = !file->dimension ? "2 or 3" : file->dimension == 2 ? "2" : "3";
        snprintf(message, sizeof message, "expected %s numbers, found %zu", expected, row->numbers);
        return message;
    }
    file->dimension = row->numbers;
    if (file->count == *room) {
        double *grown = realloc(file->values, (*room = 2 * *room + 1024) * file->dimension * sizeof(double));
        if (!grown) return "out of memory";
        file->values = grown;
    }
    memcpy(file->values + file->count++ * file->dimension, row->values, file->dimension * sizeof(double));
    return NULL;
}

static const char *parse_point(char *text, size_t line, reader *reader) {
    const columns *columns = &reader->columns;
    row row = columns->count ? parse_table_row(text, columns, line, &reader->marks)
                             : parse_plain_row(text + strspn(text, BLANKS), line, &reader->marks);
    if (columns->count && row.fields != columns->count) {
        snprintf(message, sizeof message, "the header names %zu columns, but this line has %zu", columns->count,
                 row.fields);
        return message;
    }
    if (row.is_summary) return "this looks like a row of totals: remove it, or rename the point";
    return append(&row, reader->file, &reader->room);
}

// A title can mention x and y without being a header. It then has more words than the rows have fields.
static bool was_title(const columns *columns, const row *first) {
    return columns->separator == ' ' && columns->count > first->fields && columns->of_axis[0] < columns->of_axis[1];
}

// Reads a line that may still be a title, a header or a row of units. It is cut up more than once.
static const char *parse_opening(const char *text, char *copy, size_t line, reader *reader) {
    columns *columns = &reader->columns;
    marks ignored = reader->marks;
    row plain = parse_plain_row(strcpy(copy, text), line, &ignored);
    if (columns->count && plain.numbers && was_title(columns, &plain)) columns->count = 0;
    bool has_coordinate = columns->count && parse_table_row(strcpy(copy, text), columns, line, &ignored).numbers;
    if (has_coordinate || !is_heading(&plain)) return parse_point(strcpy(copy, text), line, reader);
    drop_tail(strcpy(copy, text));
    return plain.numbers ? NULL : read_header(copy, columns);
}

static const char *parse_line(char *text, size_t line, reader *reader) {
    const char *start = text + strspn(text, BLANKS ",;\"");
    if (!*start || *start == '\x1a' || is_comment(text + strspn(text, BLANKS))) return NULL;
    if (reader->file->count) return parse_point(text, line, reader);
    char *copy = malloc(strlen(text) + 1);
    const char *cause = copy ? parse_opening(text, copy, line, reader) : "out of memory";
    free(copy);
    return cause;
}

const char *point_text_parse(char *text, size_t size, point_file *file, size_t *line) {
    size = drop_encoding(text, size);
    if (strlen(text) != size) return "this is neither .npy nor text (UTF-16 needs a byte-order mark)";
    reader reader = {file, 0, {0, 0, {0}, ' '}, {0, 0, false}};
    for (char *next = text; *next;) {
        char *content = next;
        next += strcspn(next, "\r\n");
        char *end = next;
        next += !strncmp(next, "\r\n", 2) ? 2 : *next != '\0';
        *end = '\0';
        const char *cause = parse_line(content, ++*line, &reader);
        if (cause) return cause;
    }
    marks marks = reader.marks;
    if (marks.doubtful_line && !marks.has_decimal_comma) {
        *line = marks.doubtful_line;
        return "a comma here could mark decimals or thousands: write numbers as 1234.5";
    }
    if (marks.dot_line && marks.has_decimal_comma) {
        *line = marks.dot_line;
        return "the file mixes decimal points and decimal commas";
    }
    *line = 0;
    return file->count ? NULL : "the file holds no points";
}
