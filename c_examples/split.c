// Splits a polytope by colour, takes a subset of one part, and merges the parts again.
#include "check.h"
#include "globe.h"

int main(void) {
    hw_polytope *globe = new_globe();
    size_t count = hw_polytope_vertex_count(globe);

    // Colours go by vertex number. Ids lead back to the input.
    uint32_t colors[GLOBE_POINTS];
    for (size_t vertex = 0; vertex < count; vertex++) colors[vertex] = hw_polytope_ids(globe)[vertex] % 2;
    hw_polytope *parts[] = {hw_polytope_new(), hw_polytope_new()};
    check(hw_polytope_split(globe, colors, count, NULL, parts, 2));
    for (int color = 0; color < 2; color++) {
        printf("colour %d: %zu vertices, volume %.3f\n", color, hw_polytope_vertex_count(parts[color]),
               hw_polytope_volume(parts[color]));
    }

    const uint32_t three[] = {0, 10, 20};
    hw_polytope *result = hw_polytope_new();
    check(hw_polytope_subset(parts[0], three, 3, NULL, result));
    printf("subset: dimension %d\n", (int)hw_polytope_dimension(result));

    const hw_polytope *both[] = {parts[0], parts[1]};
    check(hw_polytope_merge(both, 2, NULL, result));
    printf("merged: %zu vertices\n", hw_polytope_vertex_count(result));

    hw_polytope_free(result);
    hw_polytope_free(parts[1]);
    hw_polytope_free(parts[0]);
    hw_polytope_free(globe);
    return 0;
}
