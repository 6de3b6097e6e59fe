#include "streams.hpp"
#include "tables.hpp"

Runner::Runner(Job job, bool learns, const hw_options *options)
    : job_(job), options_(options), trainer_(learns ? hw_trainer_new(options) : nullptr, hw_trainer_free) {}

void Runner::call(const hw_points &points) {
    hw_trainer *trainer = trainer_.get();
    if (job_ == Job::hull2)
        check(trainer ? hw_trainer_hull2(trainer, &points, polygon_.get())
                      : hw_hull2(&points, options_, polygon_.get()));
    if (job_ == Job::maxima)
        check(trainer ? hw_trainer_maxima2(trainer, &points, front_.get())
                      : hw_maxima2(&points, options_, front_.get()));
    if (job_ == Job::hull3)
        check(trainer ? hw_trainer_hull3(trainer, &points, polytope_.get())
                      : hw_hull3(&points, options_, polytope_.get()));
}

double Runner::time(const hw_points &points) {
    return seconds([&] { call(points); });
}

double Runner::total_time(const std::vector<Frame> &frames) {
    std::vector<hw_points> views;
    std::transform(frames.begin(), frames.end(), std::back_inserter(views), view);
    return seconds([&] {
        for (const hw_points &points : views) call(points);
    });
}

double Runner::time(const Frame &frame) { return time(view(copy_ = frame)); }

double Runner::median_time(const std::vector<Frame> &frames, std::vector<Vertices> *answers) {
    std::vector<double> times;
    for (const Frame &frame : frames) {
        times.push_back(time(frame));
        if (!answers) continue;
        if (job_ == Job::hull2)
            answers->push_back(pick(frame, hw_polygon_indices(polygon_.get()), hw_polygon_count(polygon_.get())));
        if (job_ == Job::maxima)
            answers->push_back(pick(frame, hw_front_indices(front_.get()), hw_front_count(front_.get())));
        if (job_ == Job::hull3)
            answers->push_back(
                pick(frame, hw_polytope_ids(polytope_.get()), hw_polytope_vertex_count(polytope_.get())));
    }
    return median(times);
}

void Runner::train(Stream &stream, size_t frames) {
    while (frames--) time(view(stream()));
}

uint64_t Runner::test_count() const {
    return job_ == Job::hull2 ? hw_polygon_test_count(polygon_.get()) : hw_front_test_count(front_.get());
}

const std::vector<Peer> &peers_of(Job job) {
    return job == Job::hull2 ? hull2_peers : job == Job::maxima ? maxima_peers : hull3_peers;
}

namespace {

// A count of 0 names a file. A negative tuned target means that the input is no stream.
struct Row {
    const char *input;
    size_t count;
    double one_shot_target, tuned_target;
};

void compare(Job job, const Row &row) {
    std::string label = row.count ? counted(row.input, row.count) : row.input;
    if (!is_wanted(label)) return;
    Runner one_shot(job, false), tuned(job, true);
    std::vector<Frame> frames;
    if (row.count) {
        Stream stream = generated(row.input, row.count);
        if (row.tuned_target >= 0) tuned.train(stream, frames_until_tuned);
        frames = take(stream, row.count > 1000000 ? 3 : row.count > 10000 ? 7 : 101);
    } else {
        frames = recorded(row.input, job == Job::hull3 ? 3 : 2);
        if (frames.empty()) return;
        for (size_t half = frames.size() / 2; half--; frames.erase(frames.begin())) tuned.time(frames.front());
        if (frames.size() == 1) frames.resize(11, frames[0]);
    }

    std::vector<Vertices> answers, tuned_answers;
    double once = one_shot.median_time(frames, &answers);
    double learned = row.tuned_target >= 0 ? tuned.median_time(frames, &tuned_answers) : 0;
    for (size_t at = 0; at < tuned_answers.size(); at++) {
        for (auto *vertices : {&answers[at], &tuned_answers[at]}) std::sort(vertices->begin(), vertices->end());
        require(answers[at] == tuned_answers[at], "the same vertices one-shot and tuned");
    }
    std::vector<double> floors;
    Frame copy;
    for (const Frame &frame : frames) floors.push_back(read_floor(copy = frame));

    Fastest peer = race(peers_of(job), frames, answers);
    auto each = [&](double time) { return figure(time * 1e9 / double(frames[0].count())); };
    std::string crate;
    bool is_slow_for_parry = job == Job::hull3 && answers[0].size() > 20000;
    if (job != Job::maxima && !is_slow_for_parry) {
        Fastest rust = race({job == Job::hull2 ? geo_peer : parry_peer}, frames, {});
        if (rust.seconds < peer.seconds) crate = rust.name + " " + each(rust.seconds);
    }
    print_row({label, each(median(floors)), each(peer.seconds) + " " + peer.name, crate, each(once),
               at_least(peer.seconds / once, row.one_shot_target), learned ? each(learned) : "",
               learned ? at_least(peer.seconds / learned, row.tuned_target) : ""});
}

void table(const char *title, Job job, const std::vector<Row> &rows) {
    begin_table(title, {"input", "read", "peer", "faster crate", "one-shot", "× (target)", "tuned", "× (target)"});
    for (const Row &row : rows) compare(job, row);
}

constexpr size_t million = 1000000;

void learning_pays() {
    begin_table("What learning costs", {"input", "total time of 100 frames ÷ one-shot", "last 50 ÷ one-shot",
                                        "trainer bytes a point, peak", "tuned"});
    for (const char *input : {"ring", "crown", "circle"}) {
        if (!is_wanted(input)) continue;
        Stream stream = generated(input, million);
        Runner one_shot(Job::hull2, false), trainer(Job::hull2, true);
        double totals[2][2] = {}, peak = 0, held = 0;
        for (int frame = 0; frame < 100; frame++) {
            Frame points = stream();
            totals[frame / 50][0] += one_shot.time(points);
            totals[frame / 50][1] += trainer.time(points);
            peak = std::max(peak, held = double(hw_trainer_memory(trainer.trainer())) / million);
        }
        bool is_learnable = input != std::string("circle");
        print_row({counted(input, million),
                   at_most((totals[0][1] + totals[1][1]) / (totals[0][0] + totals[1][0]), is_learnable ? 1 : 0),
                   at_most(totals[1][1] / totals[1][0], 1.2), figure(peak), figure(held)});
    }
}

}  // namespace

void stream_tables() {
    table("Planar hull", Job::hull2,
          {{"square", million, 15, 30},
           {"disc", million, 15, 30},
           {"swarm", million, 15, 30},
           {"swarm turned", million, 10, 20},
           {"gauss", million, 6, 10},
           {"outline", million, 10, 30},
           {"ring", million, 2.5, 6},
           {"crown", million, 2.5, 6},
           {"circle", million, 2.5, 2.5},
           {"swarm", 10000, 6, 12},
           {"ring", 10000, 2.5, 6},
           {"sequences/ostia_sst.npy", 0, 0, 3}});
    table("Maxima", Job::maxima,
          {{"square", million, 30, 50}, {"tradeoff", million, 10, 30}, {"front", million, 2.5, 6}});
    table("Hull in space", Job::hull3,
          {{"cube", million, 30, -1},
           {"ball", million, 15, -1},
           {"sphere", 200000, 12, -1},
           {"sphere", 10000, 6, -1},
           {"sphere", 100, 5, -1},
           {"grid", million, 3, -1},
           {"cylinder", 100000, 3, -1},
           {"swarm3", million, 0, 60}});
    learning_pays();
}
