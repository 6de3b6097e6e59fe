// A short summary of a result, by which two libraries' results are compared without keeping either.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

// Of a set of simplices or cells, whatever their order.
struct Digest {
    // In 2D, z is 0.
    using Point = std::array<double, 3>;

    size_t count = 0;
    uint64_t hash = 0;
    // The sum over the simplices of signed volume times the squares of the edges. It is proportional to the error of
    // interpolating a paraboloid, which the Delaunay triangulations minimise, and no others. So it does not depend on
    // how ties are broken.
    double interpolation_error = 0;

    // The corners are positively oriented, but otherwise in any order. A triangle uses the first three.
    void add_simplex(const std::array<Point, 4> &corners, size_t dimension) {
        uint64_t sum = 0;
        double squares = 0;
        for (size_t k = 0; k <= dimension; k++) {
            sum += hash_of(corners[k]);
            for (size_t other = 0; other < k; other++) {
                Point edge = minus(corners[k], corners[other]);
                squares += edge[0] * edge[0] + edge[1] * edge[1] + edge[2] * edge[2];
            }
        }
        Point a = minus(corners[1], corners[0]), b = minus(corners[2], corners[0]);
        Point c = dimension == 2 ? Point{0, 0, 1} : minus(corners[3], corners[0]);
        interpolation_error += squares * (c[0] * (a[1] * b[2] - a[2] * b[1]) + c[1] * (a[2] * b[0] - a[0] * b[2]) +
                                          c[2] * (a[0] * b[1] - a[1] * b[0]));
        hash += mixed(sum);
        count++;
    }
    void add_cell(size_t row, double volume, const Point &centroid) {
        hash += mixed(hash_of({double(row), volume, 0}) + hash_of(centroid));
        count++;
    }
    bool operator==(const Digest &other) const { return count == other.count && hash == other.hash; }
    bool equals_but_for_ties(const Digest &other) const {
        return std::abs(interpolation_error - other.interpolation_error) <= 1e-9 * interpolation_error;
    }

  private:
    static Point minus(const Point &p, const Point &q) { return {p[0] - q[0], p[1] - q[1], p[2] - q[2]}; }
    static uint64_t hash_of(const Point &point) {
        uint64_t hash = 0;
        for (double value : point) hash = mixed(hash + bits_of(value));
        return hash;
    }
    static uint64_t bits_of(double value) {
        uint64_t bits;
        // Adding zero turns -0 into 0.
        value += 0.0;
        std::memcpy(&bits, &value, sizeof bits);
        return bits;
    }
    // The finalizer of SplitMix64.
    static uint64_t mixed(uint64_t bits) {
        bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
        return bits ^ bits >> 31;
    }
};
