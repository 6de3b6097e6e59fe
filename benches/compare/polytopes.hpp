// Polytope handles, for the tables that start from one.
#pragma once

#include "measure.hpp"

using Polytope = std::shared_ptr<hw_polytope>;
using Plane = std::array<double, 4>;

inline Polytope new_polytope() { return {hw_polytope_new(), hw_polytope_free}; }

inline void build(const Frame &frame, const Polytope &out) {
    hw_points points = view(frame);
    check(hw_hull3(&points, nullptr, out.get()));
}

inline Polytope hull_of(const Frame &frame) {
    Polytope polytope = new_polytope();
    build(frame, polytope);
    return polytope;
}

inline size_t size(const Polytope &polytope) { return hw_polytope_vertex_count(polytope.get()); }
inline const double *vertex(const Polytope &polytope, size_t at) {
    return hw_polytope_vertices(polytope.get()) + 3 * at;
}
