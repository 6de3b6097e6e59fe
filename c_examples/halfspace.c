// Asks for the vertices above a rising plane, and for their hull.
#include "check.h"
#include "globe.h"

int main(void) {
    hw_polytope *polytope = new_globe();
    hw_halfspace_index *index;
    check(hw_halfspace_index_build(polytope, NULL, &index));

    // The index stands alone, so the polytope's handle is free to take the results.
    for (double height = 0; height <= 1; height += 0.25) {
        const double plane[4] = {0, 0, 1, -height};  // z - height >= 0
        size_t count;
        check(hw_halfspace_index_ids(index, plane, NULL, 0, &count));
        check(hw_halfspace_index_hull(index, plane, polytope));
        printf("z >= %.2f: %zu vertices, %zu triangles\n", height, count, hw_polytope_triangle_count(polytope));
    }
    hw_halfspace_index_free(index);
    hw_polytope_free(polytope);
    return 0;
}
