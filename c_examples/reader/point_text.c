#include "point_file.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

typedef struct row {
    double values[3];
    size_t numbers, words;  // how many fields are numbers, and how many are not
    bool starts_like_number, misplaces_axis;
    const char *first_word;
} row;

// A decimal comma could also be a thousands mark, as in 1,234. One value that cannot be settles it.
typedef struct marks {
    size_t doubtful_line, dot_line;
    bool has_decimal_comma;
} marks;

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

static char *trim(char *text, const char *unwanted) {
    text += strspn(text, unwanted);
    for (size_t length = strlen(text); length && strchr(unwanted, text[length - 1]);) text[--length] = '\0';
    return text;
}

// A spreadsheet's error, such as #N/A or #DIV/0!, is a damaged value and no comment.
static void drop_comment(char *text) {
    char *mark = text + strcspn(text, "#\x1a");
    size_t capitals = *mark ? strspn(mark + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") : 0;
    if (!capitals || !mark[1 + capitals] || !strchr("/!?", mark[1 + capitals])) *mark = '\0';
}

static void parse_field(char *text, size_t line, row *row, marks *marks) {
    char *comma = strchr(text, ','), *end;
    bool has_dot = strchr(text, '.');
    if (comma) *comma = '.';
    errno = 0;
    double value = strtod(text, &end);
    if (comma) *comma = ',';
    const char *digits = text + strspn(text, "+-.?([$");
    if (row->numbers + row->words == 0) row->starts_like_number = isdigit((unsigned char)*digits);
    if (end == text || *end || (errno == ERANGE && (isinf(value) || value == 0))) {
        int axis = strlen(text) == 1 ? tolower((unsigned char)*text) - 'x' : -1;
        row->misplaces_axis |= axis >= 0 && axis < 3 && (size_t)axis != row->numbers + row->words;
        if (!row->words++) row->first_word = text;
        return;
    }
    if (row->numbers < 3) row->values[row->numbers] = value;
    row->numbers++;
    if (has_dot) marks->dot_line = line;
    if (comma && strlen(comma) == 4 && comma - digits <= 3 && *digits != '0')
        marks->doubtful_line = line;
    else if (comma)
        marks->has_decimal_comma = true;
}

static row parse_row(char *text, size_t line, marks *marks) {
    row row = {{0}, 0, 0, false, false, NULL};
    const char *separators = strchr(text, ';')                                                   ? ";"
                             : strchr(text, ',') && (!strchr(text, '\t') || strstr(text, ",\t")) ? ","
                                                                                                 : BLANKS;
    bool by_blanks = separators[0] == ' ', by_tabs = by_blanks && strstr(text, "\t\t") && !strchr(text, ' ');
    for (char *next = text; next;) {
        char *field = by_blanks && !by_tabs ? next + strspn(next, BLANKS) : next;
        next = strpbrk(field, separators);
        if (next) *next++ = '\0';
        parse_field(trim(field, BLANKS "\""), line, &row, marks);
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

const char *point_text_parse(char *text, size_t size, point_file *file, size_t *line) {
    size = drop_encoding(text, size);
    if (strlen(text) != size) return "this is neither .npy nor text (UTF-16 needs a byte-order mark)";
    marks marks = {0, 0, false};
    size_t room = 0;
    for (char *next = text; *next;) {
        char *content = next;
        next += strcspn(next, "\r\n");
        char *end = next;
        next += !strncmp(next, "\r\n", 2) ? 2 : *next != '\0';
        *end = '\0';
        ++*line;
        drop_comment(content);
        content += strspn(content, BLANKS);
        for (size_t length = strlen(content); length && strchr(BLANKS ",;", content[length - 1]);)
            content[--length] = '\0';
        if (!content[strspn(content, BLANKS ",;\"")]) continue;

        bool has_unnamed_column = strchr(",;", *content) || !strncmp(content, "\"\"", 2);
        row row = parse_row(content, *line, &marks);
        if (file->count == 0 && is_heading(&row)) {
            if (has_unnamed_column && row.words > 2) return "the first column has no name: remove the row numbers";
            if (row.misplaces_axis && row.words <= 3) return "the columns must be x, y and maybe z, in that order";
            continue;
        }
        const char *cause = append(&row, file, &room);
        if (cause) return cause;
    }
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
