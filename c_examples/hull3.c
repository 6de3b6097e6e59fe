// Reads a file of points in space and writes their convex hull as an OBJ, one polygon for each face.
#include "check.h"
#include "reader/point_file.h"

int main(int argc, char **argv) {
    point_file file;
    if (argc != 2) return fputs("usage: hull3 POINTS > HULL.obj\n", stderr), 2;
    if (!point_file_read(argv[1], &file)) return 1;
    if (file.frames > 1) fputs("note: using the first frame\n", stderr);

    hw_points points = point_file_frame(&file, 0);
    hw_polytope *hull = hw_polytope_new();
    check(hw_hull3(&points, NULL, hull));

    printf("# %zu vertices, %zu faces, volume %g\n", hw_polytope_vertex_count(hull), hw_polytope_face_count(hull),
           hw_polytope_volume(hull));
    const double *vertex = hw_polytope_vertices(hull);
    for (size_t i = 0; i < hw_polytope_vertex_count(hull); i++, vertex += 3) {
        printf("v %.17g %.17g %.17g\n", vertex[0], vertex[1], vertex[2]);
    }
    for (size_t face = 0; face < hw_polytope_face_count(hull); face++) {
        const uint32_t *corners;
        size_t count;
        check(hw_polytope_face_vertices(hull, face, &corners, &count));
        putchar('f');
        for (size_t i = 0; i < count; i++) printf(" %u", (unsigned)corners[i] + 1);
        putchar('\n');
    }
    hw_polytope_free(hull);
    point_file_free(&file);
    return 0;
}
