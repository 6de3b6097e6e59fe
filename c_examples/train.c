// Follows the hull of a moving swarm with a trainer.
#include "check.h"

#define COUNT 10000

static double jitter(void) { return (double)rand() / RAND_MAX - 0.5; }

int main(void) {
    static double swarm[2 * COUNT];
    for (int i = 0; i < 2 * COUNT; i++) swarm[i] = jitter();

    hw_trainer *trainer = hw_trainer_new(NULL);
    hw_polygon *hull = hw_polygon_new();
    for (int frame = 1; frame <= 40; frame++) {
        for (int i = 0; i < 2 * COUNT; i++) swarm[i] += 0.002 * jitter();
        hw_points points = hw_points_xy(swarm, COUNT);
        check(hw_trainer_hull2(trainer, &points, hull));
        if (frame % 10 == 0) {
            printf("frame %d: %zu corners, %.1f %% discarded, %s\n", frame, hw_polygon_count(hull),
                   100 * hw_trainer_discarded_share(trainer), hw_trainer_is_tuned(trainer) ? "tuned" : "learning");
        }
    }
    hw_polygon_free(hull);
    hw_trainer_free(trainer);
    return 0;
}
