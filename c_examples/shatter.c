// Shatters a hull into the Voronoi cells of some seeds, and prints them, moved apart, as an OBJ file.
#include "check.h"
#include "globe.h"

#define SEEDS 14

int main(void) {
    double seeds[SEEDS][3];
    for (int i = 0; i < SEEDS; i++) {
        seeds[i][0] = 0.6 * cos(2.4 * i) * sin(0.3 + 0.2 * i);
        seeds[i][1] = 0.6 * sin(2.4 * i) * sin(0.3 + 0.2 * i);
        seeds[i][2] = 1.1 * (i + 0.5) / SEEDS - 0.55;
    }
    hw_points points = hw_points_xyz(*seeds, SEEDS);

    hw_polytope *globe = new_globe();
    hw_domain *domain = hw_domain_new();
    hw_cells *cells = hw_cells_new();
    check(hw_domain_set_polytope(domain, globe));
    check(hw_voronoi3(&points, NULL, domain, NULL, cells));

    const double *volumes, *corners;
    const uint32_t *starts, *corner_starts;
    size_t count;
    check(hw_cells_volumes(cells, &volumes, &count));
    check(hw_cells_starts(cells, &starts, &count));
    check(hw_cells_corner_starts(cells, &corner_starts, &count));
    check(hw_cells_corners(cells, &corners, &count));

    double volume = 0;
    for (int cell = 0; cell < SEEDS; cell++) {
        printf("o shard%d\n", cell);
        const double *shift = seeds[cell];
        for (uint32_t face = starts[cell]; face < starts[cell + 1]; face++) {
            // Each face lists its own corners, counter-clockwise from outside. OBJ counts them from 1.
            size_t first = corner_starts[face], end = corner_starts[face + 1];
            for (const double *p = corners + 3 * first; p < corners + 3 * end; p += 3)
                printf("v %.17g %.17g %.17g\n", p[0] + shift[0] / 2, p[1] + shift[1] / 2, p[2] + shift[2] / 2);
            printf("f");
            for (size_t corner = first; corner < end; corner++) printf(" %zu", corner + 1);
            printf("\n");
        }
        volume += volumes[cell];
    }
    printf("# %d shards hold %.12f of the volume\n", SEEDS, volume / hw_polytope_volume(globe));
    hw_cells_free(cells);
    hw_domain_free(domain);
    hw_polytope_free(globe);
    return 0;
}
