// Prints the convex hull of the points in a file.
#include "check.h"
#include "reader/point_file.h"

int main(int argc, char **argv) {
    point_file file;
    if (argc != 2) return fputs("usage: hull2 POINTS\n", stderr), 2;
    if (!point_file_read(argv[1], &file)) return 1;
    if (file.dimension == 3) fputs("note: using the first two of three columns\n", stderr);

    hw_polygon *hull = hw_polygon_new();
    for (size_t frame = 0; frame < file.frames; frame++) {
        hw_points points = point_file_frame(&file, frame);
        check(hw_hull2(&points, NULL, hull));

        printf("%zu of %zu points, area %g\n", hw_polygon_count(hull), points.count, hw_polygon_area(hull));
        const double *vertex = hw_polygon_vertices(hull);
        for (size_t i = 0; i < hw_polygon_count(hull); i++, vertex += 2) {
            printf("%u: %.17g %.17g\n", (unsigned)hw_polygon_indices(hull)[i], vertex[0], vertex[1]);
        }
    }
    hw_polygon_free(hull);
    point_file_free(&file);
    return 0;
}
