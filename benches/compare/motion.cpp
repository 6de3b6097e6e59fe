// The trainer on things that move, and on streams that are made to mislead it.
#include "streams.hpp"
#include "tables.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

namespace {

using Frames = std::vector<Frame>;

struct Moving {
    const char *input;
    double peer_target, one_shot_target;
};

Frames drawn(const std::string &input, size_t count, size_t frames) {
    Stream stream = generated(input, count);
    return take(stream, frames);
}

Frames frames_of(const std::string &input, size_t dimension) {
    if (input == "globe") return drawn(input, 20000, 64);
    if (input == "periodic box") return drawn(input, 3000, 64);
    if (input == "dance") return dance("meshes/stanford-bunny.txt", dimension);
    if (input.rfind("dance of ", 0) == 0) return dance("meshes/" + input.substr(9) + ".txt", dimension);
    return recorded("sequences/" + input + ".npy", dimension);
}

void compare(Job job, const Moving &row) {
    if (!is_wanted(row.input)) return;
    Frames all = frames_of(row.input, job == Job::hull3 ? 3 : 2);
    if (all.empty()) return;
    Frames timed(all.begin() + long(all.size() / 2), all.end());
    std::vector<double> peer, once, tuned, third, over_peer, over_once;
    std::string peer_name;
    for (size_t turn = 0; turn < turns; turn++) {
        Runner one_shot(job, false), trainer(job, true);
        std::vector<Vertices> answers, tuned_answers;
        std::vector<double> early;
        for (size_t at = 0; at < all.size() - timed.size(); at++) early.push_back(trainer.time(all[at]));
        tuned.push_back(trainer.median_time(timed, &tuned_answers));
        third.push_back(one_shot.median_time({all[2], all[1], all[2]}) / early[2]);
        once.push_back(one_shot.median_time(timed, &answers));
        for (auto *frames : {&answers, &tuned_answers})
            for (Vertices &vertices : *frames) std::sort(vertices.begin(), vertices.end());
        require(answers == tuned_answers, "the same vertices one-shot and tuned");

        Frames some;
        std::vector<Vertices> their_answers;
        for (size_t at = turn; at<timed.size(); at += all[0].count()> 10000 ? turns : 1)
            some.push_back(timed[at]), their_answers.push_back(answers[at]);
        Fastest fastest = race(peers_of(job), some, their_answers);
        peer.push_back(fastest.seconds), peer_name = fastest.name;
        over_peer.push_back(peer.back() / tuned.back()), over_once.push_back(once.back() / tuned.back());
    }
    auto each = [&](std::vector<double> &times) { return figure(median(times) * 1e9 / double(all[0].count())); };
    print_row({counted(row.input, all[0].count()), each(peer) + " " + peer_name, each(once), each(tuned),
               at_least(median(over_peer), row.peer_target), at_least(median(over_once), row.one_shot_target),
               figure(median(third))});
}

void table(const char *title, Job job, const std::vector<Moving> &rows) {
    begin_table(title, {"stream", "peer", "one-shot", "tuned", "× peer", "× one-shot", "third frame, × one-shot"});
    for (const Moving &row : rows) compare(job, row);
}

Frames scaled(Frames frames, const std::function<double(size_t)> &factor) {
    for (size_t at = 0; at < frames.size(); at++)
        for (double &value : frames[at].values) value *= factor(at);
    return frames;
}

// `second` takes the place of `first` in the frames that are picked.
Frames mixed(Frames first, const Frames &second, const std::function<bool(size_t)> &is_picked) {
    for (size_t at = 0; at < first.size(); at++)
        if (is_picked(at)) first[at] = second[at];
    return first;
}

// Each frame's time is the least of a few runs of the whole stream, so that a hiccup does not pass for a bad frame.
void mislead(const std::string &label, Job job, const std::function<Frames()> &make, size_t frozen_from = SIZE_MAX) {
    if (!is_wanted(label)) return;
    Frames frames = make();
    std::vector<double> once(frames.size(), INFINITY), tuned = once;
    for (size_t turn = 0; turn < turns; turn++) {
        Runner one_shot(job, false), trainer(job, true);
        for (size_t at = 0; at < frames.size(); at++) {
            if (at == frozen_from) trainer.freeze();
            once[at] = std::min(once[at], one_shot.time(frames[at]));
            tuned[at] = std::min(tuned[at], trainer.time(frames[at]));
        }
    }
    double worst_frame = 0, worst_fifty = 0;
    for (size_t at = 0; at < frames.size(); at++) {
        auto fifty = [&](std::vector<double> &times) { return std::accumulate(&times[at], &times[at] + 50, 0.0); };
        worst_frame = std::max(worst_frame, tuned[at] / once[at]);
        if (at + 50 <= frames.size()) worst_fifty = std::max(worst_fifty, fifty(tuned) / fifty(once));
    }
    print_row({label, at_most(worst_fifty, 1.15), at_most(worst_frame, 3)});
}

void misleading_streams() {
    begin_table("Misleading streams", {"stream", "worst 50 frames ÷ one-shot", "worst frame"});
    const size_t length = 100;
    for (auto [name, job, round, hollow, count] : {std::tuple("hull2", Job::hull2, "disc", "ring", size_t(100000)),
                                                   std::tuple("maxima", Job::maxima, "disc", "front", size_t(100000)),
                                                   std::tuple("hull3", Job::hull3, "ball", "sphere", size_t(20000))}) {
        auto full = [=, round = round, count = count] { return drawn(round, count, length); };
        auto thin = [=, hollow = hollow, count = count] { return drawn(hollow, count, length); };
        auto small = [=, round = round](size_t few) { return drawn(round, few, length); };
        std::string kind = std::string(name) + ", ";
        mislead(kind + "five small frames first", job,
                [&] { return mixed(full(), small(500), [](size_t at) { return at < 5; }); });
        mislead(
            kind + "frozen, then doubled", job,
            [&] { return scaled(full(), [](size_t at) { return at < 32 ? 1 : 2; }); }, 32);
        mislead(
            kind + "frozen, then 2 % smaller", job,
            [&] { return scaled(full(), [](size_t at) { return at < 32 ? 1 : 0.98; }); }, 32);
        mislead(kind + "pulsing", job,
                [&] { return scaled(full(), [](size_t at) { return 1 + 0.3 * std::sin(0.3 * double(at)); }); });
        mislead(kind + "jumps every 8th frame", job,
                [&] { return scaled(full(), [](size_t at) { return at % 8 == 7 ? 0.5 : 1; }); });
        mislead(kind + "hollow, then full", job,
                [&] { return mixed(thin(), full(), [](size_t at) { return at >= 40; }); });
        mislead(kind + "unrelated frames of 40", job, [&] { return small(40); });
        mislead(kind + "unrelated frames of 1,000", job, [&] { return small(1000); });
    }
}

void jittered_orders() {
    begin_table("A learned order under jitter", {"input", "one-shot", "tuned", "× one-shot"});
    for (auto [jitter, target] : {std::pair(8, 0.0), {16, 0.0}, {64, 1.3}, {512, 0.0}}) {
        const size_t count = 1000000;
        std::string input = "ring, jitter " + std::to_string(jitter);
        if (!is_wanted(input)) continue;
        Stream stream = generated(input, count);
        Runner one_shot(Job::hull2, false), trainer(Job::hull2, true);
        trainer.train(stream, frames_until_tuned);
        std::vector<double> once, tuned, gains;
        for (const Frame &frame : take(stream, 15)) {
            once.push_back(one_shot.time(frame)), tuned.push_back(trainer.time(frame));
            gains.push_back(once.back() / tuned.back());
        }
        print_row({input, figure(median(once) * 1e9 / count), figure(median(tuned) * 1e9 / count),
                   at_least(median(gains), target)});
    }
}

}  // namespace

void motion_tables() {
    table("Moving in space", Job::hull3,
          {{"walking_man", 20, 2},
           {"dance", 30, 2},
           {"peptide_water", 25, 2},
           {"motion_capture", 30, 2},
           {"globe", 40, 3},
           {"adk_protein", 8, 1.2},
           {"dance of rocker-arm", 0, 2},
           {"dance of fandisk", 0, 2},
           {"periodic box", 0, 1}});
    table("Moving in the plane", Job::hull2,
          {{"walking_man", 8, 1.5},
           {"dance", 15, 1.5},
           {"adk_protein", 7, 1.2},
           {"peptide_water", 0, 0},
           {"motion_capture", 0, 1}});
    table("Moving fronts", Job::maxima, {{"dance", 0, 1.3}, {"walking_man", 0, 0}, {"motion_capture", 0, 1}});
    misleading_streams();
    jittered_orders();
}
