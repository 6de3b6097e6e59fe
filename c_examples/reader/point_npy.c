#include "point_file.h"

#include <stdlib.h>
#include <string.h>

// What follows `key` and its colon in the header's dictionary, or "" if it is absent.
static const char *field(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static uint64_t unsigned_at(const unsigned char *bytes, size_t width, bool is_big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++) value = value << 8 | bytes[is_big_endian ? i : width - 1 - i];
    return value;
}

// Returns false for an integer that a double would round.
static bool decode(uint64_t bits, char kind, size_t width, double *value) {
    if (kind == 'f' && width == 8) {
        memcpy(value, &bits, 8);
    } else if (kind == 'f') {
        uint32_t low = (uint32_t)bits;
        float single;
        memcpy(&single, &low, 4);
        *value = single;
    } else {
        uint64_t sign = (uint64_t)1 << (8 * width - 1);
        bool is_negative = kind == 'i' && (bits & sign);
        uint64_t magnitude = is_negative ? 2 * sign - bits : bits;
        *value = (double)magnitude;
        if (*value >= 18446744073709551616.0 || (uint64_t)*value != magnitude) return false;
        if (is_negative) *value = -*value;
    }
    return true;
}

static const char *parse_shape(const char *text, point_file *file) {
    unsigned long long extents[3];
    size_t rank = 0;
    if (*text++ != '(') return "the .npy header has no shape";
    for (char *end; rank < 3 && *text >= '0' && *text <= '9'; text = end + strspn(end, "L, ")) {
        extents[rank++] = strtoull(text, &end, 10);
    }
    if (*text != ')' || rank < 2 || extents[rank - 1] < 2 || extents[rank - 1] > 3) {
        return "the array's shape must be (n, 2 or 3) or (frames, n, 2 or 3)";
    }
    file->frames = rank == 3 ? (size_t)extents[0] : 1;
    file->count = (size_t)extents[rank - 2];
    file->dimension = (size_t)extents[rank - 1];
    return file->frames && file->count ? NULL : "the array holds no points";
}

const char *point_npy_parse(const unsigned char *bytes, size_t size, point_file *file) {
    char header[4096];
    if (size < 12) return "the .npy header is cut short";
    if (bytes[6] < 1 || bytes[6] > 3) return "this version of .npy is unknown";
    size_t start = bytes[6] == 1 ? 10 : 12, length = (size_t)unsigned_at(bytes + 8, start - 8, false);
    if (length >= sizeof header || length > size - start) return "the .npy header is cut short or too long";
    memcpy(header, bytes + start, length);
    header[length] = '\0';
    bytes += start + length;
    size -= start + length;

    const char *type = field(header, "'descr'"), *order = field(header, "'fortran_order'");
    bool is_plain = strlen(type) > 4 && strchr("<>|", type[1]) && strchr("fiu", type[2]) && strchr("1248", type[3]) &&
                    type[4] == '\'';
    if (!is_plain || (type[2] == 'f' && type[3] < '4'))
        return "the array's type must be float32, float64 or an integer";
    if (*order != 'T' && *order != 'F') return "the .npy header has no fortran_order";
    const char *cause = parse_shape(field(header, "'shape'"), file);
    if (cause) return cause;

    size_t width = (size_t)(type[3] - '0'), total = size / width;
    if (total / file->dimension / file->count != file->frames ||
        size != file->frames * file->count * file->dimension * width) {
        return "the data is not as long as the array's shape says";
    }
    if (!(file->values = calloc(total, sizeof(double)))) return "out of memory";
    for (size_t i = 0; i < total; i++) {
        size_t axis = i % file->dimension, point = i / file->dimension % file->count,
               frame = i / file->dimension / file->count;
        size_t from = *order == 'T' ? frame + file->frames * (point + file->count * axis) : i;
        if (!decode(unsigned_at(bytes + from * width, width, type[1] == '>'), type[2], width, &file->values[i])) {
            return "the array holds an integer that a double cannot hold exactly";
        }
    }
    return NULL;
}
