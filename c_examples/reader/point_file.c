#include "point_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The whole stream, followed by a zero byte.
static char *read_all(FILE *stream, size_t *size) {
    char *bytes = NULL;
    *size = 0;
    for (size_t room = 1 << 16;; room *= 2) {
        char *grown = realloc(bytes, room + 1);
        if (!grown) break;
        bytes = grown;
        *size += fread(bytes + *size, 1, room - *size, stream);
        if (ferror(stream)) break;
        bytes[*size] = '\0';
        if (*size < room) return bytes;
    }
    free(bytes);
    return NULL;
}

bool point_file_read(const char *path, point_file *file) {
    *file = (point_file){NULL, 1, 0, 0};
    size_t size = 0, line = 0;
    FILE *stream = fopen(path, "rb");
    char *bytes = stream ? read_all(stream, &size) : NULL;
    const char *cause = !bytes ? strerror(errno)
                        : size >= 6 && !memcmp(bytes, "\x93NUMPY", 6)
                            ? point_npy_parse((unsigned char *)bytes, size, file)
                            : point_text_parse(bytes, size, file, &line);
    if (cause && line) fprintf(stderr, "%s: line %zu: %s\n", path, line, cause);
    if (cause && !line) fprintf(stderr, "%s: %s\n", path, cause);
    if (cause) point_file_free(file);
    if (stream) fclose(stream);
    free(bytes);
    return !cause;
}

hw_points point_file_frame(const point_file *file, size_t frame) {
    const double *first = file->values + frame * file->count * file->dimension;
    return file->dimension == 2 ? hw_points_xy(first, file->count) : hw_points_xyz(first, file->count);
}

void point_file_free(point_file *file) {
    free(file->values);
    file->values = NULL;
}
