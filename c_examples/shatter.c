// Shatters a hull into the Voronoi cells of some seeds, and prints them, moved apart, as an OBJ file.
#include "check.h"
#include "globe.h"

#define SEEDS 14

static double seeds[SEEDS][3];

// Each seed's cell lies below the plane midway between it and any other. Both get the same plane, but for its sign.
static void bisector(const double *own, const double *other, double plane[4]) {
    plane[3] = 0;
    for (int axis = 0; axis < 3; axis++) {
        plane[axis] = other[axis] - own[axis];
        plane[3] -= plane[axis] * (other[axis] + own[axis]) / 2;
    }
}

int main(void) {
    for (int i = 0; i < SEEDS; i++) {
        seeds[i][0] = 0.6 * cos(2.4 * i) * sin(0.3 + 0.2 * i);
        seeds[i][1] = 0.6 * sin(2.4 * i) * sin(0.3 + 0.2 * i);
        seeds[i][2] = 1.1 * (i + 0.5) / SEEDS - 0.55;
    }
    hw_polytope *globe = new_globe(), *cell = hw_polytope_new(), *shard = hw_polytope_new();
    size_t first = 1;
    double volume = 0;
    for (int own = 0; own < SEEDS; own++) {
        // A box bounds the outer cells.
        double planes[SEEDS + 5][4] = {{1, 0, 0, -2},  {0, 1, 0, -2},  {0, 0, 1, -2},
                                       {-1, 0, 0, -2}, {0, -1, 0, -2}, {0, 0, -1, -2}};
        for (int other = 0, count = 6; other < SEEDS; other++)
            if (other != own) bisector(seeds[own], seeds[other], planes[count++]);
        check(hw_polytope_from_halfspaces(*planes, SEEDS + 5, NULL, cell, NULL));
        check(hw_polytope_intersect(globe, cell, NULL, shard));
        volume += hw_polytope_volume(shard);

        printf("o shard%d\n", own);
        const double *p = hw_polytope_vertices(shard), *shift = seeds[own];
        for (size_t v = 0; v < hw_polytope_vertex_count(shard); v++, p += 3)
            printf("v %.17g %.17g %.17g\n", p[0] + shift[0] / 2, p[1] + shift[1] / 2, p[2] + shift[2] / 2);
        const uint32_t *corner = hw_polytope_triangles(shard);
        for (size_t t = 0; t < hw_polytope_triangle_count(shard); t++, corner += 3)
            printf("f %zu %zu %zu\n", first + corner[0], first + corner[1], first + corner[2]);
        first += hw_polytope_vertex_count(shard);
    }
    printf("# %d shards hold %.12f of the volume\n", SEEDS, volume / hw_polytope_volume(globe));
    hw_polytope_free(globe), hw_polytope_free(cell), hw_polytope_free(shard);
    return 0;
}
