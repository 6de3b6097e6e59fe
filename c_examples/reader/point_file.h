// Reads points for the examples, from NumPy's .npy or from text with one point a line.
//
// Text may separate numbers by commas, semicolons, tabs or spaces, and may have title and header lines,
// "#" comments, blank lines, quotes, any line ending, and a byte-order mark (UTF-8 or UTF-16).
// A decimal comma is read where semicolons or tabs separate the numbers. A header that names x, y and maybe z
// (or longitude and latitude, or easting and northing) picks those columns, in any order and among any others.
// Under other names, the columns are taken in order, less any id or name.
#ifndef POINT_FILE_H
#define POINT_FILE_H

#include <hullwright.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct point_file {
    double *values;  // frames * count * dimension of them
    size_t frames, count, dimension;
} point_file;

// On failure, prints the line and the cause to stderr and returns false.
bool point_file_read(const char *path, point_file *file);
hw_points point_file_frame(const point_file *file, size_t frame);
void point_file_free(point_file *file);

// For the readers of each format: returns NULL, or the cause of failure.
const char *point_text_parse(char *text, size_t size, point_file *file, size_t *line);
const char *point_npy_parse(const unsigned char *bytes, size_t size, point_file *file);
// The same for an array with any number of columns, which the benchmarks read.
const char *point_npy_parse_table(const unsigned char *bytes, size_t size, point_file *file);

#ifdef __cplusplus
}
#endif
#endif
