// Intersecting halfspaces beside Qhull and CGAL, and cutting beside building both parts from their corners.
#include "polytopes.hpp"
#include "streams.hpp"
#include "tables.hpp"

namespace {

// Tangent to the unit sphere. The first four make sure of a bound.
Planes tangents(const Frame &normals) {
    Planes planes;
    for (const double *n = normals.values.data(); planes.size() < normals.count(); n += 3)
        planes.push_back({n[0], n[1], n[2], -1});
    const double s = 0.5773502691896258;
    planes[0] = {s, s, s, -1}, planes[1] = {s, -s, -s, -1}, planes[2] = {-s, s, -s, -1}, planes[3] = {-s, -s, s, -1};
    return planes;
}

void halfspaces() {
    begin_table("Cutting: halfspaces, ns a plane", {"tangent planes", "Qhull", "CGAL", "Hullwright", "× the better"});
    for (auto [count, target] : {std::pair<size_t, double>{20, 5}, {1000, 0}, {100000, 5}}) {
        if (!is_wanted(counted("", count))) continue;
        Stream stream = generated("sphere", count);
        std::vector<Planes> systems;
        for (const Frame &normals : take(stream, 1 + 10000 / count)) systems.push_back(tangents(normals));
        Polytope out = new_polytope();
        auto ours = [&](const Planes &planes, size_t &corners) {
            double taken = seconds(
                [&] { check(hw_polytope_from_halfspaces(planes[0].data(), count, nullptr, out.get(), nullptr)); });
            corners = size(out);
            return taken;
        };
        auto each = [&](auto run) {
            double total = 0;
            for (const Planes &planes : systems) {
                size_t corners;
                total += run(planes, corners);
                require(corners <= 2 * count - 4 && corners > 1.99 * double(count - 2), "nearly all corners");
            }
            return total * 1e9 / double(count * systems.size());
        };
        std::vector<double> qhull, cgal, own, ratios;
        for (size_t turn = 0; turn < turns; turn++) {
            qhull.push_back(each(time_qhull_halfspaces)), cgal.push_back(each(time_cgal_halfspaces));
            own.push_back(each(ours));
            ratios.push_back(std::min(qhull.back(), cgal.back()) / own.back());
        }
        print_row({counted("", count), figure(median(qhull)), figure(median(cgal)), figure(median(own)),
                   at_least(median(ratios), target)});
    }
}

Frame corners_of(const Polytope &polytope) { return {3, {vertex(polytope, 0), vertex(polytope, size(polytope))}}; }

void cuts() {
    begin_table("Cutting: both parts of a sphere, µs", {"vertices", "our rebuild", "cut", "× rebuild"});
    for (auto [count, target] : {std::pair<size_t, double>{96, 0}, {2000, 0}, {200000, 4}}) {
        if (!is_wanted(counted("", count))) continue;
        Polytope whole = hull_of(generated("sphere", count)()), above = new_polytope(), below = new_polytope(),
                 out = new_polytope();
        std::vector<double> rebuilds, own, ratios;
        Frame normals = generated("sphere", turns + 4000000 / (count + 20000))();
        for (const double *n = normals.values.data(); own.size() < normals.count(); n += 3) {
            const Plane plane = {n[0], n[1], n[2], 0.1};
            own.push_back(seconds([&] { check(hw_polytope_cut(whole.get(), plane.data(), above.get(), below.get())); }));
            const Frame first = corners_of(above), second = corners_of(below);
            rebuilds.push_back(seconds([&] { build(first, out), build(second, out); }));
            require(size(out) == size(below), "the same part");
            ratios.push_back(rebuilds.back() / own.back());
        }
        print_row({counted("", count), figure(median(rebuilds) * 1e6), figure(median(own) * 1e6),
                   at_least(median(ratios), target)});
    }
}

}  // namespace

void cutting_tables() {
    halfspaces();
    cuts();
}
