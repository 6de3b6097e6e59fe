// The inputs of triangulations and Voronoi cells: frames with a domain, and perhaps with weights.
#pragma once

#include "measure.hpp"

struct Scene {
    Frame frame;
    // The same region, for us and for a peer.
    std::shared_ptr<hw_domain> domain;
    Box box;
    // Empty for equal weights.
    std::vector<double> weights;
};
using Scenes = std::vector<Scene>;

// A trainer is timed from the fourth frame. Every sequence below has this many frames before those that are timed.
constexpr size_t untimed_frames = 3;

// Each function gives no scenes if it needs a file that is missing.

// The first frames of a generated stream, within the walls of the unit square or cube.
Scenes in_unit_box(const std::string &name, size_t count, size_t frames);

// Lloyd's relaxation of uniform points in the unit square or cube. The timed frames start at iteration 20.
Scenes lloyd(size_t dimension, size_t count, size_t timed_frames);

// Frames within the walls of one box around them all.
Scenes in_bounding_box(const std::vector<Frame> &frames);

// The same for a recording.
Scenes walled(const std::string &recording, size_t dimension);

// A recording in the periodic boxes of its `.box.npy`.
Scenes periodic(const std::string &recording, size_t dimension);

// The same scenes, where each point is a disc with a fixed radius between 0.4 and 0.6.
Scenes weighted(Scenes scenes);

// A cloud under the eight symmetries of a square in x and y. They are exact, and make eight different inputs of one
// file.
Scenes mirrored(const std::string &cloud, size_t dimension);

// The frame without its NaN rows, for a peer that cannot skip them.
Frame present_rows(const Frame &frame);
