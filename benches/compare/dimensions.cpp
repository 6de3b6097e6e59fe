// Hulls, lower hulls, Delaunay triangulations and halfspace intersections in four or more dimensions, beside Qhull.
#include "measure.hpp"
#include "qhull.hpp"
#include "tables.hpp"
#include "wide_workloads.hpp"

#include <libqhull_r/qhull_ra.h>

#include <cmath>

namespace {

// One side's run on one input. The time is infinite if Qhull stopped with an error.
struct Outcome {
    double seconds = 0;
    // A number that sums up the result, on which both sides must agree.
    double answer = 0;
};

// The handles that our side reuses from run to run.
struct Handles {
    Owned<hw_polytope_nd> polytope = own(hw_polytope_nd_new(), hw_polytope_nd_free);
    Owned<hw_tessellation> mesh = own(hw_tessellation_new(), hw_tessellation_free);
};

hw_table table_of(const Frame &frame) {
    ptrdiff_t row_bytes = ptrdiff_t(frame.dimension * sizeof(double));
    return {frame.values.data(), frame.count(), frame.dimension, row_bytes, sizeof(double), HW_F64};
}

Outcome qhull_outcome(const Frame &rows, size_t hull_dimension, const std::string &options,
                      const std::function<double(const qhT &)> &answer) {
    Outcome outcome;
    std::string command = "qhull " + options + (hull_dimension >= 5 ? " Qt Qx" : " Qt");
    outcome.seconds = run_qhull(rows, command, [&](const qhT &state) { outcome.answer = answer(state); });
    return outcome;
}

Outcome our_hull(const Frame &points, Handles &handles) {
    hw_table table = table_of(points);
    double volume = 0;
    double taken = seconds([&] {
        check(hw_hull(&table, nullptr, handles.polytope.get()));
        check(hw_polytope_nd_volume(handles.polytope.get(), &volume));
    });
    return {taken, volume};
}

Outcome qhull_hull(const Frame &points) {
    return qhull_outcome(points, points.dimension, "FA", [](const qhT &hull) { return hull.totvol; });
}

Outcome our_lower_hull(const Frame &amounts, Handles &handles) {
    hw_table table = table_of(amounts);
    Outcome outcome{seconds([&] { check(hw_lower_hull(&table, true, nullptr, handles.mesh.get())); })};
    std::vector<double> heights(amounts.count());
    check(hw_tessellation_heights(handles.mesh.get(), &table, heights.data()));
    for (double height : heights) outcome.answer += height;
    return outcome;
}

double height_above_lower_facets(const qhT &hull, const double *point) {
    double least = INFINITY;
    for (facetT *facet = hull.facet_list; facet && facet->next; facet = facet->next) {
        double upward = facet->normal[hull.hull_dim - 1], distance = facet->offset;
        // A vertical facet may lean a little either way, by rounding.
        if (upward > -1e-6) continue;
        for (int axis = 0; axis < hull.hull_dim; axis++) distance += facet->normal[axis] * point[axis];
        least = std::min(least, distance / upward);
    }
    return least;
}

Outcome qhull_lower_hull(const Frame &amounts) {
    Frame fractions = fractions_of(amounts);
    return qhull_outcome(fractions, fractions.dimension, "", [&](const qhT &hull) {
        double sum = 0;
        for (size_t row = 0; row < fractions.count(); row++) sum += height_above_lower_facets(hull, fractions.row(row));
        return sum;
    });
}

Outcome our_delaunay(const Frame &points, Handles &handles) {
    hw_table table = table_of(points);
    double taken = seconds([&] { check(hw_delaunay(&table, nullptr, handles.mesh.get())); });
    return {taken, double(hw_tessellation_simplex_count(handles.mesh.get()))};
}

Outcome qhull_delaunay(const Frame &points) {
    return qhull_outcome(points, points.dimension + 1, "d Qbb", [](const qhT &lifted) { return lifted.num_good; });
}

Outcome our_intersection(const Frame &planes, Handles &handles) {
    hw_table table = table_of(planes);
    auto is_used = std::make_unique<bool[]>(planes.count());
    hw_polytope_nd *body = handles.polytope.get();
    double taken = seconds([&] { check(hw_polytope_nd_from_halfspaces(&table, nullptr, body, is_used.get())); });
    return {taken, double(hw_polytope_nd_vertex_count(body))};
}

// Qhull is told that the origin is inside.
Outcome qhull_intersection(const Frame &planes) {
    return qhull_outcome(planes, planes.dimension - 1, "H0", [](const qhT &dual) { return dual.num_facets; });
}

struct Job {
    const char *answer_name;
    Outcome (*ours)(const Frame &, Handles &);
    Outcome (*qhull)(const Frame &);
};

const Job hull_job{"volume", our_hull, qhull_hull};
const Job lower_hull_job{"sum of energies above the hull", our_lower_hull, qhull_lower_hull};
const Job delaunay_job{"number of simplices", our_delaunay, qhull_delaunay};
const Job intersection_job{"number of corners", our_intersection, qhull_intersection};

using Inputs = std::vector<Frame>;

struct Row {
    std::string label;
    double target;
    std::function<Inputs()> inputs;
    const Job *job = &hull_job;
};

Row cloud_row(const std::string &shape, size_t count, size_t dimension) {
    std::string label = std::to_string(dimension) + "D " + counted(shape, count);
    return {label, 0, [=] { return Inputs{cloud(shape, count, dimension)}; }};
}

// Rows whose target is for their geometric mean.
struct Clouds {
    size_t dimension;
    double target;
    // Qhull takes tens of milliseconds at the smaller size, and about a second at the larger.
    std::array<size_t, 2> cube, gauss, sphere;

    std::vector<Row> rows() const {
        std::vector<Row> all;
        for (auto [shape, counts] : {std::pair("cube", cube), {"gauss", gauss}, {"sphere", sphere}}) {
            for (size_t count : counts) all.push_back(cloud_row(shape, count, dimension));
        }
        return all;
    }
};

const Clouds all_clouds[] = {{4, 4, {20000, 1000000}, {50000, 1000000}, {2000, 30000}},
                             {5, 8, {1000, 50000}, {5000, 300000}, {500, 6000}},
                             {6, 10, {200, 3000}, {300, 20000}, {150, 1200}},
                             {8, 6, {40, 120}, {40, 150}, {40, 100}}};

const Row other_rows[] = {
    {"8D wine", 10, [] { return recorded_table("wine.txt"); }},
    {"5D chelsea_rgbxy", 8, [] { return recorded_table("chelsea_rgbxy.npy"); }},
    {"grid 3^4", 4, [] { return Inputs{integer_grid(3, 4)}; }},
    {"grid 3^5", 4, [] { return Inputs{integer_grid(3, 5)}; }},
    {"grid 3^6", 4, [] { return Inputs{integer_grid(3, 6)}; }},
    {"grid 2^8", 4, [] { return Inputs{integer_grid(2, 8)}; }},
    {"6D grasps on a sphere", 4, [] { return grasps(Grasped::sphere); }},
    {"lower hull of Fe-Li-O-P", 2, [] { return recorded_table("phase_Fe-Li-O-P.txt"); }, &lower_hull_job},
    {"lower hull of Cl-Mn-Na-O-Y", 2, [] { return recorded_table("phase_Cl-Mn-Na-O-Y.txt"); }, &lower_hull_job},
    {"6D panda_twists", 1, [] { return recorded_table("panda_twists.npy"); }},
    {"turned grid 3^5", 1, [] { return Inputs{stretched_and_turned(integer_grid(3, 5), 1)}; }},
    {"6D grasps on a box", 1, [] { return grasps(Grasped::box); }},
    {"5D gauss 300,000, stretched and turned", 0,
     [] { return Inputs{stretched_and_turned(cloud("gauss", 300000, 5), 100)}; }},
    {"5D gauss 300,000, far from the origin", 0, [] { return Inputs{moved(cloud("gauss", 300000, 5), 1e6)}; }},
    {"Delaunay of 4D cube 5,000", 0, [] { return Inputs{cloud("cube", 5000, 4)}; }, &delaunay_job},
    {"Delaunay of 5D cube 1,000", 0, [] { return Inputs{cloud("cube", 1000, 5)}; }, &delaunay_job},
    {"5D halfspaces 2,000", 0, [] { return Inputs{tangent_planes(2000, 5)}; }, &intersection_job}};

struct Times {
    double ours = 0, qhull = 0;
};

// Median times, with the two sides taking turns. Quick inputs get more turns, since they are noisier.
Times take_turns(const Row &row, const Frame &input, double seconds_to_spend) {
    Handles handles;
    std::vector<double> our_times, qhull_times;
    for (double spent = 0; our_times.size() < 3 || spent < seconds_to_spend;) {
        Outcome ours = row.job->ours(input, handles), theirs = row.job->qhull(input);
        if (std::isinf(theirs.seconds)) return {ours.seconds, theirs.seconds};
        require(std::abs(ours.answer - theirs.answer) <= 1e-8 * ours.answer,
                std::string("the same ") + row.job->answer_name + " as Qhull for " + row.label);
        our_times.push_back(ours.seconds);
        qhull_times.push_back(theirs.seconds);
        spent += ours.seconds + theirs.seconds;
    }
    return {median(our_times), median(qhull_times)};
}

// Prints the totals over the inputs that Qhull can solve. Returns our lead, or NaN if the row was skipped.
double speed_row(const Row &row) {
    Inputs inputs = is_wanted(row.label) ? row.inputs() : Inputs{};
    if (inputs.empty()) return NAN;
    Times total;
    size_t failures = 0;
    for (const Frame &input : inputs) {
        Times times = take_turns(row, input, 1 / double(inputs.size()));
        if (std::isinf(times.qhull)) {
            failures++;
            continue;
        }
        total.ours += times.ours;
        total.qhull += times.qhull;
    }
    double lead = total.qhull / total.ours;
    print_row({row.label, figure(total.ours * 1e3), figure(total.qhull * 1e3), at_least(lead, row.target),
               counted("", failures) + " of " + counted("", inputs.size())});
    return lead;
}

void speed() {
    begin_table("Speed in any dimension", {"input", "Hullwright, ms", "Qhull, ms", "× Qhull", "Qhull's failures"});
    for (const Clouds &clouds : all_clouds) {
        std::vector<Row> rows = clouds.rows();
        double product = 1;
        for (const Row &row : rows) product *= speed_row(row);
        if (std::isnan(product)) continue;
        double mean = std::pow(product, 1 / double(rows.size()));
        print_row({std::to_string(clouds.dimension) + "D, geometric mean", "", "", at_least(mean, clouds.target), ""});
    }
    for (const Row &row : other_rows) speed_row(row);
}

// Of several inputs, the largest peak counts.
void memory_row(const Row &row) {
    if (!is_wanted(row.label)) return;
    double our_peak = 0, qhull_peak = 0;
    for (const Frame &input : row.inputs()) {
        Outcome theirs;
        double peak = peak_megabytes([&] { theirs = row.job->qhull(input); });
        if (std::isinf(theirs.seconds)) continue;
        qhull_peak = std::max(qhull_peak, peak);
        Handles handles;
        our_peak = std::max(our_peak, peak_megabytes([&] { row.job->ours(input, handles); }));
    }
    // The kernel counts resident pages in batches, which is too coarse for less than a megabyte.
    if (std::max(our_peak, qhull_peak) < 1) return;
    print_row({row.label, figure(our_peak), figure(qhull_peak), at_most(our_peak / qhull_peak, 1)});
}

void memory() {
    begin_table("Peak memory in any dimension", {"input", "Hullwright, MB", "Qhull, MB", "÷ Qhull"});
    for (const Clouds &clouds : all_clouds) {
        for (const Row &row : clouds.rows()) memory_row(row);
    }
    for (const Row &row : other_rows) memory_row(row);
}

}  // namespace

void dimension_tables() {
    speed();
    memory();
}
