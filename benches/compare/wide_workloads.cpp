#include "wide_workloads.hpp"

#include <cmath>
#include <numeric>
#include <random>
#include <tuple>

namespace {

using Vector = std::array<double, 3>;

Vector cross(const Vector &a, const Vector &b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

void normalize(double *first, double *last) {
    double length = std::sqrt(std::inner_product(first, last, first, 0.0));
    for (; first != last; first++) *first /= length;
}

struct Contact {
    Vector place, inward;
};

Contact random_contact(Grasped object, std::mt19937_64 &bits) {
    Contact contact{};
    if (object == Grasped::sphere) {
        std::normal_distribution<double> normal;
        for (double &value : contact.place) value = normal(bits);
        normalize(contact.place.data(), contact.place.data() + 3);
        contact.inward = {-contact.place[0], -contact.place[1], -contact.place[2]};
        return contact;
    }
    constexpr Vector half_sides = {1, 0.7, 0.4};
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (size_t axis = 0; axis < 3; axis++) contact.place[axis] = half_sides[axis] * uniform(bits);
    size_t axis = bits() % 3;
    contact.place[axis] = std::copysign(half_sides[axis], contact.place[axis]);
    contact.inward[axis] = -std::copysign(1, contact.place[axis]);
    return contact;
}

void add_friction_cone(const Contact &contact, Frame &wrenches) {
    constexpr double friction = 0.5;
    Vector across = cross(contact.inward, std::abs(contact.inward[0]) < 0.9 ? Vector{1, 0, 0} : Vector{0, 1, 0});
    normalize(across.data(), across.data() + 3);
    Vector along = cross(contact.inward, across);
    for (int edge = 0; edge < 8; edge++) {
        double c = friction * std::cos(edge * M_PI / 4), s = friction * std::sin(edge * M_PI / 4);
        Vector force;
        for (size_t axis = 0; axis < 3; axis++) force[axis] = contact.inward[axis] + c * across[axis] + s * along[axis];
        for (const Vector &part : {force, cross(contact.place, force)})
            wrenches.values.insert(wrenches.values.end(), part.begin(), part.end());
    }
}

}  // namespace

Frame cloud(const std::string &shape, size_t count, size_t dimension) {
    std::mt19937_64 bits{1};
    std::uniform_real_distribution<double> uniform;
    std::normal_distribution<double> normal;
    Frame frame{dimension, std::vector<double>(count * dimension)};
    bool is_cube = shape == "cube";
    for (double &value : frame.values) value = is_cube ? uniform(bits) : normal(bits);
    if (shape != "sphere") return frame;
    for (size_t row = 0; row < count; row++) normalize(frame.row(row), frame.row(row) + dimension);
    return frame;
}

Frame integer_grid(size_t side, size_t dimension) {
    Frame frame{dimension, {}};
    size_t count = size_t(std::lround(std::pow(side, dimension)));
    for (size_t row = 0; row < count; row++) {
        for (size_t axis = 0, rest = row; axis < dimension; axis++, rest /= side)
            frame.values.push_back(double(rest % side));
    }
    return frame;
}

Frame stretched_and_turned(Frame frame, double stretch) {
    for (size_t row = 0; row < frame.count(); row++) frame.row(row)[0] *= stretch;
    for (size_t first = 0; first < frame.dimension; first++) {
        for (size_t second = first + 1; second < frame.dimension; second++) {
            double angle = double(1 + first + 3 * second), c = std::cos(angle), s = std::sin(angle);
            for (size_t row = 0; row < frame.count(); row++) {
                double &a = frame.row(row)[first], &b = frame.row(row)[second];
                std::tie(a, b) = std::pair(c * a - s * b, s * a + c * b);
            }
        }
    }
    return frame;
}

Frame moved(Frame frame, double distance) {
    for (double &value : frame.values) value += distance;
    return frame;
}

Frame tangent_planes(size_t count, size_t dimension) {
    Frame normals = cloud("sphere", count, dimension), planes{dimension + 1, {}};
    for (size_t row = 0; row < count; row++) {
        planes.values.insert(planes.values.end(), normals.row(row), normals.row(row) + dimension);
        planes.values.push_back(-1);
    }
    return planes;
}

std::vector<Frame> grasps(Grasped object) {
    std::mt19937_64 bits{1};
    std::vector<Frame> all;
    for (size_t contacts = 4; contacts <= 10; contacts++) {
        for (int repeat = 0; repeat < 4; repeat++) {
            Frame &wrenches = all.emplace_back(Frame{6, {}});
            for (size_t made = 0; made < contacts; made++) add_friction_cone(random_contact(object, bits), wrenches);
        }
    }
    return all;
}

Frame fractions_of(const Frame &amounts) {
    Frame fractions{amounts.dimension - 1, {}};
    for (size_t row = 0; row < amounts.count(); row++) {
        const double *values = amounts.row(row);
        double atoms = std::accumulate(values, values + amounts.dimension - 1, 0.0);
        for (size_t column = 1; column < amounts.dimension; column++)
            fractions.values.push_back(values[column] / atoms);
    }
    return fractions;
}
