// Finds the hull of a survey that never has more than one chunk in memory.
#include "check.h"

#include <inttypes.h>

#define CHUNK 10000

int main(void) {
    hw_accumulator *survey = hw_accumulator_new_hull2(NULL);
    static int32_t east[CHUNK], north[CHUNK];
    for (int32_t strip = 0; strip < 100; strip++) {
        for (int32_t i = 0; i < CHUNK; i++) {
            east[i] = 10 * strip + i % 10;
            north[i] = i / 10;
        }
        hw_points chunk = {east, north, NULL, CHUNK, sizeof(int32_t), HW_I32};
        check(hw_accumulator_add(survey, &chunk));
    }

    hw_polygon *hull = hw_polygon_new();
    check(hw_accumulator_hull2(survey, hull));
    printf("%" PRIu64 " points, area %.0f, corners", hw_accumulator_point_count(survey), hw_polygon_area(hull));
    for (size_t i = 0; i < hw_polygon_count(hull); i++) printf(" %" PRIu64, hw_accumulator_ids(survey)[i]);
    putchar('\n');
    hw_polygon_free(hull);
    hw_accumulator_free(survey);
    return 0;
}
