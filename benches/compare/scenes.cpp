#include "scenes.hpp"

#include <cmath>
#include <random>

namespace {

using Corner = std::array<double, 3>;

Scene in_box(Frame frame, const Box &box) {
    std::shared_ptr<hw_domain> domain(hw_domain_new(), hw_domain_free);
    const auto &[a, b, c] = box.vectors;
    if (b[0] == 0 && c[0] == 0 && c[1] == 0) {
        Corner high = {box.low[0] + a[0], box.low[1] + b[1], box.low[2] + c[2]};
        uint32_t periodic_axes = box.is_periodic ? (1u << frame.dimension) - 1 : 0;
        check(hw_domain_set_box(domain.get(), frame.dimension, box.low.data(), high.data(), periodic_axes));
    } else {
        std::vector<double> rows;
        for (size_t k = 0; k < frame.dimension; k++)
            std::copy_n(box.vectors[k].begin(), frame.dimension, std::back_inserter(rows));
        check(hw_domain_set_lattice(domain.get(), frame.dimension, rows.data()));
    }
    return {std::move(frame), domain, box, {}};
}

constexpr Box unit_box = {{0, 0, 0}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, false};

}  // namespace

Scenes in_unit_box(const std::string &name, size_t count, size_t frames) {
    Stream stream = generated(name, count);
    Scenes scenes;
    while (frames--) scenes.push_back(in_box(stream(), unit_box));
    return scenes;
}

Scenes lloyd(size_t dimension, size_t count, size_t timed_frames) {
    const size_t first_timed = 20;
    Scene scene = in_unit_box(dimension == 2 ? "square" : "cube", count, 1)[0];
    auto trainer = own(hw_trainer_new(nullptr), hw_trainer_free);
    auto cells = own(hw_cells_new(), hw_cells_free);
    auto voronoi = dimension == 2 ? hw_trainer_voronoi2 : hw_trainer_voronoi3;
    Scenes scenes;
    for (size_t iteration = 1; iteration < first_timed + timed_frames; iteration++) {
        hw_points points = view(scene.frame);
        const double *centroids;
        check(voronoi(trainer.get(), &points, nullptr, scene.domain.get(), cells.get()));
        check(hw_cells_centroids(cells.get(), &centroids, &count));
        std::copy_n(centroids, dimension * count, scene.frame.values.begin());
        if (iteration + untimed_frames >= first_timed) scenes.push_back(scene);
    }
    return scenes;
}

Scenes in_bounding_box(const std::vector<Frame> &frames) {
    if (frames.empty()) return {};
    const size_t dimension = frames[0].dimension;
    Box box = unit_box;
    for (size_t axis = 0; axis < dimension; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (const Frame &frame : frames) {
            // fmin and fmax pass over NaN.
            for (size_t at = axis; at < frame.values.size(); at += dimension) {
                low = std::fmin(low, frame.values[at]);
                high = std::fmax(high, frame.values[at]);
            }
        }
        // voro++ drops a point that lies on an upper wall.
        double margin = dimension == 3 ? 1e-3 * (high - low) : 0;
        box.low[axis] = low - margin;
        box.vectors[axis][axis] = high - low + 2 * margin;
    }
    Scenes scenes;
    for (const Frame &frame : frames) scenes.push_back(in_box(frame, box));
    return scenes;
}

Scenes walled(const std::string &recording, size_t dimension) {
    return in_bounding_box(recorded("sequences/" + recording + ".npy", dimension));
}

Scenes periodic(const std::string &recording, size_t dimension) {
    std::vector<Frame> frames = recorded("sequences/" + recording + ".npy", dimension);
    std::vector<Frame> boxes = recorded("sequences/" + recording + ".box.npy", dimension);
    Scenes scenes;
    for (size_t at = 0; at < std::min(frames.size(), boxes.size()); at++) {
        Box box = unit_box;
        box.is_periodic = true;
        for (size_t k = 0; k < dimension; k++) box.vectors[k] = boxes[at].point(k);
        require(box.vectors[0][1] == 0 && box.vectors[0][2] == 0 && box.vectors[1][2] == 0,
                "a box whose matrix is lower triangular");
        scenes.push_back(in_box(frames[at], box));
    }
    return scenes;
}

Scenes weighted(Scenes scenes) {
    for (Scene &scene : scenes) {
        // One seed gives each point the same radius in every frame.
        std::mt19937_64 bits(1);
        std::uniform_real_distribution<double> radius(0.4, 0.6);
        scene.weights.resize(scene.frame.count());
        for (double &weight : scene.weights) weight = std::pow(radius(bits), 2);
    }
    return scenes;
}

Scenes mirrored(const std::string &cloud, size_t dimension) {
    Scenes scenes;
    for (Frame frame : recorded("clouds/" + cloud + ".npy", dimension)) {
        // Mirroring in the diagonal and in the y axis by turns visits all eight.
        for (int image = 0; image < 8; image++) {
            scenes.push_back(in_bounding_box({frame})[0]);
            for (size_t row = 0; row < frame.count(); row++) {
                double *point = &frame.values[row * dimension];
                if (image % 2)
                    point[0] = -point[0];
                else
                    std::swap(point[0], point[1]);
            }
        }
    }
    return scenes;
}

Frame present_rows(const Frame &frame) {
    Frame present{frame.dimension, {}};
    for (size_t row = 0; row < frame.count(); row++) {
        Corner point = frame.point(row);
        if (std::none_of(point.begin(), point.end(), [](double value) { return std::isnan(value); }))
            std::copy_n(point.begin(), frame.dimension, std::back_inserter(present.values));
    }
    return present;
}
