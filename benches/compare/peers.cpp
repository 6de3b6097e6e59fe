#include "peers.hpp"

#include "measure.hpp"
#include "qhull.hpp"

#include <CGAL/Convex_hull_3/dual/halfspace_intersection_3.h>
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_3.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/ch_bykat.h>
#include <CGAL/ch_graham_andrew.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/convex_hull_3.h>
#include <libqhull_r/qhull_ra.h>
#include <voro++/voro++.hh>

extern "C" double time_geo_hull(const double *points, size_t count);
extern "C" double time_parry_hull(const double *points, size_t count);
extern "C" double time_delaunator_mesh(const double *points, size_t count, size_t *triangles);

namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Planar = std::vector<Kernel::Point_2>;

Planar planar(const Frame &frame) {
    Planar points;
    for (size_t i = 0; i < frame.values.size(); i += 2) points.emplace_back(frame.values[i], frame.values[i + 1]);
    return points;
}

std::vector<Kernel::Point_3> spatial(const Frame &frame) {
    std::vector<Kernel::Point_3> points;
    for (const double *p = frame.values.data(); points.size() < frame.count(); p += 3)
        points.emplace_back(p[0], p[1], p[2]);
    return points;
}

template <class Algorithm>
double time_planar(const Frame &frame, Vertices &vertices, Algorithm algorithm) {
    Planar points = planar(frame), result;
    result.reserve(points.size());
    double taken = seconds([&] { algorithm(points.begin(), points.end(), std::back_inserter(result)); });
    for (auto &point : result) vertices.push_back({point.x(), point.y(), 0});
    return taken;
}

template <class Algorithm>
double time_planar(const std::vector<Frame> &frames, Algorithm algorithm) {
    std::vector<Planar> sets;
    std::transform(frames.begin(), frames.end(), std::back_inserter(sets), planar);
    Planar result;
    return seconds([&] {
        for (Planar &points : sets) result.clear(), algorithm(points.begin(), points.end(), std::back_inserter(result));
    });
}

#define CALLING(function) [](auto first, auto last, auto out) { function(first, last, out); }
#define PLANAR_PEER(function)                                                                                \
    (Peer{#function, true, [](const Frame &f, Vertices &v) { return time_planar(f, v, CALLING(function)); }, \
          [](const std::vector<Frame> &frames) { return time_planar(frames, CALLING(function)); }})

template <class Iterator, class Output>
void sort_and_sweep(Iterator first, Iterator last, Output out) {
    std::sort(first, last, [](auto &p, auto &q) { return p.x() > q.x() || (p.x() == q.x() && p.y() > q.y()); });
    for (double highest = -INFINITY; first != last; ++first) {
        if (first->y() > highest) {
            highest = first->y();
            *out++ = *first;
        }
    }
}

double cgal_hull3(const Frame &frame, Vertices &vertices) {
    std::vector<Kernel::Point_3> points = spatial(frame);
    CGAL::Surface_mesh<Kernel::Point_3> mesh;
    double taken = seconds([&] { CGAL::convex_hull_3(points.begin(), points.end(), mesh); });
    for (auto vertex : mesh.vertices())
        vertices.push_back({mesh.point(vertex).x(), mesh.point(vertex).y(), mesh.point(vertex).z()});
    return taken;
}

double qhull(const Frame &frame, Vertices &) { return run_qhull(frame, "qhull Qt"); }

template <class Triangulation, class Points, class Simplices>
double time_delaunay(const Points &points, size_t dimension, Simplices simplices_of, Digest &digest) {
    std::unique_ptr<Triangulation> result;
    double taken = seconds([&] { result = std::make_unique<Triangulation>(points.begin(), points.end()); });
    digest = {};
    for (auto simplex : simplices_of(*result)) {
        std::array<Digest::Point, 4> corners{};
        for (size_t k = 0; k <= dimension; k++)
            std::copy_n(simplex->vertex(int(k))->point().cartesian_begin(), dimension, corners[k].begin());
        digest.add_simplex(corners, dimension);
    }
    return taken;
}

template <class Loop, class Container>
void compute_volumes(Container &&container, const Frame &frame, std::vector<double> &volumes) {
    for (size_t row = 0; row < frame.count(); row++) {
        auto [x, y, z] = frame.point(row);
        container.put(int(row), x, y, z);
    }
    Loop loop(container);
    voro::voronoicell cell;
    for (bool has_more = loop.start(); has_more; has_more = loop.inc())
        if (container.compute_cell(cell, loop)) volumes[size_t(loop.pid())] = cell.volume();
}

}  // namespace

const Peer bykat_peer = PLANAR_PEER(CGAL::ch_bykat);
const std::vector<Peer> hull2_peers = {PLANAR_PEER(CGAL::convex_hull_2), PLANAR_PEER(CGAL::ch_graham_andrew),
                                       bykat_peer};
const std::vector<Peer> maxima_peers = {PLANAR_PEER(sort_and_sweep)};
const Peer qhull_peer = {"Qhull", false, qhull};
const std::vector<Peer> hull3_peers = {qhull_peer, {"CGAL::convex_hull_3", true, cgal_hull3}};
const Peer geo_peer = {"geo", false,
                       [](const Frame &f, Vertices &) { return time_geo_hull(f.values.data(), f.count()); }};
const Peer parry_peer = {"parry", false,
                         [](const Frame &f, Vertices &) { return time_parry_hull(f.values.data(), f.count()); }};

double time_cgal_delaunay(const Frame &frame, Digest &simplices) {
    if (frame.dimension == 2) {
        auto triangles = [](auto &result) { return result.finite_face_handles(); };
        return time_delaunay<CGAL::Delaunay_triangulation_2<Kernel>>(planar(frame), 2, triangles, simplices);
    }
    auto tetrahedra = [](auto &result) { return result.finite_cell_handles(); };
    return time_delaunay<CGAL::Delaunay_triangulation_3<Kernel>>(spatial(frame), 3, tetrahedra, simplices);
}

double time_delaunator(const Frame &frame, size_t &triangles) {
    return time_delaunator_mesh(frame.values.data(), frame.count(), &triangles);
}

double time_voro_volumes(const Frame &frame, const Box &box, std::vector<double> &volumes) {
    const auto &low = box.low, &a = box.vectors[0], &b = box.vectors[1], &c = box.vectors[2];
    // The blocks hold about 5.6 points each, as voro++ advises, and start with room for 8, as in its examples.
    double side = std::cbrt(voro::optimal_particles * box.volume() / double(frame.count()));
    auto blocks = [&](double length) { return std::max(int(std::lround(length / side)), 1); };
    const int nx = blocks(a[0]), ny = blocks(b[1]), nz = blocks(c[2]), room = 8;
    volumes.assign(frame.count(), 0);
    return seconds([&] {
        if (box.is_periodic) {
            compute_volumes<voro::c_loop_all_periodic>(
                voro::container_periodic(a[0], b[0], b[1], c[0], c[1], c[2], nx, ny, nz, room), frame, volumes);
        } else {
            compute_volumes<voro::c_loop_all>(voro::container(low[0], low[0] + a[0], low[1], low[1] + b[1], low[2],
                                                              low[2] + c[2], nx, ny, nz, false, false, false, room),
                                              frame, volumes);
        }
    });
}

double time_qhull_halfspaces(const Planes &planes, size_t &corners) {
    Frame rows{4, {}};
    for (auto &plane : planes) rows.values.insert(rows.values.end(), plane.begin(), plane.end());
    return run_qhull(rows, "qhull H0,0,0", [&](const qhT &dual) { corners = size_t(dual.num_facets); });
}

double time_cgal_halfspaces(const Planes &planes, size_t &corners) {
    std::vector<Kernel::Plane_3> own;
    for (auto [a, b, c, d] : planes) own.emplace_back(a, b, c, d);
    CGAL::Surface_mesh<Kernel::Point_3> mesh;
    double taken =
        seconds([&] { CGAL::halfspace_intersection_3(own.begin(), own.end(), mesh, Kernel::Point_3(0, 0, 0)); });
    corners = mesh.number_of_vertices();
    return taken;
}

double time_qhull_capped(const Frame &frame, size_t cap, Vertices &vertices) {
    return run_qhull(frame, "qhull Qt Q9 TA" + std::to_string(cap - 4), [&](const qhT &hull) {
        for (vertexT *at = hull.vertex_list; at && at->next; at = at->next)
            vertices.push_back({at->point[0], at->point[1], at->point[2]});
    });
}
