// The benchmark inputs. docs/timings.md defines each.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

// Interleaved coordinates.
struct Frame {
    size_t dimension = 2;
    std::vector<double> values;
    size_t count() const { return values.size() / dimension; }
    double *row(size_t number) { return &values[number * dimension]; }
    const double *row(size_t number) const { return &values[number * dimension]; }
    // In 2D, z is 0.
    std::array<double, 3> point(size_t number) const {
        const double *first = row(number);
        return {first[0], first[1], dimension == 3 ? first[2] : 0};
    }
};

// The region that cells fill. Only a periodic one may be skewed. In 2D, the third vector is (0, 0, 1).
struct Box {
    std::array<double, 3> low;
    // Its edges, as the rows of a lower triangular matrix.
    std::array<std::array<double, 3>, 3> vectors;
    bool is_periodic;
    double volume() const { return vectors[0][0] * vectors[1][1] * vectors[2][2]; }
};

using Stream = std::function<Frame()>;

Stream generated(const std::string &name, size_t count);

// The frames of a file below the data folder, cut to `dimension` axes; none if it is missing.
std::vector<Frame> recorded(const std::string &path, size_t dimension);

// The frames of `tables/NAME`, with all their columns; none if it is missing. It is a .npy, or text with a row a line.
std::vector<Frame> recorded_table(const std::string &name);

// The groups of `groups/NAME.points.npy`, as `groups/NAME.offsets.npy` divides them; none if they are missing.
std::vector<Frame> grouped(const std::string &name, size_t dimension);

// A mesh, scaled into [-1, 1], that twists, turns and drifts for 64 frames; cut to `dimension` axes.
std::vector<Frame> dance(const std::string &mesh, size_t dimension);

std::vector<Frame> take(Stream &stream, size_t frames);
