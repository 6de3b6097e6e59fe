// Timing, checking and printing, shared by every table.
#pragma once

#include "peers.hpp"

#include <hullwright.h>

#include <algorithm>
#include <chrono>
#include <memory>

template <class Work>
double seconds(Work &&work) {
    auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values);

// The median time of `work(run)` over several runs, after one that is not counted.
double median_seconds(size_t runs, const std::function<void(size_t)> &work);

// Stops the program, naming the cause, unless all is well.
void check(hw_status status);
void require(bool condition, const std::string &what);

template <class Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle *)>;

template <class Handle>
Owned<Handle> own(Handle *handle, void (*release)(Handle *)) {
    return {handle, release};
}
using Options = Owned<hw_options>;
Options options_with(uint32_t method, uint32_t threads = 1);

hw_points view(const Frame &frame);
Vertices pick(const Frame &frame, const uint32_t *indices, size_t count);

struct Fastest {
    std::string name;
    double seconds;
};

// The median time of the fastest peer. Exact peers must find the vertices that we did in each frame.
Fastest race(const std::vector<Peer> &peers, const std::vector<Frame> &frames, const std::vector<Vertices> &ours);

// The time of the fastest peer for all the frames together.
Fastest race_all(const std::vector<Peer> &peers, const std::vector<Frame> &frames);

// The time that it takes only to read a frame that was just written.
double read_floor(const Frame &frame);

// How far the work raises the resident memory, at its peak.
double peak_megabytes(const std::function<void()> &work);

// Markdown tables. A row is measured only if "table/label" contains the filter.
void set_filter(const std::string &filter);
void begin_table(const std::string &title, const std::vector<std::string> &columns);
bool is_wanted(const std::string &label);
void print_row(const std::vector<std::string> &cells);
std::string figure(double value);
std::string counted(const std::string &name, size_t count);
// A ratio beside the least or the most that it should be; no target if that is 0.
std::string at_least(double ratio, double target);
std::string at_most(double ratio, double target);
