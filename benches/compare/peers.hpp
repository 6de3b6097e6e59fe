// The libraries that people use today.
#pragma once

#include "digest.hpp"
#include "workloads.hpp"

#include <array>

using Vertices = std::vector<std::array<double, 3>>;

struct Peer {
    const char *name;
    // Whether its vertices must equal ours. Qhull and parry merge nearly flat parts by a tolerance.
    bool is_exact;
    // Returns the seconds taken, without converting the input. The vertices come in any order.
    double (*run)(const Frame &, Vertices &);
    // The same for many frames in one loop, where a call is so short that reading the clock would count.
    double (*run_all)(const std::vector<Frame> &) = nullptr;
};

extern const std::vector<Peer> hull2_peers, maxima_peers, hull3_peers;
extern const Peer geo_peer, parry_peer, bykat_peer, qhull_peer;

// In 2D or 3D.
double time_cgal_delaunay(const Frame &frame, Digest &simplices);
double time_delaunator(const Frame &frame, size_t &triangles);

// The volumes of 3D cells, by row. If the box has walls, voro++ needs the points strictly inside them.
double time_voro_volumes(const Frame &frame, const Box &box, std::vector<double> &volumes);

// For planes that enclose the origin, which both are told. Each returns its seconds, and counts its corners.
using Planes = std::vector<std::array<double, 4>>;
double time_qhull_halfspaces(const Planes &planes, size_t &corners);
double time_cgal_halfspaces(const Planes &planes, size_t &corners);

// Qhull stopped by its option TA at this many vertices. Q9 makes it add the farthest of all, which halves its error.
double time_qhull_capped(const Frame &frame, size_t cap, Vertices &vertices);
