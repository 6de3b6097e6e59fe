// Finds the best trade-offs among records of your own type, read where they are.
#include "check.h"

typedef struct laptop {
    const char *name;
    float price, hours;
} laptop;

int main(void) {
    const laptop laptops[] = {{"A", 900, 11}, {"B", 650, 8}, {"C", 1200, 10}, {"D", 1400, 17}, {"E", 700, 8}};
    hw_points points = {
        &laptops[0].price, &laptops[0].hours, NULL, sizeof laptops / sizeof(laptop), sizeof(laptop), HW_F32};

    hw_options *options = hw_options_new();
    hw_front *front = hw_front_new();
    check(hw_options_set_minimize(options, true, false));  // a low price, many hours
    check(hw_maxima2(&points, options, front));

    for (size_t i = 0; i < hw_front_count(front); i++) {
        const laptop *best = &laptops[hw_front_indices(front)[i]];
        printf("%s: %g for %g hours\n", best->name, best->price, best->hours);
    }
    hw_front_free(front);
    hw_options_free(options);
    return 0;
}
