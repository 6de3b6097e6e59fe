// Delaunay triangulations and Voronoi cells in 2D and 3D, one-shot and carried by a trainer.
#include "scenes.hpp"
#include "streams.hpp"
#include "tables.hpp"

#include <cmath>
#include <numeric>

namespace {

// Cells are timed with reading their volumes, which are computed on demand, and in 2D their centroids too.
enum class Output { simplices, cells };

struct Task {
    size_t dimension;
    Output output;

    std::string name() const { return output == Output::cells ? "cells" : dimension == 2 ? "triangles" : "tetrahedra"; }
    bool are_triangles() const { return dimension == 2 && output == Output::simplices; }
    bool is_against_voro() const { return dimension == 3 && output == Output::cells; }
    std::string peer() const { return is_against_voro() ? "voro++" : "CGAL"; }
    // Beside 2D cells, CGAL only triangulates.
    std::string peer_column() const { return dimension == 2 && output == Output::cells ? "CGAL's triangles" : peer(); }
};
constexpr Task triangles{2, Output::simplices}, cells2{2, Output::cells};
constexpr Task tetrahedra{3, Output::simplices}, cells3{3, Output::cells};

// The filters "Diagrams" and "3D diagrams" each pick the tables of one dimension.
std::string title(size_t dimension, const std::string &subject) {
    return (dimension == 2 ? "Diagrams, " : "3D diagrams, ") + subject;
}

// What a side found in one frame.
struct Found {
    Digest digest;
    std::vector<double> volumes;

    bool operator==(const Found &other) const { return digest == other.digest; }
};

// What one side did with a sequence of frames.
struct Run {
    // Of the timed frames, in ns a point, without the NaN rows.
    std::vector<double> times;
    // Of all frames.
    std::vector<Found> found;
};

// Any side of a comparison. It returns the seconds taken by a scene, and describes its result.
using Side = std::function<double(const Scene &, Found &)>;

Run run(const Side &side, const Scenes &scenes, size_t untimed = untimed_frames) {
    Run result;
    for (size_t at = 0; at < scenes.size(); at++) {
        // A copy, so that every side finds its input equally warm.
        Scene scene = scenes[at];
        double taken = side(scene, result.found.emplace_back());
        if (at >= untimed) result.times.push_back(taken * 1e9 / double(present_rows(scene.frame).count()));
    }
    return result;
}

double cgal(const Scene &scene, Found &found) { return time_cgal_delaunay(present_rows(scene.frame), found.digest); }

double delaunator(const Scene &scene, Found &found) { return time_delaunator(scene.frame, found.digest.count); }

double voro(const Scene &scene, Found &found) { return time_voro_volumes(scene.frame, scene.box, found.volumes); }

Side peer_of(Task task) { return task.is_against_voro() ? voro : cgal; }

// Our side, with its reused result handle, and a trainer if it is to carry.
class Ours {
  public:
    Ours(Output output, bool carries, uint32_t threads = 1)
        : output_(output), options_(options_with(HW_METHOD_AUTO, threads)) {
        check(hw_options_set_skip_nan(options_.get(), true));
        if (carries) trainer_.reset(hw_trainer_new(options_.get()), hw_trainer_free);
    }

    double operator()(const Scene &scene, Found &found) const {
        if (output_ == Output::cells) return time_cells(scene, found);
        if (scene.frame.dimension == 2) {
            return time_simplices(scene.frame, triangulation_.get(), hw_delaunay2, hw_trainer_delaunay2,
                                  hw_triangulation_triangles, hw_triangulation_triangle_count, found.digest);
        }
        return time_simplices(scene.frame, tessellation_.get(), hw_delaunay3, hw_trainer_delaunay3,
                              hw_tessellation_simplices, hw_tessellation_simplex_count, found.digest);
    }

  private:
    template <class Result>
    double time_simplices(const Frame &frame, Result *out,
                          hw_status (*one_shot)(const hw_points *, const hw_options *, Result *),
                          hw_status (*carried)(hw_trainer *, const hw_points *, Result *),
                          const uint32_t *(*simplices)(const Result *), size_t (*count)(const Result *),
                          Digest &digest) const {
        hw_points points = view(frame);
        const uint32_t *rows;
        double taken = seconds([&] {
            check(trainer_ ? carried(trainer_.get(), &points, out) : one_shot(&points, options_.get(), out));
            rows = simplices(out);
        });
        for (size_t left = count(out); left--;) {
            std::array<Digest::Point, 4> corners{};
            for (size_t k = 0; k <= frame.dimension; k++) corners[k] = frame.point(*rows++);
            digest.add_simplex(corners, frame.dimension);
        }
        return taken;
    }

    double time_cells(const Scene &scene, Found &found) const {
        const bool is_planar = scene.frame.dimension == 2;
        auto one_shot = is_planar ? hw_voronoi2 : hw_voronoi3;
        auto carried = is_planar ? hw_trainer_voronoi2 : hw_trainer_voronoi3;
        hw_points points = view(scene.frame);
        hw_cells *out = cells_.get();
        const double *weights = scene.weights.empty() ? nullptr : scene.weights.data(), *volumes, *centroids = nullptr;
        size_t count;
        double taken = seconds([&] {
            check(trainer_ ? carried(trainer_.get(), &points, weights, scene.domain.get(), out)
                           : one_shot(&points, weights, scene.domain.get(), options_.get(), out));
            check(hw_cells_volumes(out, &volumes, &count));
            if (is_planar) check(hw_cells_centroids(out, &centroids, &count));
        });
        require(std::abs(std::accumulate(volumes, volumes + count, 0.0) / scene.box.volume() - 1) < 1e-9,
                "cells that fill their domain");
        for (size_t cell = 0; cell < count; cell++) {
            if (volumes[cell] == 0) continue;
            auto centroid =
                is_planar ? Digest::Point{centroids[2 * cell], centroids[2 * cell + 1], 0} : Digest::Point{};
            found.digest.add_cell(cell, volumes[cell], centroid);
        }
        if (!is_planar) found.volumes.assign(volumes, volumes + count);
        return taken;
    }

    Output output_;
    std::shared_ptr<hw_options> options_;
    std::shared_ptr<hw_trainer> trainer_;
    std::shared_ptr<hw_triangulation> triangulation_{hw_triangulation_new(), hw_triangulation_free};
    std::shared_ptr<hw_tessellation> tessellation_{hw_tessellation_new(), hw_tessellation_free};
    std::shared_ptr<hw_cells> cells_{hw_cells_new(), hw_cells_free};
};

// The median time of one side in each turn.
struct Turns {
    std::vector<double> times;

    Run add(Run run) {
        times.push_back(median(run.times));
        return run;
    }
    std::string time() const { return figure(median(times)); }
    // The median of this side's time divided by the other's in the same turn.
    double over(const Turns &other) const {
        std::vector<double> ratios(times.size());
        std::transform(times.begin(), times.end(), other.times.begin(), ratios.begin(), std::divides());
        return median(ratios);
    }
};

// Whether some points may lie on one empty circle or sphere, which each library triangulates in its own way.
enum class Ties { none, some };

// The number of triangles does not depend on how ties are broken. That of tetrahedra does.
void require_as_many_triangles(const Run &ours, const Run &theirs, const std::string &peer) {
    for (size_t at = 0; at < ours.found.size(); at++)
        require(ours.found[at].digest.count == theirs.found[at].digest.count, "as many triangles as " + peer);
}

void require_agreement(Task task, const Run &ours, const Run &theirs, Ties ties) {
    if (task.are_triangles()) require_as_many_triangles(ours, theirs, "CGAL");
    // Twice our bound on the error. voro++ states none.
    auto is_close = [](double own, double other) { return std::abs(own - other) <= 2e-9 * own; };
    for (size_t at = 0; at < ours.found.size(); at++) {
        const Found &own = ours.found[at], &other = theirs.found[at];
        if (task.is_against_voro()) {
            require(std::equal(own.volumes.begin(), own.volumes.end(), other.volumes.begin(), other.volumes.end(),
                               is_close),
                    "the same volumes as voro++");
        } else if (task.output == Output::simplices) {
            require(ties == Ties::some ? own.digest.equals_but_for_ties(other.digest) : own.digest == other.digest,
                    "the same " + task.name() + " as CGAL");
        }
    }
}

// Its scenes are made only if its row is wanted.
struct Input {
    std::string label;
    std::function<Scenes()> make;
    Ties ties = Ties::none;

    Scenes scenes() const { return is_wanted(label) ? make() : Scenes(); }
};

// A one-shot row deals its frames out to a warm-up and the turns. So no side meets a frame twice, which the branch
// predictor would learn if it is small. Only a crystal is the same in every frame.
constexpr size_t hands = turns + 1;

Scenes hand(const Scenes &scenes, size_t number) {
    Scenes dealt;
    for (size_t at = number; at < scenes.size(); at += hands) dealt.push_back(scenes[at]);
    return dealt;
}

Input uniform(const std::string &shape, size_t count) {
    return {counted(shape, count),
            [=] { return in_unit_box(shape, count, hands * std::max<size_t>(100000 / count, 1)); }};
}

Input crystal(const std::string &name, size_t count) {
    auto make = [=] { return in_bounding_box(std::vector(3 * hands, generated(name, count)())); };
    return {counted(name, count), make, Ties::some};
}

Input cloud(const std::string &name, size_t dimension, Ties ties) {
    return {name, [=] { return mirrored(name, dimension); }, ties};
}

Input relaxing(size_t dimension) {
    return {"lloyd", [=] { return lloyd(dimension, 10000, 12); }};
}

Input in_walls(const std::string &name, size_t dimension) {
    return {name, [=] { return walled(name, dimension); }};
}

Input in_periods(const std::string &name, size_t dimension) {
    return {"periodic " + name, [=] { return periodic(name, dimension); }};
}

Input with_weights(const std::string &name) {
    return {"weighted " + name, [=] { return weighted(periodic(name, 2)); }};
}

struct Row {
    Input input;
    // The least speed-ups over the peer and over our one-shot call, or 0.
    double peer_target, one_shot_target = 0;
};

void one_shot_table(Task task, const std::vector<Row> &rows) {
    const bool has_crate = task.are_triangles();
    std::vector<std::string> columns = {"input", task.peer_column(), "one-shot", "× " + task.peer()};
    if (has_crate) columns.insert(columns.end(), {"delaunator", "× delaunator"});
    begin_table(title(task.dimension, "one-shot " + task.name()), columns);
    for (const Row &row : rows) {
        Scenes all = row.input.scenes();
        if (all.empty()) continue;
        Ours one_shot(task.output, false);
        run(one_shot, hand(all, 0));
        Turns once, peer, crate;
        for (size_t turn = 1; turn <= turns; turn++) {
            Scenes scenes = hand(all, turn);
            Run ours = once.add(run(one_shot, scenes, 0));
            require_agreement(task, ours, peer.add(run(peer_of(task), scenes, 0)), row.input.ties);
            if (has_crate) require_as_many_triangles(ours, crate.add(run(delaunator, scenes, 0)), "delaunator");
        }
        std::vector<std::string> line = {row.input.label, peer.time(), once.time(),
                                         at_least(peer.over(once), row.peer_target)};
        if (has_crate) line.insert(line.end(), {crate.time(), at_least(crate.over(once), 1)});
        print_row(line);
    }
}

// Inputs on which most in-circle tests are ties, or nearly so.
void ties_table() {
    constexpr size_t count = 10000;
    begin_table("Diagrams, among ties", {"input", "CGAL", "delaunator", "our triangles", "× CGAL", "our cells"});
    for (const char *name : {"square grid", "turned square grid", "inscribed circle"}) {
        if (!is_wanted(counted(name, count))) continue;
        Scenes all = in_unit_box(name, count, 3 * hands);
        Turns once, cells, peer, crate;
        for (size_t turn = 0; turn < turns; turn++) {
            Scenes scenes = hand(all, turn);
            Run ours = once.add(run(Ours(Output::simplices, false), scenes, 0));
            require_agreement(triangles, ours, peer.add(run(cgal, scenes, 0)), Ties::some);
            crate.add(run(delaunator, scenes, 0));
            cells.add(run(Ours(Output::cells, false), scenes, 0));
        }
        print_row(
            {counted(name, count), peer.time(), crate.time(), once.time(), at_least(peer.over(once), 0), cells.time()});
    }
}

void carried_table(Task task, const std::vector<Row> &rows) {
    begin_table(title(task.dimension, "carried " + task.name()),
                {"stream", task.peer_column(), "one-shot", "carried", "× " + task.peer(), "× one-shot"});
    for (const Row &row : rows) {
        Scenes scenes = row.input.scenes();
        if (scenes.empty()) continue;
        Turns carried, once, peer;
        for (size_t turn = 0; turn < turns; turn++) {
            Run ours = carried.add(run(Ours(task.output, true), scenes));
            require(ours.found == once.add(run(Ours(task.output, false), scenes)).found,
                    "the same " + task.name() + " one-shot and carried");
            require_agreement(task, ours, peer.add(run(peer_of(task), scenes)), row.input.ties);
        }
        print_row({counted(row.input.label, scenes[0].frame.count()), peer.time(), once.time(), carried.time(),
                   at_least(peer.over(carried), row.peer_target), at_least(once.over(carried), row.one_shot_target)});
    }
}

// Every frame counts, and the times are means, since a trainer may lose in only a few frames. Each frame's time is the
// least of a few runs of the whole stream, so that a hiccup does not pass for such a frame.
void unrelated_frames() {
    const size_t frames = 50;
    begin_table("Diagrams, 50 unrelated frames", {"input", "one-shot", "trainer", "÷ one-shot"});
    for (Task task : {triangles, cells2}) {
        for (size_t count : {100, 1000, 10000}) {
            std::string label = counted(task.name() + " of square", count);
            if (!is_wanted(label)) continue;
            Scenes scenes = in_unit_box("square", count, frames);
            std::vector<double> once(frames, INFINITY), trained = once;
            for (size_t turn = 0; turn < turns; turn++) {
                Run plain = run(Ours(task.output, false), scenes, 0), ours = run(Ours(task.output, true), scenes, 0);
                require(plain.found == ours.found, "the same " + task.name() + " one-shot and by a trainer");
                for (size_t at = 0; at < frames; at++) {
                    once[at] = std::min(once[at], plain.times[at]);
                    trained[at] = std::min(trained[at], ours.times[at]);
                }
            }
            auto mean = [](const std::vector<double> &times) {
                return std::accumulate(times.begin(), times.end(), 0.0) / double(times.size());
            };
            print_row({label, figure(mean(once)), figure(mean(trained)), at_most(mean(trained) / mean(once), 1.1)});
        }
    }
}

// Large inputs get fewer frames and turns.
constexpr size_t large_turns = 3;
size_t large_frames(size_t dimension) { return dimension == 2 ? 5 : 2; }

// A target for each call, or 0: one-shot and carried simplices, then one-shot and carried cells.
using Targets = std::array<double, 4>;

void for_each_call(
    size_t dimension, const Targets &targets,
    const std::function<void(const std::string &label, Output output, bool carries, double target)> &row) {
    auto target = targets.begin();
    for (Output output : {Output::simplices, Output::cells}) {
        for (bool carries : {false, true}) {
            std::string label = (carries ? "carried " : "one-shot ") + Task{dimension, output}.name();
            if (is_wanted(label)) row(label, output, carries, *target);
            target++;
        }
    }
}

// From `count` points to ten times as many.
void growth(size_t dimension, size_t count, double ratio_target, const Targets &bytes) {
    begin_table(title(dimension, "growth of lloyd"),
                {"call", counted("at", count), counted("at", 10 * count), "ratio", "peak bytes a point"});
    Scenes small, large;
    for_each_call(dimension, bytes, [&](const std::string &label, Output output, bool carries, double bytes_target) {
        if (small.empty()) {
            small = lloyd(dimension, count, large_frames(dimension));
            large = lloyd(dimension, 10 * count, large_frames(dimension));
        }
        Turns few, many;
        for (size_t turn = 0; turn < large_turns; turn++) {
            few.add(run(Ours(output, carries), small));
            many.add(run(Ours(output, carries), large));
        }
        double megabytes = peak_megabytes([&] {
            Ours side(output, carries);
            Found found;
            for (const Scene &scene : large) side(scene, found);
        });
        print_row({label, few.time(), many.time(), at_most(many.over(few), ratio_target),
                   at_most(megabytes * 1e6 / double(10 * count), bytes_target)});
    });
}

void threads(size_t dimension, size_t count, const Targets &speed_ups) {
    begin_table(title(dimension, counted("two threads on lloyd", count)), {"call", "one thread", "two", "speed-up"});
    Scenes scenes;
    for_each_call(dimension, speed_ups, [&](const std::string &label, Output output, bool carries, double target) {
        if (scenes.empty()) scenes = lloyd(dimension, count, large_frames(dimension));
        Turns one, two;
        for (size_t turn = 0; turn < large_turns; turn++) {
            Run alone = one.add(run(Ours(output, carries, 1), scenes));
            require(alone.found == two.add(run(Ours(output, carries, 2), scenes)).found,
                    "the same " + label + " on one thread and on two");
        }
        print_row({label, one.time(), two.time(), at_least(one.over(two), target)});
    });
}

void tables_in_2d() {
    for (auto [task, target] : {std::pair(triangles, 2.0), std::pair(cells2, 1.2)}) {
        one_shot_table(task, {{uniform("square", 1000), target},
                              {uniform("square", 10000), target},
                              {uniform("square", 100000), target},
                              {uniform("square", 1000000), target},
                              {cloud("lidar_autzen", 2, Ties::some), target}});
    }
    ties_table();
    carried_table(triangles, {{relaxing(2), 12},
                              {in_walls("liquid2_step1", 2), 15},
                              {in_walls("liquid2_step10", 2), 12},
                              {in_walls("peptide_water", 2), 8}});
    carried_table(cells2, {{relaxing(2), 5},
                           {in_periods("liquid2_step1", 2), 5},
                           {in_periods("liquid2_step10", 2), 5},
                           {in_walls("pedestrians", 2), 0, 2},
                           {in_walls("fish", 2), 0, 2},
                           {with_weights("liquid2_step1"), 0, 3},
                           {with_weights("liquid2_step10"), 0, 3}});
    unrelated_frames();
    growth(2, 100000, 2, {400, 400, 400, 400});
    threads(2, 100000, {});
}

void tables_in_3d() {
    one_shot_table(tetrahedra, {{uniform("cube", 1000), 2},
                                {uniform("cube", 200000), 2},
                                {in_walls("adk_protein", 3), 2},
                                {cloud("stars", 3, Ties::none), 2},
                                {cloud("lidar_autzen", 3, Ties::some), 2},
                                {crystal("cubic grid", 4096), 1.5},
                                {crystal("fcc", 4000), 1.5}});
    one_shot_table(cells3, {{in_periods("liquid3_step1", 3), 3},
                            {in_periods("liquid3_step10", 3), 3},
                            {in_periods("peptide_water", 3), 3},
                            {in_periods("trpzip_octahedron", 3), 3},
                            {cloud("stars", 3, Ties::none), 20}});
    carried_table(tetrahedra, {{relaxing(3), 15},
                               {in_walls("peptide_water", 3), 7},
                               {in_walls("adk_protein", 3), 0, 0.9},
                               {in_walls("trpzip_octahedron", 3), 0, 0.9}});
    carried_table(cells3, {{in_periods("liquid3_step1", 3), 20},
                           {in_periods("liquid3_step10", 3), 10},
                           {in_periods("peptide_water", 3), 20},
                           {in_periods("trpzip_octahedron", 3), 0, 0.9},
                           {in_walls("adk_protein", 3), 0, 0.9}});
    growth(3, 200000, 1.5, {400, 0, 0, 1200});
    threads(3, 200000, {0, 0, 0, 1.5});
}

}  // namespace

void diagram_tables() {
    tables_in_2d();
    tables_in_3d();
}
