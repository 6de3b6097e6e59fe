// Prints a digest of all that a trainer gives and saves on a moving body, to compare among vector levels.
#include "../../c_examples/check.h"
#include "../../c_examples/walker.h"

static uint8_t bytes[1 << 20];
static uint64_t digest;

static void mix(hw_status saved, const size_t *size) {
    check(saved);
    for (size_t i = 0; i < *size; i++) digest = (digest ^ bytes[i]) * 1099511628211u;
}

int main(void) {
    point_file file = walker(100, 1500);
    hw_trainer *trainer = hw_trainer_new(NULL);
    hw_polytope *polytope = hw_polytope_new();
    size_t size;
    for (size_t frame = 0; file.values && frame < 20; frame++) {
        hw_points points = hw_points_xyz(file.values + 3 * file.count * frame, file.count);
        check(hw_trainer_feed(trainer, &points));
        mix(hw_trainer_save(trainer, bytes, sizeof bytes, &size), &size);
    }
    hw_points next = hw_points_xyz(file.values + 3 * file.count * 20, file.count);
    check(hw_trainer_hull3(trainer, &next, polytope));
    mix(hw_polytope_save(polytope, bytes, sizeof bytes, &size), &size);
    printf("%s %llx\n", hw_trainer_discarded_share(trainer) > 0.7 ? "carried" : "rebuilt", (unsigned long long)digest);
    hw_polytope_free(polytope), hw_trainer_free(trainer), free(file.values);
}
