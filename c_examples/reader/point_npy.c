#include "point_file.h"

#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

// What follows `key`, in either quotes, and its colon in the header's dictionary; "" if it is absent.
static const char *field(const char *header, const char *key) {
    for (const char *at = header; (at = strstr(at, key)); at++) {
        const char *after = at + strlen(key);
        if (at == header || !strchr("'\"", at[-1]) || *after != at[-1]) continue;
        after += 1 + strspn(after + 1, SPACES);
        if (*after == ':') return after + 1 + strspn(after + 1, SPACES);
    }
    return "";
}

typedef struct element {
    char kind;
    size_t width;
    bool is_big_endian;
} element;

// Takes NumPy's spellings of a plain number: "<f8", "=f8", "f8", "d" and "float64".
static bool parse_type(const char *text, element *type) {
    static const char *const synonyms[][2] = {
        {"d", "f8"},       {"double", "f8"}, {"float", "f8"},  {"float64", "f8"}, {"f", "f4"},     {"single", "f4"},
        {"float32", "f4"}, {"b", "i1"},      {"int8", "i1"},   {"h", "i2"},       {"int16", "i2"}, {"i", "i4"},
        {"int32", "i4"},   {"q", "i8"},      {"int64", "i8"},  {"B", "u1"},       {"uint8", "u1"}, {"H", "u2"},
        {"uint16", "u2"},  {"I", "u4"},      {"uint32", "u4"}, {"Q", "u8"},       {"uint64", "u8"}};
    char quote = *text++;
    if (quote != '\'' && quote != '"') return false;
    type->is_big_endian = *text == '>' || (*text != '<' && !*(const unsigned char *)&(uint16_t){1});
    text += *text && strchr("<>=|", *text);
    size_t length = strcspn(text, (char[]){quote, '\0'});
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++) {
        if (strlen(synonyms[i][0]) == length && !strncmp(text, synonyms[i][0], length))
            text = synonyms[i][1], length = 2;
    }
    if (length != 2 || !strchr("fiu", text[0]) || !strchr(text[0] == 'f' ? "48" : "1248", text[1])) return false;
    type->kind = text[0], type->width = (size_t)(text[1] - '0');
    return true;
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

static const char *parse_shape(const char *text, bool is_points, point_file *file) {
    unsigned long long extents[3];
    size_t rank = 0;
    if (*text++ != '(') return "the .npy header has no shape";
    text += strspn(text, SPACES);
    for (char *end; rank < 3 && *text >= '0' && *text <= '9'; text = end + strspn(end, "L," SPACES)) {
        extents[rank++] = strtoull(text, &end, 10);
    }
    unsigned long long width = *text == ')' && rank >= 2 ? extents[rank - 1] : 0;
    if (is_points && width != 2 && width != 3) return "the array's shape must be (n, 2 or 3) or (frames, n, 2 or 3)";
    if (!width) return "the array's shape must be (n, columns) or (frames, n, columns)";
    file->frames = rank == 3 ? (size_t)extents[0] : 1;
    file->count = (size_t)extents[rank - 2];
    file->dimension = (size_t)width;
    return file->frames && file->count ? NULL : "the array holds no points";
}

static const char *parse_array(const char *header, const unsigned char *bytes, size_t size, bool is_points,
                               point_file *file) {
    element type;
    const char *order = field(header, "fortran_order");
    if (!parse_type(field(header, "descr"), &type)) return "the array's type must be float32, float64 or an integer";
    if (*order != 'T' && *order != 'F') return "the .npy header has no fortran_order";
    const char *cause = parse_shape(field(header, "shape"), is_points, file);
    if (cause) return cause;

    size_t total = size / type.width;
    if (total / file->dimension / file->count != file->frames ||
        size != file->frames * file->count * file->dimension * type.width) {
        return "the data is not as long as the array's shape says";
    }
    if (!(file->values = calloc(total, sizeof(double)))) return "out of memory";
    for (size_t i = 0; i < total; i++) {
        size_t axis = i % file->dimension, point = i / file->dimension % file->count,
               frame = i / file->dimension / file->count;
        size_t from = *order == 'T' ? frame + file->frames * (point + file->count * axis) : i;
        uint64_t bits = unsigned_at(bytes + from * type.width, type.width, type.is_big_endian);
        if (!decode(bits, type.kind, type.width, &file->values[i])) {
            return "the array holds an integer that a double cannot hold exactly: subtract an origin first";
        }
    }
    return NULL;
}

static const char *parse_file(const unsigned char *bytes, size_t size, bool is_points, point_file *file) {
    if (size < 12) return "the .npy header is cut short";
    if (bytes[6] < 1 || bytes[6] > 3) return "this version of .npy is unknown";
    size_t start = bytes[6] == 1 ? 10 : 12, length = (size_t)unsigned_at(bytes + 8, start - 8, false);
    if (length > size - start) return "the .npy header is cut short";
    char *header = calloc(length + 1, 1);
    if (!header) return "out of memory";
    memcpy(header, bytes + start, length);
    const char *cause = parse_array(header, bytes + start + length, size - start - length, is_points, file);
    free(header);
    return cause;
}

const char *point_npy_parse(const unsigned char *bytes, size_t size, point_file *file) {
    return parse_file(bytes, size, true, file);
}

const char *point_npy_parse_table(const unsigned char *bytes, size_t size, point_file *file) {
    return parse_file(bytes, size, false, file);
}
