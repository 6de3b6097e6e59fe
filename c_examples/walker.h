// A generated recording: the skin of a figure that walks in a circle, with y up.
#include "reader/point_file.h"

#include <math.h>
#include <stdlib.h>

#define TURN 6.283185307179586

// A capsule that hangs from the end of its parent, and swings in the plane of walking.
typedef struct limb {
    int parent;
    double side, length, radius, rest, swing, phase;
} limb;

static const limb limbs[] = {
    {-1, 0, 0.50, 0.17, TURN / 2 - 0.06, 0.03, 0},  // trunk
    {0, 0, 0.20, 0.05, TURN / 2, 0, 0},             // neck
    {1, 0, 0.07, 0.13, TURN / 2, 0.1, 0.3},         // head
    {-1, 0.1, 0.44, 0.09, 0.1, 0.5, 0},
    {3, 0, 0.42, 0.065, -0.35, 0.6, -0.15},
    {4, 0, 0.16, 0.05, 1.3, 0.5, -0.15},
    {-1, -0.1, 0.44, 0.09, 0.1, 0.5, 0.5},
    {6, 0, 0.42, 0.065, -0.35, 0.6, 0.35},
    {7, 0, 0.16, 0.05, 1.3, 0.5, 0.35},
    {0, 0.24, 0.30, 0.06, 0, 0.6, 0.5},
    {9, 0, 0.32, 0.05, 0.6, 0.8, 0.45},
    {0, -0.24, 0.30, 0.06, 0, 0.6, 0},
    {11, 0, 0.32, 0.05, 0.6, 0.8, -0.05},
};

enum { LIMBS = sizeof limbs / sizeof *limbs };

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }

// Where a point of a limb is. It is given across the figure, along the limb and ahead of it.
static void pose(int number, double time, const double on_limb[3], double point[3]) {
    point[0] = on_limb[0], point[1] = 0.95, point[2] = 0;
    for (double along = on_limb[1], ahead = on_limb[2]; number >= 0; ahead = 0) {
        const limb *own = &limbs[number];
        double angle = own->rest + own->swing * sin(TURN * (4 * time + own->phase));
        point[0] += own->side;
        point[1] += ahead * sin(angle) - along * cos(angle);
        point[2] += ahead * cos(angle) + along * sin(angle);
        if ((number = own->parent) >= 0) along = limbs[number].length;
    }
    double outward = point[0] + 0.9, heading = TURN * time;
    point[0] = outward * cos(heading) - point[2] * sin(heading);
    point[2] = outward * sin(heading) + point[2] * cos(heading);
}

// `values` is NULL if there is no memory.
static point_file walker(size_t frames, size_t count) {
    point_file file = {calloc(frames * count * 3, sizeof(double)), frames, count, 3};
    for (size_t i = 0; file.values && i < count; i++) {
        int number = (int)(i * LIMBS / count);
        double radius = limbs[number].radius, length = limbs[number].length, around = TURN * uniform();
        double along = (length + 2 * radius) * uniform() - radius, past = fmax(fmax(-along, along - length), 0);
        // No real skin is as smooth as a capsule.
        double width = sqrt(radius * radius - past * past) * (1 - 0.1 * uniform());
        const double on_limb[3] = {width * cos(around), along, width * sin(around)};
        for (size_t frame = 0; frame < frames; frame++)
            pose(number, (double)frame / (double)frames, on_limb, file.values + 3 * (frame * count + i));
    }
    return file;
}
