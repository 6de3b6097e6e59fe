// A polytope for the examples to work on: points spread evenly over the unit sphere.
#ifndef GLOBE_H
#define GLOBE_H

#include "check.h"

#include <math.h>

#define GLOBE_POINTS 200

static inline hw_polytope *new_globe(void) {
    double coordinates[3 * GLOBE_POINTS];
    for (int i = 0; i < GLOBE_POINTS; i++) {
        double z = 1 - (2 * i + 1.0) / GLOBE_POINTS, radius = sqrt(1 - z * z), angle = 2.399963229728653 * i;
        coordinates[3 * i] = radius * cos(angle);
        coordinates[3 * i + 1] = radius * sin(angle);
        coordinates[3 * i + 2] = z;
    }
    hw_points points = hw_points_xyz(coordinates, GLOBE_POINTS);
    hw_polytope *globe = hw_polytope_new();
    check(hw_hull3(&points, NULL, globe));
    return globe;
}

#endif
