// Evidence that the planar methods behave as their papers say.
#include "plot.hpp"
#include "streams.hpp"
#include "tables.hpp"

namespace {

struct Method {
    const char *name;
    uint32_t code;
    bool learns;
};

const Method methods[] = {{"RANDOM_SLOPE", HW_METHOD_RANDOM_SLOPE, false},
                          {"SAMPLED_MEDIAN", HW_METHOD_SAMPLED_MEDIAN, false},
                          {"INTERLEAVED", HW_METHOD_INTERLEAVED, true},
                          {"CUTOFF", HW_METHOD_CUTOFF, true}};

void tune(Runner &runner, Stream &stream) {
    while (runner.trainer() && !hw_trainer_is_tuned(runner.trainer())) runner.train(stream, 1);
}

// Table 1 counts an upper hull of points that all lie above the chord between its two ends.
double left_turns(const std::string &shape, size_t count, uint32_t method) {
    Stream stream = generated(shape == "box" ? "square" : shape, 3 * count);
    auto polygon = own(hw_polygon_new(), hw_polygon_free);
    Options options = options_with(method);
    const int trials = 10;
    double turns = 0;
    for (int trial = 0; trial < trials; trial++) {
        Frame all = stream(),
              upper{2, shape == "box" ? std::vector<double>{0, 0.5, 1, 0.5} : std::vector<double>{-1, 0, 1, 0}};
        for (size_t i = 0; upper.count() < count; i += 2) {
            if (all.values[i + 1] > upper.values[1])
                upper.values.insert(upper.values.end(), &all.values[i], &all.values[i + 2]);
        }
        hw_points points = view(upper);
        check(hw_options_set_seed(options.get(), uint64_t(trial)));
        check(hw_hull2(&points, options.get(), polygon.get()));
        // Each half tests every point against the chord, which the paper takes as given.
        turns += double(hw_polygon_turn_count(polygon.get()) - 2 * count) / trials;
    }
    return turns;
}

void table_one() {
    struct Row {
        const char *shape;
        size_t count;
        size_t published[2];
    };
    const Row rows[] = {{"box", 10000, {16159, 16694}},        {"box", 50000, {80365, 81842}},
                        {"box", 250000, {399569, 403184}},     {"disc", 10000, {16480, 18866}},
                        {"disc", 50000, {81331, 93622}},       {"disc", 250000, {429617, 490443}},
                        {"circle", 10000, {182030, 194138}},   {"circle", 50000, {1079605, 1125749}},
                        {"circle", 250000, {6362528, 6496419}}};
    begin_table("Papers: left turns beside Table 1",
                {"input", "RANDOM_SLOPE", "published", "ratio", "SAMPLED_MEDIAN", "published", "ratio"});
    for (const Row &row : rows) {
        std::vector<std::string> cells = {counted(row.shape, row.count)};
        if (!is_wanted(cells[0])) continue;
        for (int strategy : {0, 1}) {
            double ours = left_turns(row.shape, row.count, methods[strategy].code);
            cells.insert(cells.end(), {counted("", size_t(ours)), counted("", row.published[strategy]),
                                       at_most(ours / double(row.published[strategy]), 1.5)});
        }
        print_row(cells);
    }
}

void tests_a_point() {
    const int first = 10, last = 17, frames = 16;
    std::vector<std::string> columns = {"input", "method"};
    for (int power = first; power <= last; power++) columns.push_back("2^" + std::to_string(power));
    columns.push_back("2^15 ÷ 2^10");
    begin_table("Papers: tests a point once tuned", columns);
    std::vector<Panel> panels;
    for (std::string input : {"easy witnesses", "hard witnesses", "two modes", "disc", "swarm"}) {
        if (!is_wanted(input)) continue;
        panels.push_back({input, {}});
        for (const Method &method : methods) {
            Line line{method.name, {}};
            std::vector<std::string> cells = {input, method.name};
            for (int power = first; power <= last; power++) {
                Options options = options_with(method.code);
                Stream stream = generated(input, size_t(1) << power);
                Runner runner(Job::hull2, method.learns, options.get());
                tune(runner, stream);
                double tests = 0;
                for (int frame = 0; frame < frames; frame++) {
                    check(hw_options_set_seed(options.get(), uint64_t(frame)));
                    // The last point picks the mode of "two modes", and each mode should count equally.
                    Frame points = stream();
                    if (input == "two modes") points.values.back() = frame % 2 ? 9 : -0.5;
                    runner.time(points);
                    tests += double(runner.test_count()) / frames / double(points.count());
                }
                line.values.push_back(tests);
                cells.push_back(figure(tests));
            }
            cells.push_back(at_most(line.values[15 - first] / line.values[0],
                                    method.learns && input == "easy witnesses" ? 1.35 : 0));
            print_row(cells);
            panels.back().lines.push_back(line);
        }
    }
    if (panels.size() == 5) plot("build/tests-a-point.svg", {panels.begin(), panels.begin() + 3}, first);
}

void wall_time() {
    const size_t count = 100000;
    begin_table("Papers: wall time", {"input", "peer", "ch_bykat", "AUTO one-shot", "AUTO tuned", "RANDOM_SLOPE",
                                      "SAMPLED_MEDIAN", "INTERLEAVED", "CUTOFF"});
    const std::pair<Job, const char *> rows[] = {{Job::hull2, "disc"},      {Job::hull2, "ring"},
                                                 {Job::hull2, "circle"},    {Job::maxima, "square"},
                                                 {Job::maxima, "tradeoff"}, {Job::maxima, "front"}};
    for (auto [job, input] : rows) {
        std::string label = (job == Job::hull2 ? "hull of " : "maxima of ") + counted(input, count);
        if (!is_wanted(label)) continue;
        Stream stream = generated(input, count);
        std::vector<Frame> frames = take(stream, 9);
        std::vector<Vertices> answers;
        auto each = [&](double time) { return figure(time * 1e9 / count); };
        std::vector<std::string> cells = {label, "", "", each(Runner(job, false).median_time(frames, &answers))};
        cells[1] = each(race(peers_of(job), frames, answers).seconds);
        if (job == Job::hull2) cells[2] = each(race({bykat_peer}, frames, answers).seconds);
        for (const Method &method :
             {Method{"AUTO", HW_METHOD_AUTO, true}, methods[0], methods[1], methods[2], methods[3]}) {
            cells.emplace_back();
            if (job == Job::maxima && method.code != HW_METHOD_AUTO && method.code != HW_METHOD_INTERLEAVED) continue;
            Options options = options_with(method.code);
            Runner runner(job, method.learns, options.get());
            tune(runner, stream);
            std::vector<Vertices> own_answers;
            cells.back() = each(runner.median_time(frames, &own_answers));
            require(own_answers == answers, std::string("the same result from ") + method.name);
        }
        print_row(cells);
    }
}

void learning_cost() {
    begin_table("Papers: learning with the default epsilon", {"input", "frames", "peak MB", "MB once tuned"});
    for (const Method &method : {methods[2], methods[3]}) {
        std::string label = std::string(method.name) + ", all queries, " + counted("ring", 100000);
        if (!is_wanted(label)) continue;
        Stream stream = generated("ring", 100000);
        auto trainer = own(hw_trainer_new(options_with(method.code).get()), hw_trainer_free);
        double peak = 0, held = 0;
        while (!hw_trainer_is_tuned(trainer.get())) {
            Frame frame = stream();
            hw_points points = view(frame);
            check(hw_trainer_feed(trainer.get(), &points));
            peak = std::max(peak, held = double(hw_trainer_memory(trainer.get())) / 1e6);
        }
        print_row({label, counted("", hw_trainer_frame_count(trainer.get())), at_most(peak, 1000), figure(held)});
    }
}

}  // namespace

void paper_tables() {
    table_one();
    tests_a_point();
    wall_time();
    learning_cost();
}
