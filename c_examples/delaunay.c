// Triangulates the points in a file, then derives the triangulation of every other one.
#include "check.h"
#include "reader/point_file.h"

int main(int argc, char **argv) {
    point_file file;
    if (argc != 2) return fputs("usage: delaunay POINTS\n", stderr), 2;
    if (!point_file_read(argv[1], &file)) return 1;

    hw_points points = point_file_frame(&file, 0);
    hw_triangulation *whole = hw_triangulation_new(), *half = hw_triangulation_new();
    check(hw_delaunay2(&points, NULL, whole));

    size_t count = (file.count + 1) / 2;
    uint32_t *even = malloc(count * sizeof *even);
    for (size_t i = 0; even && i < count; i++) even[i] = (uint32_t)(2 * i);
    check(hw_triangulation_subset(whole, even, count, NULL, half));

    printf("%zu triangles; %zu among the even points:\n", hw_triangulation_triangle_count(whole),
           hw_triangulation_triangle_count(half));
    const uint32_t *corner = hw_triangulation_triangles(half);
    for (size_t i = 0; i < hw_triangulation_triangle_count(half); i++, corner += 3) {
        printf("%u %u %u\n", (unsigned)corner[0], (unsigned)corner[1], (unsigned)corner[2]);
    }
    free(even);
    hw_triangulation_free(half);
    hw_triangulation_free(whole);
    point_file_free(&file);
    return 0;
}
