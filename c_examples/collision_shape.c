// Reads a file of points in space, and prints what a physics engine needs: a capped hull, its mass and a box.
#include "check.h"
#include "reader/point_file.h"

int main(int argc, char **argv) {
    point_file file;
    if (argc != 2) return fputs("usage: collision_shape POINTS\n", stderr), 2;
    if (!point_file_read(argv[1], &file)) return 1;

    hw_points points = point_file_frame(&file, 0);
    hw_polytope *hull = hw_polytope_new(), *shape = hw_polytope_new();
    double center[3], axes[9], half[3], centroid[3], inertia[9], error;
    check(hw_hull3(&points, NULL, hull));
    check(hw_polytope_box(hull, center, axes, half));
    check(hw_polytope_simplify(hull, 0.002 * half[0], 64, shape, &error));
    check(hw_polytope_centroid(shape, centroid));
    check(hw_polytope_inertia(shape, inertia));

    printf("%zu vertices and %zu faces, within %.3g of the hull\n", hw_polytope_vertex_count(shape),
           hw_polytope_face_count(shape), error);
    printf("mass %g at %g %g %g\n", hw_polytope_volume(shape), centroid[0], centroid[1], centroid[2]);
    for (double *row = inertia; row < inertia + 9; row += 3) printf("inertia %g %g %g\n", row[0], row[1], row[2]);
    printf("box at %g %g %g\n", center[0], center[1], center[2]);
    for (int i = 0; i < 3; i++)
        printf("reaches %g along %g %g %g\n", half[i], axes[3 * i], axes[3 * i + 1], axes[3 * i + 2]);
    const double *vertex = hw_polytope_vertices(shape);
    for (size_t i = 0; i < hw_polytope_vertex_count(shape); i++, vertex += 3)
        printf("vertex %.17g %.17g %.17g\n", vertex[0], vertex[1], vertex[2]);
    hw_polytope_free(hull), hw_polytope_free(shape);
    point_file_free(&file);
    return 0;
}
