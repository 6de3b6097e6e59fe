// The benchmark inputs. docs/timings.md defines each.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

// Interleaved coordinates.
struct Frame {
    size_t dimension = 2;
    std::vector<double> values;
    size_t count() const { return values.size() / dimension; }
};

using Stream = std::function<Frame()>;

Stream generated(const std::string &name, size_t count);

// The frames of a file below the data folder, cut to `dimension` axes; none if it is missing.
std::vector<Frame> recorded(const std::string &path, size_t dimension);

// The groups of `groups/NAME.points.npy`, as `groups/NAME.offsets.npy` divides them; none if they are missing.
std::vector<Frame> grouped(const std::string &name, size_t dimension);

// A mesh, scaled into [-1, 1], that twists, turns and drifts for 64 frames; cut to `dimension` axes.
std::vector<Frame> dance(const std::string &mesh, size_t dimension);

std::vector<Frame> take(Stream &stream, size_t frames);
