// Hullwright for C++17: classes and exceptions over hullwright.h, which documents each call in full. MIT licence.
//
//   std::vector<hullwright::Point2> points = {{0, 0}, {4, 0}, {1, 1}, {0, 3}};
//   hullwright::Polygon hull = hullwright::hull2(points);
//   for (uint32_t index : hull.indices()) std::cout << index << ' ';  // 0 1 3
//
// Names follow the C interface: hull2 is hw_hull2, and Polygon::area is hw_polygon_area. A class that wraps a C handle
// frees it, and can be moved but not copied; only Options can be copied too. A call that fails throws Error, and
// std::bad_alloc is thrown if a new object cannot be allocated. To call a C function that is not wrapped here, pass it
// the handle from get(), and pass its status to check().
#ifndef HULLWRIGHT_HPP
#define HULLWRIGHT_HPP

#include "hullwright.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <memory>
#include <new>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace hullwright {

// The exception for a failed call. what() is the message, and status() the HW_ERROR_ value.
class Error : public std::runtime_error {
  public:
    explicit Error(hw_status status) : Error(status, hw_last_error()) {}
    Error(hw_status status, const char *cause) : std::runtime_error(cause), status_(status) {}
    hw_status status() const noexcept { return status_; }

  private:
    hw_status status_;
};

// Throws Error unless the status of a C call is HW_OK.
inline void check(hw_status status) {
    if (status != HW_OK) throw Error(status);
}

// A read-only range of items that another object owns, like std::span<const T>. A std::vector converts to one.
// A view of a result stays valid until the result is next filled, even if the result is destroyed. For that it holds a
// counted reference, so get it once before a hot loop and not in every iteration.
template <class T>
class View {
  public:
    View() noexcept : View(nullptr, 0) {}
    View(const T *data, size_t size) noexcept : data_(data), size_(size) {}
    View(const T *data, size_t size, std::shared_ptr<const void> owner) noexcept
        : data_(data), size_(size), owner_(std::move(owner)) {}
    View(const std::vector<T> &items) noexcept : View(items.data(), items.size()) {}
    const T *data() const noexcept { return data_; }
    const T *begin() const noexcept { return data_; }
    const T *end() const noexcept { return data_ + size_; }
    size_t size() const noexcept { return size_; }
    bool empty() const noexcept { return size_ == 0; }
    const T &operator[](size_t at) const noexcept { return data_[at]; }

  private:
    const T *data_;
    size_t size_;
    std::shared_ptr<const void> owner_;
};

using Point2 = std::array<double, 2>;
using Point3 = std::array<double, 3>;
using Line = std::array<double, 3>;
using Plane = std::array<double, 4>;
using Triangle = std::array<uint32_t, 3>;

// An oriented bounding box. `axes` is a rotation matrix whose rows are the directions of the sides, longest first.
template <size_t D>
struct Box {
    std::array<double, D> center;
    std::array<std::array<double, D>, D> axes;
    std::array<double, D> half_sizes;
};

// The result of nearest(): each query point's distance to the boundary, negative inside, and a nearest boundary point.
template <size_t D>
struct Nearest {
    std::vector<double> distances;
    std::vector<std::array<double, D>> points;
};

// The result of Triangulation::find(): the triangle that contains each query point, and the barycentric weights of its
// corners. A point outside gets HW_NO_TRIANGLE and NaN.
struct Found {
    std::vector<uint32_t> triangles;
    std::vector<std::array<double, 3>> weights;
};

// The result of Tessellation::find(): the simplex that contains each query point, and the barycentric weights of its
// corners. A point outside gets -1 and NaN.
template <size_t D>
struct FoundSimplices {
    std::vector<int32_t> simplices;
    std::vector<std::array<double, D + 1>> weights;
};

enum class Location : uint8_t { outside = HW_OUTSIDE, boundary = HW_BOUNDARY, inside = HW_INSIDE };

// Implementation details, which are not part of the interface.
namespace detail {

template <class T>
constexpr uint32_t type_code() {
    static_assert(std::is_same_v<T, double> || std::is_same_v<T, float> || std::is_same_v<T, int32_t>,
                  "coordinates must be double, float or int32_t");
    return std::is_same_v<T, double> ? HW_F64 : std::is_same_v<T, float> ? HW_F32 : HW_I32;
}

// Whether P has a z coordinate. A member z whose type differs from that of x, such as a layer number, is not one.
template <class P, class = void>
constexpr bool has_z = false;
template <class P>
constexpr bool has_z<P, std::void_t<decltype(&std::declval<const P &>().z)>> =
    std::is_same_v<decltype(&std::declval<const P &>().z), decltype(&std::declval<const P &>().x)>;

template <class P>
auto axes(const P &point) -> std::array<const decltype(P::x) *, 3> {
    if constexpr (has_z<P>)
        return {&point.x, &point.y, &point.z};
    else
        return {&point.x, &point.y, nullptr};
}

template <class T, size_t N>
std::array<const T *, 3> axes(const std::array<T, N> &point) {
    static_assert(N == 2 || N == 3, "points have two or three coordinates");
    return {point.data(), point.data() + 1, N == 3 ? point.data() + 2 : nullptr};
}

// The base of each class that wraps a handle. The pointer is shared only with views, which keep the handle alive.
template <class Handle, void (*release)(Handle *)>
class Owner {
  public:
    Owner(Owner &&) noexcept = default;
    Owner &operator=(Owner &&) noexcept = default;
    Handle *get() noexcept { return handle_.get(); }
    const Handle *get() const noexcept { return handle_.get(); }

  protected:
    explicit Owner(Handle *handle) : handle_(handle, release) {
        if (!handle) throw std::bad_alloc();
    }

    // A view of an array that the handle owns. T is Number, or a std::array of Number.
    template <class T, class Number>
    View<T> lend(const Number *first, size_t count) const noexcept {
        return {reinterpret_cast<const T *>(first), count, handle_};
    }

    // The same, from a C function that gives the array's start and length.
    template <class T = uint32_t, class Number = T, class Ask, class... Which>
    View<T> list(Ask ask, Which... which) const {
        const Number *items;
        size_t count;
        check(ask(get(), which..., &items, &count));
        return lend<T>(items, count);
    }

    // The offsets and indices of a CSR matrix, from a C function that gives both and the number of rows.
    template <class Ask>
    std::pair<View<uint32_t>, View<uint32_t>> lists(Ask ask) const {
        const uint32_t *offsets, *indices;
        size_t count;
        check(ask(get(), &offsets, &indices, &count));
        return {lend<uint32_t>(offsets, count + 1), lend<uint32_t>(indices, offsets[count])};
    }

    // The same with the indices before the offsets, both in the C function and in the pair.
    template <class Ask>
    std::pair<View<uint32_t>, View<uint32_t>> loops(Ask ask) const {
        auto [offsets, indices] = lists([=](const Handle *self, auto starts, auto items, size_t *count) {
            return ask(self, items, starts, count);
        });
        return {indices, offsets};
    }

  private:
    std::shared_ptr<Handle> handle_;
};

// The base of an argument that may be left out, which C then gets as NULL.
template <class Wrapper, class Handle>
class OptionalRef {
  public:
    OptionalRef() noexcept = default;
    OptionalRef(const Wrapper &wrapper) noexcept : handle_(wrapper.get()) {}
    const Handle *get() const noexcept { return handle_; }

  private:
    const Handle *handle_ = nullptr;
};

// Wraps a function or function object as a C callback and its user pointer. An exception from it cancels the call.
template <class Callback>
std::pair<hw_progress, void *> as_progress(Callback &callback) {
    hw_progress call = [](void *user, double done) noexcept -> bool {
        try {
            return (*reinterpret_cast<Callback *>(user))(done);
        } catch (...) {
            return false;
        }
    };
    if constexpr (std::is_function_v<Callback>)
        return {call, reinterpret_cast<void *>(&callback)};
    else
        return {call, const_cast<std::remove_const_t<Callback> *>(std::addressof(callback))};
}

// Passes a new T to `call`, checks the status that it returns, and returns the T.
template <class T, class Call>
T written(Call call) {
    T value{};
    check(call(value));
    return value;
}

// Returns the `count` items that `call` writes, after checking its status.
template <class T, class Call>
std::vector<T> filled(size_t count, Call call) {
    std::vector<T> items(count);
    check(call(items.data()));
    return items;
}

// Like filled(), for bools. A std::vector<bool> packs its bits, so `call` writes to a temporary array.
template <class Call>
std::vector<bool> flags(size_t count, Call call) {
    std::unique_ptr<bool[]> items(new bool[count]);
    check(call(items.get()));
    return std::vector<bool>(items.get(), items.get() + count);
}

// Runs a call whose last argument is an optional array of `count` flags. `out`, if not null, receives them.
template <class Call>
void optional_flags(std::vector<bool> *out, size_t count, Call call) {
    if (out)
        *out = flags(count, call);
    else
        check(call(nullptr));
}

template <size_t D, class Handle>
Box<D> box(const Handle *handle, hw_status (*find)(const Handle *, double *, double *, double *)) {
    return written<Box<D>>([&](Box<D> &out) {
        return find(handle, out.center.data(), reinterpret_cast<double *>(&out.axes), out.half_sizes.data());
    });
}

// Runs a query that writes one value and one row of doubles per point, into a Nearest or a Found.
template <class Answers, class Handle, class Ask>
Answers answers(const Handle *handle, const hw_points *points, Ask ask) {
    return written<Answers>([&](Answers &out) {
        auto &[values, rows] = out;
        values.resize(points->count), rows.resize(points->count);
        return ask(handle, points, values.data(), reinterpret_cast<double *>(rows.data()));
    });
}

template <class Handle>
std::vector<uint8_t> saved(const Handle *handle, hw_status (*save)(const Handle *, uint8_t *, size_t, size_t *)) {
    auto size = written<size_t>([&](size_t &needed) { return save(handle, nullptr, 0, &needed); });
    return filled<uint8_t>(size, [&](uint8_t *bytes) { return save(handle, bytes, size, &size); });
}

template <class Result, class Handle>
Result loaded(View<uint8_t> bytes, hw_status (*load)(const uint8_t *, size_t, Handle *)) {
    return written<Result>([&](Result &out) { return load(bytes.data(), bytes.size(), out.get()); });
}

template <class Handle>
Handle *loaded(View<uint8_t> bytes, hw_status (*load)(const uint8_t *, size_t, Handle **)) {
    return written<Handle *>([&](Handle *&out) { return load(bytes.data(), bytes.size(), &out); });
}

}  // namespace detail

// Describes your points, which are read in place and must outlive this object. Pass a contiguous range, such as a
// std::vector, wherever a function takes Points. Coordinates may be double, float or int32_t.
class Points {
  public:
    Points(const hw_points &points) noexcept : points_(points) {}

    // From a range of std::array, or of structs with the members x, y and optionally z.
    template <class Range, class = decltype(detail::axes(*std::data(std::declval<const Range &>())))>
    Points(const Range &range) : Points(describe(range, [](auto &point) { return detail::axes(point); })) {}

    // From a range of structs whose members have other names: Points(cities, &City::east, &City::north).
    template <class Range, class P, class T>
    Points(const Range &range, T P::*x, T P::*y, T P::*z = nullptr)
        : Points(describe(range, [=](const P &p) {
              return std::array<const T *, 3>{&(p.*x), &(p.*y), z ? &(p.*z) : nullptr};
          })) {}

    const hw_points *get() const noexcept { return &points_; }
    size_t size() const noexcept { return points_.count; }

  private:
    template <class Range, class Axes>
    static hw_points describe(const Range &range, Axes axes) {
        using Pointers = decltype(axes(*std::data(range)));
        using T = std::remove_const_t<std::remove_pointer_t<typename Pointers::value_type>>;
        Pointers first = std::size(range) ? axes(*std::data(range)) : Pointers{};
        return {first[0], first[1], first[2], std::size(range), sizeof(*std::data(range)), detail::type_code<T>()};
    }

    hw_points points_;
};

// The settings of a call: see the hw_options_set_ functions. Setters can be chained: Options().threads(4).seed(1).
class Options : public detail::Owner<hw_options, hw_options_free> {
  public:
    Options() : Owner(hw_options_new()) {}
    Options(const Options &other) : Owner(hw_options_copy(other.get())) {}
    Options(Options &&) noexcept = default;
    Options &operator=(const Options &other) { return *this = Options(other); }
    Options &operator=(Options &&) noexcept = default;
    Options &threads(uint32_t count) { return after(hw_options_set_threads(get(), count)); }
    Options &seed(uint64_t value) { return after(hw_options_set_seed(get(), value)); }
    Options &method(uint32_t code) { return after(hw_options_set_method(get(), code)); }
    Options &minimize(bool x, bool y) { return after(hw_options_set_minimize(get(), x, y)); }
    Options &keep_ties(bool keep) { return after(hw_options_set_keep_ties(get(), keep)); }
    Options &skip_nan(bool skip) { return after(hw_options_set_skip_nan(get(), skip)); }
    Options &epsilon(double value) { return after(hw_options_set_epsilon(get(), value)); }
    Options &max_simplices(uint64_t count) { return after(hw_options_set_max_simplices(get(), count)); }

    // Long calls report to `callback(done)`, which returns true to continue, and returns false or throws to cancel.
    // It is not copied, so it must outlive these options and all copies of them.
    template <class Callback>
    Options &progress(Callback &callback) {
        auto [call, user] = detail::as_progress(callback);
        return after(hw_options_set_progress(get(), call, user));
    }
    template <class Function, class = std::enable_if_t<std::is_function_v<std::remove_pointer_t<Function>> &&
                                                       std::is_pointer_v<Function>>>
    Options &progress(Function &&function) {
        return progress(*function);
    }

  private:
    Options &after(hw_status status) {
        check(status);
        return *this;
    }
};

// Sets a progress callback for all long calls on this thread: see hw_set_thread_progress. The callback is not copied,
// so it must stay alive until it is replaced, or turned off with nullptr.
template <class Callback>
void set_thread_progress(Callback &callback) {
    auto [call, user] = detail::as_progress(callback);
    hw_set_thread_progress(call, user);
}
inline void set_thread_progress(std::nullptr_t) { hw_set_thread_progress(nullptr, nullptr); }

// The type of an optional Options argument. Pass an Options, or leave it out for the defaults.
class OptionsRef : public detail::OptionalRef<Options, hw_options> {
  public:
    using OptionalRef::OptionalRef;
};

// A 2D convex hull, from hull2(): see hw_polygon. refill() computes another hull into it, and reuses its buffers.
class Polygon : public detail::Owner<hw_polygon, hw_polygon_free> {
  public:
    Polygon() : Owner(hw_polygon_new()) {}
    static Polygon load(View<uint8_t> bytes) { return detail::loaded<Polygon>(bytes, hw_polygon_load); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_polygon_save); }
    void refill(Points points, OptionsRef options = {}) { check(hw_hull2(points.get(), options.get(), get())); }
    View<uint32_t> indices() const { return lend<uint32_t>(hw_polygon_indices(get()), hw_polygon_count(get())); }
    View<Point2> vertices() const { return lend<Point2>(hw_polygon_vertices(get()), hw_polygon_count(get())); }
    double area() const { return hw_polygon_area(get()); }
    double perimeter() const { return hw_polygon_perimeter(get()); }
    double diameter() const { return hw_polygon_diameter(get()); }
    // The enclosing rectangle of least area.
    Box<2> box() const { return detail::box<2>(get(), hw_polygon_box); }
    Nearest<2> nearest(Points points) const {
        return detail::answers<Nearest<2>>(get(), points.get(), hw_polygon_nearest);
    }
    Point2 centroid() const {
        return detail::written<Point2>([&](Point2 &out) { return hw_polygon_centroid(get(), out.data()); });
    }
    // The hull of a few of the vertices: see hw_polytope_simplify. A `max_vertices` of 0 means no limit.
    // `error`, if not null, receives the largest distance of a dropped vertex from the result.
    Polygon simplify(double tolerance, size_t max_vertices = 0, double *error = nullptr) const {
        return detail::written<Polygon>(
            [&](Polygon &out) { return hw_polygon_simplify(get(), tolerance, max_vertices, out.get(), error); });
    }
    std::vector<Line> edge_lines() const {
        size_t count = hw_polygon_count(get());
        return detail::filled<Line>(count > 1 ? count : 0, [&](Line *out) {
            return hw_polygon_edge_lines(get(), reinterpret_cast<double *>(out));
        });
    }
    uint32_t extreme(const Point2 &direction) const {
        return detail::written<uint32_t>(
            [&](uint32_t &out) { return hw_polygon_extreme(get(), direction.data(), &out); });
    }
    std::vector<Location> locate(Points points) const {
        return detail::filled<Location>(points.size(), [&](Location *out) {
            return hw_polygon_locate(get(), points.get(), reinterpret_cast<uint8_t *>(out));
        });
    }
};

// A 2D Pareto front, from maxima2(): see hw_front. refill() computes another front into it, and reuses its buffers.
class Front : public detail::Owner<hw_front, hw_front_free> {
  public:
    Front() : Owner(hw_front_new()) {}
    static Front load(View<uint8_t> bytes) { return detail::loaded<Front>(bytes, hw_front_load); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_front_save); }
    void refill(Points points, OptionsRef options = {}) { check(hw_maxima2(points.get(), options.get(), get())); }
    View<uint32_t> indices() const { return lend<uint32_t>(hw_front_indices(get()), hw_front_count(get())); }
    std::vector<Point2> points() const {
        return detail::filled<Point2>(indices().size(), [&](Point2 *out) {
            return hw_front_coordinates(get(), reinterpret_cast<double *>(out));
        });
    }
};

// A 3D convex hull, from hull3(): see hw_polytope. refill() computes another hull into it, and reuses its buffers.
// Triangles, faces, split() and subset() use vertex numbers, which index vertices(). ids() maps them to input indices.
class Polytope : public detail::Owner<hw_polytope, hw_polytope_free> {
  public:
    Polytope() : Owner(hw_polytope_new()) {}
    static Polytope load(View<uint8_t> bytes) { return detail::loaded<Polytope>(bytes, hw_polytope_load); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_polytope_save); }
    static Polytope from_mesh(Points points, View<Triangle> triangles) {
        auto corners = reinterpret_cast<const uint32_t *>(triangles.data());
        return detail::written<Polytope>(
            [&](Polytope &out) { return hw_polytope_from_mesh(points.get(), corners, triangles.size(), out.get()); });
    }
    void refill(Points points, OptionsRef options = {}) { check(hw_hull3(points.get(), options.get(), get())); }

    int dimension() const { return hw_polytope_dimension(get()); }
    View<uint32_t> ids() const { return lend<uint32_t>(hw_polytope_ids(get()), hw_polytope_vertex_count(get())); }
    View<Point3> vertices() const { return lend<Point3>(hw_polytope_vertices(get()), ids().size()); }
    View<Triangle> triangles() const {
        return lend<Triangle>(hw_polytope_triangles(get()), hw_polytope_triangle_count(get()));
    }
    std::vector<Triangle> triangle_neighbors() const {
        return detail::filled<Triangle>(triangles().size(), [&](Triangle *out) {
            return hw_polytope_triangle_neighbors(get(), reinterpret_cast<uint32_t *>(out));
        });
    }
    View<uint32_t> vertex_neighbors(size_t vertex) const { return list(hw_polytope_vertex_neighbors, vertex); }
    size_t face_count() const { return hw_polytope_face_count(get()); }
    View<uint32_t> face(size_t face) const { return list(hw_polytope_face_vertices, face); }
    Plane face_plane(size_t face) const {
        return detail::written<Plane>([&](Plane &out) { return hw_polytope_face_plane(get(), face, out.data()); });
    }
    // The vertex numbers of all faces, and offsets into them: face f runs from offset f up to offset f + 1.
    std::pair<View<uint32_t>, View<uint32_t>> face_loops() const { return loops(hw_polytope_face_loops); }
    View<Plane> face_planes() const { return list<Plane, double>(hw_polytope_face_planes); }
    View<uint32_t> triangle_faces() const { return list(hw_polytope_triangle_faces); }
    double volume() const { return hw_polytope_volume(get()); }
    double area() const { return hw_polytope_area(get()); }
    Point3 centroid() const {
        return detail::written<Point3>([&](Point3 &out) { return hw_polytope_centroid(get(), out.data()); });
    }
    std::array<Point3, 3> inertia() const {
        return detail::written<std::array<Point3, 3>>(
            [&](auto &out) { return hw_polytope_inertia(get(), reinterpret_cast<double *>(&out)); });
    }
    // A small enclosing box. Up to 200 vertices, its volume is within 1 % of the minimum, apart from rounding.
    Box<3> box() const { return detail::box<3>(get(), hw_polytope_box); }
    Nearest<3> nearest(Points points) const {
        return detail::answers<Nearest<3>>(get(), points.get(), hw_polytope_nearest);
    }
    uint32_t extreme(const Point3 &direction) const {
        return detail::written<uint32_t>(
            [&](uint32_t &out) { return hw_polytope_extreme(get(), direction.data(), &out); });
    }
    std::vector<Location> locate(Points points) const {
        return detail::filled<Location>(points.size(), [&](Location *out) {
            return hw_polytope_locate(get(), points.get(), reinterpret_cast<uint8_t *>(out));
        });
    }
    void validate() const { check(hw_polytope_validate(get())); }

    // The hull of each colour's vertices, given a colour below `color_count` for each vertex number.
    std::vector<Polytope> split(View<uint32_t> colors, size_t color_count, OptionsRef options = {}) const {
        std::vector<Polytope> parts(color_count);
        std::vector<hw_polytope *> handles;
        for (Polytope &part : parts) handles.push_back(part.get());
        check(hw_polytope_split(get(), colors.data(), colors.size(), options.get(), handles.data(), color_count));
        return parts;
    }
    Polytope subset(View<uint32_t> vertices, OptionsRef options = {}) const {
        return detail::written<Polytope>([&](Polytope &out) {
            return hw_polytope_subset(get(), vertices.data(), vertices.size(), options.get(), out.get());
        });
    }

    // The hull of a few of the vertices: see hw_polytope_simplify. A `max_vertices` of 0 means no limit.
    // `error`, if not null, receives the largest distance of a dropped vertex from the result.
    Polytope simplify(double tolerance, size_t max_vertices = 0, double *error = nullptr) const {
        return detail::written<Polytope>(
            [&](Polytope &out) { return hw_polytope_simplify(get(), tolerance, max_vertices, out.get(), error); });
    }

    // Slices the solid. The first part has a*x + b*y + c*z + d >= 0, and the second has <= 0.
    std::pair<Polytope, Polytope> cut(const Plane &plane) const {
        return detail::written<std::pair<Polytope, Polytope>>(
            [&](auto &out) { return hw_polytope_cut(get(), plane.data(), out.first.get(), out.second.get()); });
    }
    Polytope intersect(const Polytope &other, OptionsRef options = {}) const {
        return detail::written<Polytope>(
            [&](Polytope &out) { return hw_polytope_intersect(get(), other.get(), options.get(), out.get()); });
    }
    // The intersection of the halfspaces a*x + b*y + c*z + d <= 0. `is_used`, if not null, receives for each plane
    // whether it contains a face.
    static Polytope from_halfspaces(View<Plane> planes, OptionsRef options = {}, std::vector<bool> *is_used = nullptr) {
        auto numbers = reinterpret_cast<const double *>(planes.data());
        Polytope out;
        detail::optional_flags(is_used, planes.size(), [&](bool *flags) {
            return hw_polytope_from_halfspaces(numbers, planes.size(), options.get(), out.get(), flags);
        });
        return out;
    }
};

// Finds the vertices of a polytope with a*x + b*y + c*z + d >= 0, for many planes: see hw_halfspace_index.
class HalfspaceIndex : public detail::Owner<hw_halfspace_index, hw_halfspace_index_free> {
  public:
    explicit HalfspaceIndex(const Polytope &polytope, OptionsRef options = {})
        : Owner(detail::written<hw_halfspace_index *>(
              [&](auto &out) { return hw_halfspace_index_build(polytope.get(), options.get(), &out); })) {}
    Polytope hull(const Plane &plane) const {
        return detail::written<Polytope>(
            [&](Polytope &out) { return hw_halfspace_index_hull(get(), plane.data(), out.get()); });
    }
    size_t count(const Plane &plane) const {
        return detail::written<size_t>(
            [&](size_t &out) { return hw_halfspace_index_ids(get(), plane.data(), nullptr, 0, &out); });
    }
    std::vector<uint32_t> ids(const Plane &plane) const {
        size_t size = count(plane);
        return detail::filled<uint32_t>(
            size, [&](uint32_t *out) { return hw_halfspace_index_ids(get(), plane.data(), out, size, &size); });
    }
};

// A 2D Delaunay triangulation, from delaunay2(): see hw_triangulation. Its triangles hold input indices.
class Triangulation : public detail::Owner<hw_triangulation, hw_triangulation_free> {
  public:
    Triangulation() : Owner(hw_triangulation_new()) {}
    static Triangulation load(View<uint8_t> bytes) {
        return detail::loaded<Triangulation>(bytes, hw_triangulation_load);
    }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_triangulation_save); }
    View<Triangle> triangles() const {
        return lend<Triangle>(hw_triangulation_triangles(get()), hw_triangulation_triangle_count(get()));
    }
    std::vector<std::array<Point2, 3>> coordinates() const {
        return detail::filled<std::array<Point2, 3>>(triangles().size(), [&](std::array<Point2, 3> *out) {
            return hw_triangulation_coordinates(get(), reinterpret_cast<double *>(out));
        });
    }
    std::vector<Triangle> triangle_neighbors() const {
        return detail::filled<Triangle>(triangles().size(), [&](Triangle *out) {
            return hw_triangulation_triangle_neighbors(get(), reinterpret_cast<uint32_t *>(out));
        });
    }
    // Offsets and input indices, as in a CSR matrix: the neighbours of point i run from offset i up to offset i + 1.
    std::pair<View<uint32_t>, View<uint32_t>> vertex_neighbors() const {
        return lists(hw_triangulation_vertex_neighbors);
    }
    std::vector<Point2> circumcenters() const {
        return detail::filled<Point2>(triangles().size(), [&](Point2 *out) {
            return hw_triangulation_circumcenters(get(), reinterpret_cast<double *>(out));
        });
    }
    Found find(Points points) const { return detail::answers<Found>(get(), points.get(), hw_triangulation_find); }
    Found find_within(Points points, double tolerance) const {
        auto ask = [=](const hw_triangulation *self, const hw_points *queries, uint32_t *triangles, double *weights) {
            return hw_triangulation_find_within(self, queries, tolerance, triangles, weights);
        };
        return detail::answers<Found>(get(), points.get(), ask);
    }
    std::vector<bool> rim_slivers(double tolerance) const {
        return detail::flags(triangles().size(),
                             [&](bool *out) { return hw_triangulation_rim_slivers(get(), tolerance, out); });
    }
    Triangulation subset(View<uint32_t> indices, OptionsRef options = {}) const {
        return detail::written<Triangulation>([&](Triangulation &out) {
            return hw_triangulation_subset(get(), indices.data(), indices.size(), options.get(), out.get());
        });
    }
};

// The region that Voronoi cells fill: see hw_domain. Bare braces are taken as 2D: Domain::from_box({0, 0}, {4, 1}).
class Domain : public detail::Owner<hw_domain, hw_domain_free> {
  public:
    // An axis k that is not periodic has wall 2k at `low` and wall 2k + 1 at `high`.
    template <size_t D = 2>
    static Domain from_box(const std::array<double, D> &low, const std::array<double, D> &high,
                           const std::array<bool, D> &periodic = {}) {
        static_assert(D == 2 || D == 3, "a domain has two or three axes");
        uint32_t periodic_axes = 0;
        for (size_t axis = 0; axis < D; axis++) periodic_axes |= uint32_t(periodic[axis]) << axis;
        return Domain(hw_domain_set_box, D, low.data(), high.data(), periodic_axes);
    }
    // Periodic along each of the vectors, however skewed they are.
    template <size_t D = 2>
    static Domain from_lattice(const std::array<std::array<double, D>, D> &vectors) {
        static_assert(D == 2 || D == 3, "a domain has two or three axes");
        return Domain(hw_domain_set_lattice, D, reinterpret_cast<const double *>(&vectors));
    }
    // Wall k is the polygon's edge from vertex k to the next.
    static Domain from_polygon(const Polygon &polygon) { return Domain(hw_domain_set_polygon, polygon.get()); }
    // Wall k is the polytope's face k.
    static Domain from_polytope(const Polytope &polytope) { return Domain(hw_domain_set_polytope, polytope.get()); }

  private:
    template <class... Arguments>
    explicit Domain(hw_status (*set)(hw_domain *, Arguments...), Arguments... arguments) : Owner(hw_domain_new()) {
        check(set(get(), arguments...));
    }
};

// The type of an optional Domain argument. Pass a Domain, or {} for the bounding box of the points.
class DomainRef : public detail::OptionalRef<Domain, hw_domain> {
  public:
    using OptionalRef::OptionalRef;
};

namespace detail {

// `weights` as the array that C takes, or null if it is empty.
inline const double *weights_for(Points points, const View<double> &weights) {
    if (weights.empty()) return nullptr;
    if (weights.size() != points.size()) throw Error(HW_ERROR_ARGUMENT, "weights needs a value for each point");
    return weights.data();
}

}  // namespace detail

// Voronoi cells, from voronoi2() or voronoi3(): see hw_cells. In 2D a volume is an area, and a face is an edge. Each
// array is computed when it is first read. refill() computes other cells into it, and reuses the memory of those
// arrays. For 3D cells, call refill<3>(), centroids<3>(), shifts<3>() and corners<3>().
class Cells : public detail::Owner<hw_cells, hw_cells_free> {
  public:
    Cells() : Owner(hw_cells_new()) {}
    static Cells load(View<uint8_t> bytes) { return detail::loaded<Cells>(bytes, hw_cells_load); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_cells_save); }
    template <size_t D = 2>
    void refill(Points points, View<double> weights = {}, DomainRef domain = {}, OptionsRef options = {}) {
        static_assert(D == 2 || D == 3, "cells have two or three dimensions");
        auto solve = D == 2 ? hw_voronoi2 : hw_voronoi3;
        check(solve(points.get(), detail::weights_for(points, weights), domain.get(), options.get(), get()));
    }
    size_t count() const { return hw_cells_count(get()); }
    size_t dimension() const { return hw_cells_dimension(get()); }

    View<double> volumes() const { return list<double>(hw_cells_volumes); }
    // Here and below, D must be the cells' dimension.
    template <size_t D = 2>
    View<std::array<double, D>> centroids() const {
        return rows<double, D>(hw_cells_centroids);
    }
    // Cell i has the faces from starts()[i] up to starts()[i + 1].
    View<uint32_t> starts() const { return offsets(hw_cells_starts); }
    // For each face, the point beyond it, or -1 - k for wall k.
    View<int32_t> neighbors() const { return list<int32_t>(hw_cells_neighbors); }
    template <size_t D = 2>
    View<std::array<int32_t, D>> shifts() const {
        return rows<int32_t, D>(hw_cells_shifts);
    }
    View<double> face_areas() const { return list<double>(hw_cells_face_areas); }
    View<uint32_t> corner_starts() const { return offsets(hw_cells_corner_starts); }
    template <size_t D = 2>
    View<std::array<double, D>> corners() const {
        return rows<double, D>(hw_cells_corners);
    }
    // Joins the two ends of every edge shorter than `tolerance`: see hw_cells_simplify.
    Cells simplify(double tolerance) const {
        return detail::written<Cells>([&](Cells &out) { return hw_cells_simplify(get(), tolerance, out.get()); });
    }

  private:
    template <class Number, size_t D, class Ask>
    View<std::array<Number, D>> rows(Ask ask) const {
        if (D != dimension()) throw Error(HW_ERROR_ARGUMENT, "the cells have another dimension");
        return list<std::array<Number, D>, Number>(ask);
    }
    // C counts the ranges, which have one offset more.
    template <class Ask>
    View<uint32_t> offsets(Ask ask) const {
        View<uint32_t> ranges = list(ask);
        return lend<uint32_t>(ranges.data(), ranges.size() + 1);
    }
};

// The convex hull of 2D points.
inline Polygon hull2(Points points, OptionsRef options = {}) {
    return detail::written<Polygon>([&](Polygon &out) { return hw_hull2(points.get(), options.get(), out.get()); });
}

// The result of hull2_many(). Hull g is indices[starts[g]] to indices[starts[g + 1] - 1], and has the area areas[g].
struct Hulls {
    std::vector<uint32_t> indices;
    std::vector<uint64_t> starts;
    std::vector<double> areas;
};

// The 2D hulls of many groups of points. Group g is points offsets[g] to offsets[g + 1] - 1.
inline Hulls hull2_many(Points points, View<uint64_t> offsets, OptionsRef options = {}) {
    size_t count = offsets.empty() ? 0 : offsets.size() - 1;
    Hulls hulls{std::vector<uint32_t>(points.size()), std::vector<uint64_t>(count + 1), std::vector<double>(count)};
    check(hw_hull2_many(points.get(), offsets.data(), count, options.get(), hulls.indices.data(), hulls.starts.data(),
                        hulls.areas.data()));
    hulls.indices.resize(hulls.starts.back());
    return hulls;
}

// The Pareto front of 2D points. By default larger values are better.
inline Front maxima2(Points points, OptionsRef options = {}) {
    return detail::written<Front>([&](Front &out) { return hw_maxima2(points.get(), options.get(), out.get()); });
}

// Describes a table with a row per candidate and a column per objective, or a row per point and a column per axis. It
// is read in place, and must outlive this object.
class Table {
  public:
    Table(const hw_table &table) noexcept : table_(table) {}
    // From a row-major array with no padding.
    template <class T>
    Table(const T *values, size_t rows, size_t columns) noexcept
        : table_{values, rows, columns, ptrdiff_t(columns * sizeof(T)), sizeof(T), detail::type_code<T>()} {}
    // From a contiguous range with a std::array for each row.
    template <class Range, class Row = std::decay_t<decltype(*std::data(std::declval<const Range &>()))>>
    Table(const Range &rows) noexcept
        : Table(reinterpret_cast<const typename Row::value_type *>(std::data(rows)), std::size(rows),
                std::tuple_size<Row>::value) {}
    const hw_table *get() const noexcept { return &table_; }

  private:
    hw_table table_;
};

namespace detail {

// `minimize` as the array that C takes, or null if it is empty.
inline std::unique_ptr<bool[]> senses(Table table, const std::vector<bool> &minimize) {
    if (minimize.empty()) return nullptr;
    if (minimize.size() != table.get()->columns) throw Error(HW_ERROR_ARGUMENT, "minimize needs a flag for each column");
    auto flags = std::make_unique<bool[]>(minimize.size());
    std::copy(minimize.begin(), minimize.end(), flags.get());
    return flags;
}

}  // namespace detail

// Marks the rows on the Pareto front. `minimize` has a flag per column, true where smaller is better. If it is empty,
// all columns are maximised.
inline std::vector<bool> maxima(Table table, const std::vector<bool> &minimize = {}, OptionsRef options = {}) {
    return detail::flags(table.get()->rows, [&](bool *out) {
        return hw_maxima(table.get(), detail::senses(table, minimize).get(), options.get(), out);
    });
}

// Each row's Pareto rank: 0 on the front, 1 on the front of the remaining rows, and so on.
// `minimize` is the same as in maxima().
inline std::vector<uint32_t> ranks(Table table, const std::vector<bool> &minimize = {}, OptionsRef options = {}) {
    return detail::filled<uint32_t>(table.get()->rows, [&](uint32_t *out) {
        return hw_ranks(table.get(), detail::senses(table, minimize).get(), options.get(), out);
    });
}

// The convex hull of 3D points.
inline Polytope hull3(Points points, OptionsRef options = {}) {
    return detail::written<Polytope>([&](Polytope &out) { return hw_hull3(points.get(), options.get(), out.get()); });
}

// A convex hull in 1 to 16 dimensions, from hull(): see hw_polytope_nd. Its dimension is known only at run time, so
// each array is flat, with one row after another. Facets and simplices hold input indices. All but the vertices is
// computed when it is first read.
class PolytopeND : public detail::Owner<hw_polytope_nd, hw_polytope_nd_free> {
  public:
    PolytopeND() : Owner(hw_polytope_nd_new()) {}
    static PolytopeND load(View<uint8_t> bytes) { return detail::loaded<PolytopeND>(bytes, hw_polytope_nd_load); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_polytope_nd_save); }
    // The intersection of the halfspaces normal . x + offset <= 0, given a row with each normal and its offset.
    // `is_used`, if not null, receives for each plane whether it contains a facet.
    static PolytopeND from_halfspaces(Table planes, OptionsRef options = {}, std::vector<bool> *is_used = nullptr) {
        PolytopeND out;
        detail::optional_flags(is_used, planes.get()->rows, [&](bool *flags) {
            return hw_polytope_nd_from_halfspaces(planes.get(), options.get(), out.get(), flags);
        });
        return out;
    }

    // The number of coordinates of a point. dimension() is less for a flat hull, and -1 for an empty one.
    size_t columns() const { return hw_polytope_nd_columns(get()); }
    int dimension() const { return hw_polytope_nd_dimension(get()); }
    View<uint32_t> indices() const {
        return lend<uint32_t>(hw_polytope_nd_indices(get()), hw_polytope_nd_vertex_count(get()));
    }
    // columns() values for each vertex.
    View<double> vertices() const { return lend<double>(hw_polytope_nd_vertices(get()), indices().size() * columns()); }
    // Both have dimension() values for each simplex of the boundary. A neighbour is opposite the corner in its place.
    View<uint32_t> simplices() const { return rows<uint32_t>(hw_polytope_nd_simplices, corner_count()); }
    View<int32_t> neighbors() const { return rows<int32_t>(hw_polytope_nd_neighbors, corner_count()); }
    View<uint32_t> simplex_facets() const { return list(hw_polytope_nd_simplex_facets); }
    // The input indices of all facets, and offsets into them: facet f runs from offset f up to offset f + 1.
    std::pair<View<uint32_t>, View<uint32_t>> facets() const { return loops(hw_polytope_nd_facets); }
    // Both have columns() + 1 values in each row: a unit normal, then the offset.
    View<double> planes() const { return rows<double>(hw_polytope_nd_planes, columns() + 1); }
    View<double> equalities() const { return rows<double>(hw_polytope_nd_equalities, columns() + 1); }
    double volume() const {
        return detail::written<double>([&](double &out) { return hw_polytope_nd_volume(get(), &out); });
    }
    double area() const {
        return detail::written<double>([&](double &out) { return hw_polytope_nd_area(get(), &out); });
    }
    std::vector<Location> locate(Table points) const {
        return detail::filled<Location>(points.get()->rows, [&](Location *out) {
            return hw_polytope_nd_locate(get(), points.get(), reinterpret_cast<uint8_t *>(out));
        });
    }
    // Each point's least distance behind a facet's plane, which is negative outside.
    std::vector<double> depth(Table points) const {
        return detail::filled<double>(points.get()->rows,
                                      [&](double *out) { return hw_polytope_nd_depth(get(), points.get(), out); });
    }
    // Drops the vertices, and merges the facets, that are flat within `tolerance`: see hw_polytope_nd_simplify.
    PolytopeND simplify(double tolerance) const {
        return detail::written<PolytopeND>(
            [&](PolytopeND &out) { return hw_polytope_nd_simplify(get(), tolerance, out.get()); });
    }

  private:
    size_t corner_count() const { return size_t(std::max(dimension(), 0)); }
    // C counts the rows, which have `width` values each.
    template <class T, class Ask>
    View<T> rows(Ask ask, size_t width) const {
        View<T> counted = list<T>(ask);
        return lend<T>(counted.data(), counted.size() * width);
    }
};

// The convex hull of points in 1 to 16 dimensions.
inline PolytopeND hull(Table points, OptionsRef options = {}) {
    return detail::written<PolytopeND>(
        [&](PolytopeND &out) { return hw_hull(points.get(), options.get(), out.get()); });
}

// The Delaunay triangulation of 2D points.
inline Triangulation delaunay2(Points points, OptionsRef options = {}) {
    return detail::written<Triangulation>(
        [&](Triangulation &out) { return hw_delaunay2(points.get(), options.get(), out.get()); });
}

// The convex hull of some points divided into simplices, from delaunay3(), delaunay() or lower_hull(): see
// hw_tessellation. Its simplices hold input indices. D must be its dimension.
class Tessellation : public detail::Owner<hw_tessellation, hw_tessellation_free> {
  public:
    Tessellation() : Owner(hw_tessellation_new()) {}
    static Tessellation load(View<uint8_t> bytes) { return detail::loaded<Tessellation>(bytes, hw_tessellation_load); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_tessellation_save); }
    size_t dimension() const { return hw_tessellation_dimension(get()); }
    // The number of coordinates, or of counts, in a row that find() takes.
    size_t columns() const { return hw_tessellation_columns(get()); }
    size_t simplex_count() const { return hw_tessellation_simplex_count(get()); }
    template <size_t D = 3>
    View<std::array<uint32_t, D + 1>> simplices() const {
        return lend<std::array<uint32_t, D + 1>>(hw_tessellation_simplices(in_dimension(D)), simplex_count());
    }
    // The simplex opposite each corner, or -1 on the convex hull.
    template <size_t D = 3>
    View<std::array<int32_t, D + 1>> neighbors() const {
        return lend<std::array<int32_t, D + 1>>(hw_tessellation_neighbors(in_dimension(D)), simplex_count());
    }
    // Offsets and input indices, as in a CSR matrix: the neighbours of point i run from offset i up to offset i + 1.
    std::pair<View<uint32_t>, View<uint32_t>> vertex_neighbors() const {
        return lists(hw_tessellation_vertex_neighbors);
    }
    template <size_t D = 3>
    std::vector<std::array<double, D>> circumcenters() const {
        return detail::filled<std::array<double, D>>(simplex_count(), [&](std::array<double, D> *out) {
            return hw_tessellation_circumcenters(in_dimension(D), reinterpret_cast<double *>(out));
        });
    }
    // `points` may be a std::vector<Point3>. One that is outside by at most `tolerance` gets the answer of the nearest
    // point of the boundary.
    template <size_t D = 3>
    FoundSimplices<D> find(Table points, double tolerance = 0) const {
        return detail::written<FoundSimplices<D>>([&](FoundSimplices<D> &out) {
            out.simplices.resize(points.get()->rows), out.weights.resize(points.get()->rows);
            auto weights = reinterpret_cast<double *>(out.weights.data());
            return hw_tessellation_find(in_dimension(D), points.get(), tolerance, out.simplices.data(), weights);
        });
    }
    // How far each row is above a lower hull, or NaN outside it. The rows are like those given to lower_hull().
    std::vector<double> heights(Table rows) const {
        return detail::filled<double>(rows.get()->rows,
                                      [&](double *out) { return hw_tessellation_heights(get(), rows.get(), out); });
    }
    // plane_size() values for each simplex of a lower hull: its slopes and then its intercept. With amounts, they are
    // the chemical potentials, and there is no intercept.
    std::vector<double> planes() const {
        return detail::filled<double>(simplex_count() * plane_size(),
                                      [&](double *out) { return hw_tessellation_planes(get(), out); });
    }
    size_t plane_size() const { return hw_tessellation_plane_size(get()); }

  private:
    // The handle, after checking its dimension. One that was moved from is empty in any.
    const hw_tessellation *in_dimension(size_t expected) const {
        if (get() && expected != dimension()) throw Error(HW_ERROR_ARGUMENT, "the tessellation has another dimension");
        return get();
    }
};

// The Delaunay tetrahedra of 3D points.
inline Tessellation delaunay3(Points points, OptionsRef options = {}) {
    return detail::written<Tessellation>(
        [&](Tessellation &out) { return hw_delaunay3(points.get(), options.get(), out.get()); });
}

// The Delaunay simplices of points in 1 to 16 dimensions.
inline Tessellation delaunay(Table points, OptionsRef options = {}) {
    return detail::written<Tessellation>(
        [&](Tessellation &out) { return hw_delaunay(points.get(), options.get(), out.get()); });
}

// The lower convex envelope of rows whose last column is the height: see hw_lower_hull. With `amounts`, a row is counts
// and then their total energy, as in a phase diagram.
inline Tessellation lower_hull(Table rows, bool amounts = false, OptionsRef options = {}) {
    return detail::written<Tessellation>(
        [&](Tessellation &out) { return hw_lower_hull(rows.get(), amounts, options.get(), out.get()); });
}

// The Voronoi cells of 2D points: see hw_voronoi2. Empty weights are equal ones, as in voronoi2(points, {}, domain).
inline Cells voronoi2(Points points, View<double> weights = {}, DomainRef domain = {}, OptionsRef options = {}) {
    Cells cells;
    cells.refill(points, weights, domain, options);
    return cells;
}

// The Voronoi cells of 3D points: see hw_voronoi3. The arguments are those of voronoi2().
inline Cells voronoi3(Points points, View<double> weights = {}, DomainRef domain = {}, OptionsRef options = {}) {
    Cells cells;
    cells.refill<3>(points, weights, domain, options);
    return cells;
}

// The convex hull of several polytopes. Each vertex keeps its id.
inline Polytope merge(View<Polytope> parts, OptionsRef options = {}) {
    std::vector<const hw_polytope *> handles;
    for (const Polytope &part : parts) handles.push_back(part.get());
    return detail::written<Polytope>(
        [&](Polytope &out) { return hw_polytope_merge(handles.data(), handles.size(), options.get(), out.get()); });
}

// Computes hulls, fronts, triangulations or cells for a sequence of similar point sets, and gets faster as it learns:
// see hw_trainer.
class Trainer : public detail::Owner<hw_trainer, hw_trainer_free> {
  public:
    explicit Trainer(OptionsRef options = {}) : Owner(hw_trainer_new(options.get())) {}
    static Trainer load(View<uint8_t> bytes) { return Trainer(detail::loaded(bytes, hw_trainer_load)); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_trainer_save); }
    void hull2(Points points, Polygon &out) { check(hw_trainer_hull2(get(), points.get(), out.get())); }
    void maxima2(Points points, Front &out) { check(hw_trainer_maxima2(get(), points.get(), out.get())); }
    void hull3(Points points, Polytope &out) { check(hw_trainer_hull3(get(), points.get(), out.get())); }
    void delaunay2(Points points, Triangulation &out) { check(hw_trainer_delaunay2(get(), points.get(), out.get())); }
    void voronoi2(Points points, View<double> weights, DomainRef domain, Cells &out) {
        check(hw_trainer_voronoi2(get(), points.get(), detail::weights_for(points, weights), domain.get(), out.get()));
    }
    void delaunay3(Points points, Tessellation &out) { check(hw_trainer_delaunay3(get(), points.get(), out.get())); }
    void voronoi3(Points points, View<double> weights, DomainRef domain, Cells &out) {
        check(hw_trainer_voronoi3(get(), points.get(), detail::weights_for(points, weights), domain.get(), out.get()));
    }
    void feed(Points points) { check(hw_trainer_feed(get(), points.get())); }
    bool is_tuned() const { return hw_trainer_is_tuned(get()); }
    void set_frozen(bool frozen) { check(hw_trainer_set_frozen(get(), frozen)); }
    void reset() { check(hw_trainer_reset(get())); }

  private:
    explicit Trainer(hw_trainer *handle) : Owner(handle) {}
};

// Computes the hull or front of points that arrive in chunks, without keeping them all: see hw_accumulator.
class Accumulator : public detail::Owner<hw_accumulator, hw_accumulator_free> {
  public:
    static Accumulator for_hull2(OptionsRef options = {}) {
        return Accumulator(hw_accumulator_new_hull2(options.get()));
    }
    static Accumulator for_maxima2(OptionsRef options = {}) {
        return Accumulator(hw_accumulator_new_maxima2(options.get()));
    }
    static Accumulator for_hull3(OptionsRef options = {}) {
        return Accumulator(hw_accumulator_new_hull3(options.get()));
    }
    static Accumulator load(View<uint8_t> bytes) { return Accumulator(detail::loaded(bytes, hw_accumulator_load)); }
    std::vector<uint8_t> save() const { return detail::saved(get(), hw_accumulator_save); }
    void add(Points points) { check(hw_accumulator_add(get(), points.get())); }
    void add_at(Points points, uint64_t first_id) { check(hw_accumulator_add_at(get(), points.get(), first_id)); }
    void merge(const Accumulator &other) { check(hw_accumulator_merge(get(), other.get())); }

    // Each of these fills `out` with the result so far, and returns the 64-bit ids of its vertices or points. That view
    // stays valid until the accumulator gives its next result.
    View<uint64_t> hull2(Polygon &out) {
        check(hw_accumulator_hull2(get(), out.get()));
        return lend<uint64_t>(hw_accumulator_ids(get()), out.indices().size());
    }
    View<uint64_t> maxima2(Front &out) {
        check(hw_accumulator_maxima2(get(), out.get()));
        return lend<uint64_t>(hw_accumulator_ids(get()), out.indices().size());
    }
    View<uint64_t> hull3(Polytope &out) {
        check(hw_accumulator_hull3(get(), out.get()));
        return lend<uint64_t>(hw_accumulator_ids(get()), out.ids().size());
    }

  private:
    explicit Accumulator(hw_accumulator *handle) : Owner(handle) {}
};

}  // namespace hullwright

#endif
