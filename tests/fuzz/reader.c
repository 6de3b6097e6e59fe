// Feeds any bytes to both of the examples' parsers, and reads all that they claim to have found.
#include "../../c_examples/reader/point_file.h"

#include <stdlib.h>
#include <string.h>

static void consume(const char *cause, point_file *file) {
    if (cause && !*cause) abort();
    if (!cause && (file->dimension < 2 || file->dimension > 3 || !file->count)) abort();
    volatile double sum = 0;
    for (size_t i = 0; !cause && i < file->frames * file->count * file->dimension; i++) sum = sum + file->values[i];
    free(file->values);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    point_file npy = {NULL, 1, 0, 0}, text = npy;
    consume(point_npy_parse(bytes, size, &npy), &npy);
    char *copy = calloc(size + 1, 1);
    size_t line = 0;
    consume(point_text_parse(memcpy(copy, bytes, size), size, &text, &line), &text);
    free(copy);
    return 0;
}
