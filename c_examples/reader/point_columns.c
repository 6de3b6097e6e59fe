#include "point_columns.h"

#include <ctype.h>
#include <string.h>

static const char *const axis_words[3] = {" lon long lng longitude east easting ", " lat latitude north northing ",
                                          " alt altitude elev elevation height depth "};
static const char *const label_words = " id index key label name no row ";

// How surely a name means an axis: as "longitude", as "pos_x", or as "x" and "X (m)".
enum match { NO_MATCH, BY_MEANING, BY_PART, BY_LETTER };

static bool has_unquoted(const char *text, const char *wanted) {
    for (bool is_quoted = false; *text; text++) {
        is_quoted ^= *text == '"';
        if (!is_quoted && !strncmp(text, wanted, strlen(wanted))) return true;
    }
    return false;
}

char guess_separator(const char *line) {
    if (has_unquoted(line, ";")) return ';';
    if (has_unquoted(line, ",") && (!has_unquoted(line, "\t") || has_unquoted(line, ",\t"))) return ',';
    return has_unquoted(line, "\t\t") && !has_unquoted(line, " ") ? '\t' : ' ';
}

char *next_field(char **rest, char separator) {
    char *field = *rest + strspn(*rest, separator == '\t' ? " " : BLANKS), *end = field;
    // Two quotes in a row stand for one, and so close and open again.
    while (*end == '"' && strchr(end + 1, '"')) end = strchr(end + 1, '"') + 1;
    end += strcspn(end, separator == ' ' ? BLANKS : (char[]){separator, '\0'});
    *rest = *end && (separator != ' ' || end[strspn(end, BLANKS)]) ? end + 1 : NULL;
    while (end > field && strchr(BLANKS "\"", end[-1])) end--;
    *end = '\0';
    return field + strspn(field, BLANKS "\"");
}

static bool is_among(const char *word, size_t length, const char *list) {
    char padded[16] = " ";
    if (length + 3 > sizeof padded) return false;
    for (size_t i = 0; i < length; i++) padded[i + 1] = (char)tolower((unsigned char)word[i]);
    padded[length + 1] = ' ';
    return strstr(list, padded);
}

// How many words a name has before any unit in brackets, and whether one of them is in the list.
static size_t count_words(const char *name, const char *list, bool *has_listed) {
    size_t words = 0;
    *has_listed = false;
    for (size_t length; *name && !strchr("([", *name); name += length ? length : 1) {
        for (length = 0; isalnum((unsigned char)name[length]);) length++;
        words += length > 0;
        *has_listed |= length > 0 && is_among(name, length, list);
    }
    return words;
}

static enum match match_axis(const char *name, size_t axis) {
    bool has_letter, has_meaning;
    size_t words = count_words(name, (char[]){' ', "xyz"[axis], ' ', '\0'}, &has_letter);
    count_words(name, axis_words[axis], &has_meaning);
    return has_letter ? (words == 1 ? BY_LETTER : BY_PART) : has_meaning ? BY_MEANING : NO_MATCH;
}

const char *read_header(char *line, columns *found) {
    char separator = guess_separator(line);
    columns named = {0, 0, {0}, separator == ' ' && strchr(line, '\t') ? '\t' : separator}, unlabelled = named;
    enum match best[3] = {NO_MATCH};
    bool is_tied[3] = {false};
    for (char *rest = line; rest;) {
        const char *name = next_field(&rest, named.separator);
        if (named.separator == ' ' && *name && strchr("([", *name)) continue;
        for (size_t axis = 0; axis < 3; axis++) {
            enum match match = match_axis(name, axis);
            if (match == NO_MATCH || match < best[axis]) continue;
            is_tied[axis] = match == best[axis];
            best[axis] = match, named.of_axis[axis] = named.count;
        }
        bool is_label;
        if (count_words(name, label_words, &is_label) && !is_label && unlabelled.dimension++ < 3)
            unlabelled.of_axis[unlabelled.dimension - 1] = named.count;
        unlabelled.count = ++named.count;
    }
    if (best[0] && best[1] && named.of_axis[0] != named.of_axis[1]) {
        if (is_tied[0] || is_tied[1] || is_tied[2]) return "two columns could be the same axis: name them x, y and z";
        named.dimension = best[2] ? 3 : 2;
        *found = named;
    } else if (found->count != unlabelled.count &&  // Otherwise this is a row of units, under the header.
               unlabelled.dimension < unlabelled.count && (unlabelled.dimension == 2 || unlabelled.dimension == 3)) {
        *found = unlabelled;
    }
    return NULL;
}

bool names_a_summary(const char *label) {
    return is_among(label, strcspn(label, ":"), " average mean subtotal sum total totals ");
}
