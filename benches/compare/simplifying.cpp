// Capping the robot links' hulls, beside stopping Qhull early.
#include "polytopes.hpp"
#include "streams.hpp"
#include "tables.hpp"

#include <cmath>

namespace {

using Vector = std::array<double, 3>;

Vector minus(const double *a, const double *b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
double dot(const Vector &a, const Vector &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Vector cross(const Vector &a, const Vector &b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double to_triangle(const double *point, const std::array<const double *, 3> &corners) {
    Vector normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
    double to_edges = INFINITY;
    bool is_over = true;
    for (size_t at = 0; at < 3; at++) {
        Vector side = minus(corners[(at + 1) % 3], corners[at]), offset = minus(point, corners[at]);
        double share = std::clamp(dot(offset, side) / dot(side, side), 0.0, 1.0);
        to_edges = std::min(to_edges, std::hypot(offset[0] - share * side[0], offset[1] - share * side[1],
                                                 offset[2] - share * side[2]));
        is_over = is_over && dot(cross(side, offset), normal) > 0;
    }
    return is_over ? std::abs(dot(normal, minus(point, corners[0]))) / std::sqrt(dot(normal, normal)) : to_edges;
}

// The largest distance of a vertex of the whole from a part, by brute force.
double error_of(const Polytope &whole, const Polytope &part) {
    double error = 0;
    for (size_t at = 0; at < size(whole); at++) {
        double distance = INFINITY;
        const uint32_t *corner = hw_polytope_triangles(part.get());
        for (size_t left = hw_polytope_triangle_count(part.get()); left--; corner += 3) {
            std::array corners{vertex(part, corner[0]), vertex(part, corner[1]), vertex(part, corner[2])};
            distance = std::min(distance, to_triangle(vertex(whole, at), corners));
        }
        error = std::max(error, distance);
    }
    return error;
}

}  // namespace

void simplifying_tables() {
    begin_table("Simplifying the robot links", {"cap", "error ÷ Qhull's", "Qhull, µs a link", "hull and cap", "× Qhull"});
    for (size_t cap : {32, 64}) {
        if (!is_wanted(counted("", cap))) continue;
        const std::vector<Frame> links = grouped("robot_links", 3);
        if (links.empty()) continue;
        Polytope whole = new_polytope(), simple = new_polytope();
        double error = 0, logarithms = 0, capped = 0;
        auto ours = [&](const Frame &link) {
            build(link, whole);
            check(hw_polytope_simplify(whole.get(), 0, cap, simple.get(), &error));
        };
        for (const Frame &link : links) {
            Vertices theirs;
            ours(link), time_qhull_capped(link, cap, theirs);
            if (size(whole) <= cap) continue;
            require(theirs.size() <= cap && std::abs(error - error_of(whole, simple)) < 1e-6 * error, "the true error");
            Frame corners{3, {theirs[0].data(), theirs[0].data() + 3 * theirs.size()}};
            logarithms += std::log(error / error_of(whole, hull_of(corners))), capped++;
        }
        std::vector<double> qhull, own, ratios;
        for (size_t turn = 0; turn < turns; turn++) {
            Vertices unused;
            qhull.push_back(0);
            for (const Frame &link : links) qhull.back() += time_qhull_capped(link, cap, unused);
            own.push_back(seconds([&] { std::for_each(links.begin(), links.end(), ours); }));
            ratios.push_back(qhull.back() / own.back());
        }
        auto each = [&](std::vector<double> &times) { return figure(median(times) * 1e6 / double(links.size())); };
        print_row({counted("", cap), at_most(std::exp(logarithms / capped), 0.65), each(qhull), each(own),
                   at_least(median(ratios), 1.5)});
    }
}
