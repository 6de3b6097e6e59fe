// The fields of a line of text, and which of them a header says are coordinates.
#ifndef POINT_COLUMNS_H
#define POINT_COLUMNS_H

#include <stdbool.h>
#include <stddef.h>

#define BLANKS " \t"

// A comma, a semicolon, a tab, or a space for any run of blanks.
char guess_separator(const char *line);

// Cuts the next field out of `*rest`, without its quotes and blanks. `*rest` is NULL after the last.
char *next_field(char **rest, char separator);

typedef struct columns {
    size_t count;  // 0 without a header
    size_t dimension, of_axis[3];
    char separator;
} columns;

// Sets `found` if this line, which it cuts up, tells where the coordinates are. Returns NULL, or why it is unclear.
const char *read_header(char *line, columns *found);

// Whether a label marks a spreadsheet's row of totals.
bool names_a_summary(const char *label);

#endif
