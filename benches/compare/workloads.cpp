#include "workloads.hpp"

#include "../../c_examples/reader/point_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <map>
#include <memory>
#include <numeric>
#include <random>
#include <sstream>
#include <tuple>

namespace {

using Point = std::array<double, 3>;

struct Source {
    size_t n;
    std::mt19937_64 bits{1};
    std::normal_distribution<double> normal;
    std::vector<size_t> ranks;
    std::vector<Point> homes, headings;
    size_t frame = 0;

    explicit Source(size_t count) : n(count), ranks(count) {
        std::iota(ranks.begin(), ranks.end(), 0);
        std::shuffle(ranks.begin(), ranks.end(), bits);
    }
    double u() { return double(bits() >> 11) * 0x1p-53; }
    double g() { return normal(bits); }
    double along(size_t i, double jitter = 4) { return (double(ranks[i]) + jitter * u()) / double(n); }
    static Point polar(double turns, double radius, double z = 0) {
        return {radius * std::cos(2 * M_PI * turns), radius * std::sin(2 * M_PI * turns), z};
    }
    Point disc(double radius = 1) { return polar(u(), radius * std::sqrt(u())); }
    Point sphere(double radius = 1) {
        double z = 2 * u() - 1;
        return polar(u(), radius * std::sqrt(1 - z * z), radius * z);
    }
    Point ball() { return sphere(std::cbrt(u())); }
    // The papers' fixed upper chain, and one point that closes the hull from below.
    Point chain(size_t i, size_t edges = 0) {
        if (!edges) edges = n / 2;
        double x = 2 * double(i) / double(edges) - 1;
        return i <= edges ? Point{x, 1 - x * x, 0} : Point{0, -2, 0};
    }
    Point under_edge(size_t edge) {
        Point a = chain(edge), b = chain(edge + 1);
        return {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2 - 1 / double(n * n), 0};
    }
    Point drifted(size_t i, double speed) {
        if (i == homes.size()) homes.push_back(sphere()), headings.push_back(sphere());
        Point p = homes[i];
        for (int axis = 0; axis < 3; axis++) p[axis] += speed * double(frame) * headings[i][axis];
        return p;
    }
    Point swarm(size_t i, bool in_space) {
        if (i == homes.size()) homes.push_back(in_space ? ball() : disc());
        return {homes[i][0] + 0.01 * g(), homes[i][1] + 0.01 * g(), in_space ? homes[i][2] + 0.01 * g() : 0};
    }
};

Point stretched_and_turned(Point p, double stretch) {
    return {0.8 * stretch * p[0] - 0.6 * p[1], 0.6 * stretch * p[0] + 0.8 * p[1], p[2]};
}

// A turn that leaves no axis and no plane of two axes in place.
Point turned(Point p) {
    p = stretched_and_turned(p, 1);
    p = {p[0], p[1] * std::cos(1.0) - p[2] * std::sin(1.0), p[1] * std::sin(1.0) + p[2] * std::cos(1.0)};
    return {p[0] * std::cos(0.4) + p[2] * std::sin(0.4), p[1], p[2] * std::cos(0.4) - p[0] * std::sin(0.4)};
}

// Point i of a grid with `side` points each way.
Point on_grid(size_t i, double side) {
    size_t whole = size_t(std::lround(side));
    return {double(i % whole), double(i / whole % whole), double(i / whole / whole)};
}

// Atom i of a face-centred cubic crystal of `count` atoms, which has four in each cube. The spacing is copper's.
Point in_fcc_crystal(size_t i, size_t count) {
    Point p = on_grid(i / 4, std::cbrt(count / 4));
    for (size_t axis = 0; axis < 3; axis++) p[axis] = 3.615 * (p[axis] + (i % 4 == 3 || i % 4 == axis ? 0 : 0.5));
    return p;
}

#define SHAPE(name, dimension, ...)                                                                        \
    {                                                                                                      \
        name, {                                                                                            \
            dimension, []([[maybe_unused]] Source &s, [[maybe_unused]] size_t i) -> Point { __VA_ARGS__; } \
        }                                                                                                  \
    }

const std::map<std::string, std::pair<size_t, Point (*)(Source &, size_t)>> shapes = {
    SHAPE("square", 2, return {s.u(), s.u(), 0}),
    SHAPE("disc", 2, return s.disc()),
    SHAPE("gauss", 2, return {s.g(), s.g(), 0}),
    SHAPE("swarm", 2, return s.swarm(i, false)),
    SHAPE("swarm turned", 2, Point p = stretched_and_turned(s.swarm(i, false), 100);
          return {p[0] + 1e6, p[1] - 3e6, 0}),
    SHAPE("outline", 2, return s.polar(s.along(i), 1 + 0.001 * s.g())),
    SHAPE("ring", 2, return s.polar(s.along(i), 1)),
    SHAPE("ring, jitter 8", 2, return s.polar(s.along(i, 8), 1)),
    SHAPE("ring, jitter 16", 2, return s.polar(s.along(i, 16), 1)),
    SHAPE("ring, jitter 64", 2, return s.polar(s.along(i, 64), 1)),
    SHAPE("ring, jitter 512", 2, return s.polar(s.along(i, 512), 1)),
    SHAPE("crown", 2, return s.ranks[i] % 2 ? s.polar(double(s.ranks[i]) / double(s.n), 1) : s.disc(0.5)),
    SHAPE("circle", 2, return s.polar(s.u(), 1)),
    SHAPE("easy witnesses", 2, return i <= s.n / 2 + 1 ? s.chain(i) : Point{s.u() - 0.5, -0.5, 0}),
    SHAPE("hard witnesses", 2, return i <= s.n / 2 + 1 ? s.chain(i) : s.under_edge(s.bits() % (s.n / 2))),
    SHAPE("two modes", 2, return i + 1 == s.n ? Point{0, s.u() < 0.5 ? 9 : -0.5, 0} : s.chain(i, s.n - 3)),
    SHAPE("tradeoff", 2, double t = s.along(i); return {t, 1 - t + 0.01 * s.g(), 0}),
    SHAPE("front", 2, double t = s.along(i); return {t, 1 - t, 0}),
    SHAPE("cube", 3, return {s.u(), s.u(), s.u()}),
    SHAPE("ball", 3, return s.ball()),
    SHAPE("sphere", 3, return s.sphere()),
    SHAPE("swarm3", 3, return s.swarm(i, true)),
    SHAPE("globe", 3, Point p = s.drifted(i, 0.0005); double r = std::hypot(p[0], p[1], p[2]);
          return {p[0] / r, p[1] / r, p[2] / r}),
    SHAPE("periodic box", 3, Point p = s.drifted(i, 0.0003); for (double &x
                                                                  : p) x = 100 * x - std::floor(100 * x);
          return p),
    SHAPE("grid", 3, return {double(i % 100), double(i / 100 % 100), double(i / 10000)}),
    SHAPE("cubic grid", 3, return on_grid(i, std::cbrt(s.n))),
    SHAPE("fcc", 3, return in_fcc_crystal(i, s.n)),
    SHAPE("cylinder", 3, return s.polar(s.u(), 1, double(i % 2))),
    SHAPE("cone", 3, return i ? s.polar(s.u(), 1) : Point{0, 0, 1}),
    SHAPE("helix", 3, double t = 6 * s.u() - 3; return {std::cos(t), std::sin(t), t}),
    SHAPE("needle", 3, return stretched_and_turned(s.sphere(), 1000)),
    // These three lie in the unit square.
    SHAPE("square grid", 2, Point p = on_grid(i, std::sqrt(s.n)); return {p[0] / std::sqrt(s.n), p[1] / std::sqrt(s.n), 0}),
    SHAPE("turned square grid", 2, Point p = on_grid(i, std::sqrt(s.n)); double side = 1.5 * std::sqrt(s.n);
          return {(0.8 * p[0] - 0.6 * p[1]) / side + 0.45, (0.6 * p[0] + 0.8 * p[1]) / side, 0}),
    SHAPE("inscribed circle", 2, Point p = s.polar(s.u(), 0.5); return {p[0] + 0.5, p[1] + 0.5, 0}),
    SHAPE("turned plane", 3, return turned({s.u(), s.u(), 0})),
    SHAPE("turned flat grid", 3, return turned(on_grid(i, std::sqrt(s.n)))),
    SHAPE("turned grid", 3, return turned(on_grid(i, std::cbrt(s.n)))),
    SHAPE("sum of 1", 3, Point p = {s.u(), s.u(), s.u()}; double sum = p[0] + p[1] + p[2];
          return {p[0] / sum, p[1] / sum, p[2] / sum}),
    SHAPE("exactly flat", 3, double x = std::round(1e6 * s.u()), y = std::round(1e6 * s.u());
          return {x, y, 2 * x - 3 * y}),
    SHAPE("turned circle", 3, return turned(s.polar(s.u(), 1))),
    SHAPE("turned needle", 3, Point p = s.sphere(); return turned({p[0], 1e-9 * p[1], 1e-9 * p[2]})),
    SHAPE("height map", 3, Point p = on_grid(i, std::sqrt(s.n)); double step = 50 / (std::sqrt(s.n) - 1);
          double x = p[0] * step - 25, y = p[1] * step - 25; return {x, y, std::exp(-x *x - y * y)}),
};

std::string in_data_folder(const std::string &path) {
    const char *folder = std::getenv("HULLWRIGHT_DATA");
    return std::string(folder ? folder : "data") + "/" + path;
}

std::vector<Frame> missing(const std::string &path) {
    std::fprintf(stderr, "skipping a row: set HULLWRIGHT_DATA to the folder that holds %s\n", path.c_str());
    return {};
}

// Takes the first `dimension` columns of each frame, and frees the file.
std::vector<Frame> frames_of(point_file &file, size_t dimension) {
    std::vector<Frame> frames(file.frames, Frame{dimension, {}});
    for (size_t i = 0; i < file.frames * file.count; i++) {
        const double *point = file.values + i * file.dimension;
        auto &values = frames[i / file.count].values;
        values.insert(values.end(), point, point + dimension);
    }
    point_file_free(&file);
    return frames;
}

}  // namespace

Stream generated(const std::string &name, size_t count) {
    return [source = std::make_shared<Source>(count), shape = shapes.at(name)] {
        Frame frame{shape.first, {}};
        frame.values.reserve(source->n * frame.dimension);
        for (size_t i = 0; i < source->n; i++) {
            Point point = shape.second(*source, i);
            frame.values.insert(frame.values.end(), point.begin(), point.begin() + long(frame.dimension));
        }
        source->frame++;
        return frame;
    };
}

std::vector<Frame> recorded(const std::string &path, size_t dimension) {
    point_file file;
    return point_file_read(in_data_folder(path).c_str(), &file) ? frames_of(file, dimension) : missing(path);
}

std::vector<Frame> recorded_table(const std::string &name) {
    std::string path = "tables/" + name;
    std::ifstream input(in_data_folder(path), std::ios::binary);
    if (name.find(".npy") != std::string::npos) {
        std::vector<unsigned char> bytes(std::istreambuf_iterator<char>(input), {});
        point_file file{};
        if (!point_npy_parse_table(bytes.data(), bytes.size(), &file)) return frames_of(file, file.dimension);
        point_file_free(&file);
        return missing(path);
    }
    Frame frame;
    size_t rows = 0;
    for (std::string line; std::getline(input, line); rows++) {
        std::istringstream fields(line);
        frame.values.insert(frame.values.end(), std::istream_iterator<double>(fields), {});
    }
    if (frame.values.empty()) return missing(path);
    frame.dimension = frame.values.size() / rows;
    return {frame};
}

std::vector<Frame> grouped(const std::string &name, size_t dimension) {
    std::vector<Frame> all = recorded("groups/" + name + ".points.npy", dimension), groups;
    if (all.empty()) return groups;
    // The offsets are 64-bit integers, after a header that ends with a line.
    std::ifstream file(in_data_folder("groups/" + name + ".offsets.npy"), std::ios::binary);
    file.ignore(10).ignore(1 << 16, '\n');
    auto at = [&](int64_t offset) { return all[0].values.begin() + offset * long(dimension); };
    for (int64_t start = 0, end; file.read(reinterpret_cast<char *>(&end), sizeof end); start = end)
        if (end > start) groups.push_back({dimension, {at(start), at(end)}});
    return groups;
}

std::vector<Frame> dance(const std::string &mesh, size_t dimension) {
    std::vector<Frame> still = recorded(mesh, 3), frames;
    if (still.empty()) return frames;
    const std::vector<double> &values = still[0].values;
    Point low = {INFINITY, INFINITY, INFINITY}, high = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < values.size(); i++)
        low[i % 3] = std::min(low[i % 3], values[i]), high[i % 3] = std::max(high[i % 3], values[i]);
    double width = std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]});
    auto turn = [](double &a, double &b, double angle) {
        std::tie(a, b) =
            std::pair(a * std::cos(angle) - b * std::sin(angle), a * std::sin(angle) + b * std::cos(angle));
    };
    for (int t = 0; t < 64; t++) {
        Frame &frame = frames.emplace_back(Frame{dimension, {}});
        for (size_t i = 0; i < values.size(); i += 3) {
            Point p;
            for (size_t axis = 0; axis < 3; axis++) p[axis] = (2 * values[i + axis] - low[axis] - high[axis]) / width;
            turn(p[2], p[0], 0.3 * p[1] * std::sin(t / 10.0));
            turn(p[1], p[2], t * M_PI / 90);
            p[0] += 0.05 * t;
            frame.values.insert(frame.values.end(), p.begin(), p.begin() + long(dimension));
        }
    }
    return frames;
}

std::vector<Frame> take(Stream &stream, size_t frames) {
    std::vector<Frame> taken(frames);
    std::generate(taken.begin(), taken.end(), std::ref(stream));
    return taken;
}
