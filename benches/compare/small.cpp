// One-shot calls at the sizes that programs have, and on input that is nearly flat.
#include "streams.hpp"
#include "tables.hpp"

#include <cmath>

namespace {

using Frames = std::vector<Frame>;

// A count of 0 names a file or a set of groups.
struct Row {
    std::string input;
    size_t count;
    double target;
};

Frames frames_of(const Row &row, size_t dimension) {
    if (!row.count) return (row.input.find('/') == std::string::npos ? grouped : recorded)(row.input, dimension);
    Stream stream = generated(row.input, row.count);
    return take(stream, 1 + 20000 / (row.count + 10));
}

double points_in(const Frames &frames) {
    double total = 0;
    for (const Frame &frame : frames) total += double(frame.count());
    return total;
}

double our_time(Runner &runner, const Frames &frames) {
    return median({runner.total_time(frames), runner.total_time(frames), runner.total_time(frames)});
}

void compare(Job job, const Row &row) {
    std::string label = row.count ? counted(row.input, row.count) : row.input;
    if (!is_wanted(label)) return;
    Frames frames = frames_of(row, job == Job::hull3 ? 3 : 2);
    if (frames.empty()) return;
    Runner runner(job, false);
    std::vector<Vertices> answers;
    runner.median_time(frames, &answers);
    // ch_bykat keeps some points inside the edges of a grid's hull, so it is timed but not asked.
    race({peers_of(job)[1]}, frames, answers);

    std::vector<double> peer, ours, over_peer, over_crate;
    std::string peer_name;
    for (size_t turn = 0; turn < turns; turn++) {
        Fastest fastest = race_all(peers_of(job), frames);
        peer.push_back(fastest.seconds), peer_name = fastest.name;
        ours.push_back(our_time(runner, frames));
        over_peer.push_back(peer.back() / ours.back());
        if (job == Job::hull3) over_crate.push_back(race_all({parry_peer}, frames).seconds / ours.back());
    }
    auto each = [&](std::vector<double> &times) { return figure(median(times) * 1e9 / points_in(frames)); };
    std::vector<std::string> cells = {label, each(peer) + " " + peer_name, each(ours),
                                      at_least(median(over_peer), row.target)};
    if (job == Job::hull3) cells.push_back(at_least(median(over_crate), 1));
    print_row(cells);
}

void nearly_flat(const Row &row) {
    std::string label = counted(row.input, row.count);
    if (!is_wanted(label)) return;
    Frames frames = frames_of(row, 3);
    Runner runner(Job::hull3, false);
    double ours = our_time(runner, frames), qhull = race({qhull_peer}, {frames[0]}, {}).seconds * double(frames.size());
    double scale = 1e9 / points_in(frames);
    print_row({label, at_most(ours * scale, row.target), std::isinf(qhull) ? "refuses" : figure(qhull * scale),
               std::isinf(qhull) ? "" : at_least(qhull / ours, 1)});
}

}  // namespace

void small_tables() {
    begin_table("Everyday sizes in the plane", {"input", "peer", "one-shot", "× peer"});
    for (const Row &row : {Row{"buildings", 0, 3},
                           {"nuclei", 0, 4},
                           {"disc", 100, 4},
                           {"disc", 3000, 0},
                           {"circle", 30, 0},
                           {"circle", 1000, 0}})
        compare(Job::hull2, row);

    begin_table("Everyday sizes in space", {"input", "peer", "one-shot", "× peer", "× parry"});
    for (const Row &row : {Row{"robot_links", 0, 8},
                           {"meshes/fandisk.txt", 0, 8},
                           {"meshes/rocker-arm.txt", 0, 8},
                           {"meshes/stanford-bunny.txt", 0, 8},
                           {"sequences/adk_protein.npy", 0, 6},
                           {"clouds/lidar_autzen.npy", 0, 20},
                           {"ball", 9, 10},
                           {"ball", 32, 10},
                           {"ball", 200, 10}})
        compare(Job::hull3, row);

    begin_table("Nearly flat", {"input", "one-shot", "Qhull", "× Qhull"});
    nearly_flat({"turned grid", 1000, 1500});
    nearly_flat({"turned grid", 1000000, 1500});
    for (const char *input : {"turned plane", "turned flat grid", "sum of 1", "exactly flat", "turned circle",
                              "turned needle", "height map"})
        for (size_t count : {10000, 250000}) nearly_flat({input, count, 1500});
}
