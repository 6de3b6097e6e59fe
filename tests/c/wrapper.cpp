// The C++ layer.
#include <hullwright.hpp>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>

using namespace hullwright;

#define EXPECT(...) \
    if (!(__VA_ARGS__)) std::exit(std::printf("line %d: %s\n", __LINE__, #__VA_ARGS__) != 0)

struct Pixel {
    char tag;
    int32_t x, y;
};
struct City {
    std::string name;
    float east, north;
};
struct Atom {
    double x, y, z;
};

template <class T>
static bool same(View<T> view, std::vector<T> expected) {
    return std::vector<T>(view.begin(), view.end()) == expected;
}

template <class Call>
static bool fails(hw_status status, const char *cause, Call call) {
    try {
        call();
    } catch (const Error &error) {
        return error.status() == status && std::string(error.what()).find(cause) != std::string::npos;
    }
    return false;
}

static_assert(!std::is_copy_constructible_v<Polygon> && std::is_nothrow_move_constructible_v<Polytope>);

static void plane() {
    std::vector<Pixel> pixels = {{'a', 0, 0}, {'b', 4, 0}, {'c', 2, 0}, {'d', 0, 3}};
    EXPECT(Points(pixels).get()->x == &pixels[0].x && Points(pixels).get()->z == nullptr);
    Polygon made = hull2(pixels), polygon = std::move(made);
    EXPECT(same(polygon.indices(), {0, 1, 3}) && polygon.area() == 6 && polygon.perimeter() == 12 &&
           made.indices().empty());
    EXPECT(polygon.vertices()[polygon.extreme({0, 1})] == Point2{0, 3} && polygon.centroid()[1] == 1);
    EXPECT(polygon.locate(std::vector<Point2>{{1, 1}, {9, 9}}) == std::vector{Location::inside, Location::outside});
    EXPECT(polygon.edge_lines().size() == 3 && polygon.edge_lines()[0] == Line{0, -1, 0});
    Hulls many = hull2_many(pixels, std::vector<uint64_t>{0, 1, 4});
    EXPECT(many.indices == std::vector<uint32_t>{0, 3, 2, 1} && many.starts[1] == 1 && many.areas[1] == 3);
    EXPECT(fails(HW_ERROR_ARGUMENT, "group 0", [&] { hull2_many(pixels, std::vector<uint64_t>{0, 5}); }));
    polygon.refill(pixels, Options().keep_ties(true).method(HW_METHOD_RANDOM_SLOPE));
    EXPECT(same(polygon.indices(), {0, 2, 1, 3}) && hull2(std::vector<Pixel>{}).indices().empty());
    EXPECT(delaunay2(pixels).triangle_neighbors().size() == 2);
    EXPECT(delaunay2(pixels).subset(std::vector<uint32_t>{0, 1, 3}).triangles().size() == 1);

    const City cities[] = {{"A", 1, 5}, {"B", 2, 6}, {"C", 3, 1}};
    Front front = maxima2(Points(cities, &City::east, &City::north), Options().minimize(true, true));
    EXPECT(same(front.indices(), {0, 2}) && front.points()[1] == Point2{3, 1});
    EXPECT(fails(HW_ERROR_NOT_FINITE, "point 0: y is NaN", [&] { polygon.refill(std::vector<Point2>{{0, NAN}}); }));
    EXPECT(fails(HW_ERROR_NULL, "points.z", [&] { hull3(pixels); }) && polygon.indices().size() == 4);
}

static void space() {
    std::vector<Atom> corners;
    for (int bits = 0; bits < 8; bits++)
        corners.push_back({double(bits & 1), double(bits >> 1 & 1), double(bits >> 2)});
    Polytope cube = hull3(corners);
    cube.validate();
    EXPECT(cube.volume() == 1 && cube.area() == 6 && cube.centroid() == Point3{0.5, 0.5, 0.5} &&
           cube.face_count() == 6);
    EXPECT(cube.face(0).size() == 4 && cube.vertex_neighbors(0).size() == 3 && cube.triangle_neighbors().size() == 12);
    EXPECT(cube.ids()[cube.extreme({1, 1, 1})] == 7 && cube.locate(corners)[0] == Location::boundary);
    auto [loops, starts] = cube.face_loops();
    EXPECT(loops.size() == 24 && starts.size() == 7 && loops[starts[5]] == cube.face(5)[0]);
    EXPECT(cube.face_planes().size() == 6 && cube.face_planes()[5] == cube.face_plane(5));
    EXPECT(cube.triangle_faces().size() == 12);
    cube.refill(corners);
    EXPECT(Polytope::from_mesh(cube.vertices(), cube.triangles()).volume() == 1);

    std::vector<uint32_t> colors;
    for (const Point3 &vertex : cube.vertices()) colors.push_back(uint32_t(vertex[2]));
    std::vector<Polytope> parts = cube.split(colors, 2);
    EXPECT(parts[1].dimension() == 2 && merge(parts).volume() == 1 && cube.subset(colors).dimension() == 1);
    HalfspaceIndex index(cube);
    EXPECT(index.ids({1, 1, 1, -3}) == std::vector<uint32_t>{7} && index.hull(cube.face_plane(0)).area() == 1);
}

static void streams() {
    std::vector<Point3> frame;
    for (int i = 0; i < 40000; i++) frame.push_back({std::cos(i), std::sin(i), std::sin(0.37 * i)});
    Trainer trainer;
    Polygon polygon;
    for (int step = 0; step < 32; step++) trainer.hull2(View(frame.data(), 500), polygon);
    EXPECT(Trainer::load(trainer.save()).is_tuned() && polygon.indices().size() == 500);
    EXPECT(fails(HW_ERROR_FORMAT, "magic", [] { Trainer::load(std::vector<uint8_t>(99)); }));

    Accumulator first = Accumulator::for_hull2(), second = Accumulator::for_hull2();
    first.add(View(frame.data(), 1));
    second.add_at(View(&frame[2], 1), 1ull << 40);
    first.merge(Accumulator::load(second.save()));
    EXPECT(same(first.hull2(polygon), {1ull << 40, 0}));

    auto throwing = [](double) -> bool { throw 1; };
    EXPECT(fails(HW_ERROR_CANCELLED, "cancelled", [&] { hull3(frame, Options().progress(throwing)); }));
}

static void cutting() {
    std::vector<Plane> planes = {{-1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, -1, 0}, {1, 1, 1, -6}, {1, 0, 0, -7}};
    std::vector<bool> is_used;
    Polytope corner = Polytope::from_halfspaces(planes, {}, &is_used);
    EXPECT(corner.volume() == 36 && is_used == std::vector<bool>({true, true, true, true, false}));
    auto [above, below] = corner.cut({0, 0, 1, -3});
    EXPECT(above.volume() == 4.5 && below.volume() == 31.5 && above.ids()[0] == HW_NO_ID);
    double error = 0;
    EXPECT(below.simplify(0, 4, &error).ids().size() == 4 && error > 1 && below.simplify(0.1).face_count() == 5);
    EXPECT(same(hull2(std::vector<Point2>{{0, 0}, {4, -1}, {8, 0}, {4, 9}}).simplify(2, 0, &error).indices(), {0, 2, 3}));
    EXPECT(error == 1 && above.intersect(below).dimension() == 2);
    EXPECT(fails(HW_ERROR_UNBOUNDED, "direction", [&] { Polytope::from_halfspaces(View(planes.data(), 3)); }));
}

static void measuring() {
    std::vector<Point3> brick, probes = {{3, 2, 1.5}, {9, 8, 1}};
    for (int bits = 0; bits < 8; bits++) brick.push_back({6.0 * (bits & 1), 2.0 * (bits & 2), 0.5 * (bits & 4)});
    Polytope solid = hull3(brick);
    auto [distances, points] = solid.nearest(probes);
    EXPECT(distances == std::vector<double>({-0.5, 5}) && points[1] == Point3({6, 4, 1}));
    EXPECT(solid.box().half_sizes == Point3({3, 2, 1}) && solid.box().axes[2] == Point3({0, 0, 1}));
    EXPECT(std::abs(solid.inertia()[2][2] - 208) < 1e-10);
    Polygon base = hull2(brick);
    EXPECT(base.box().center == Point2({3, 2}) && base.diameter() == std::sqrt(52.0));
    EXPECT(base.nearest(probes).distances[0] == -2 && base.nearest(probes).points[1] == Point2({6, 4}));
    Triangulation mesh = delaunay2(brick);
    EXPECT(mesh.coordinates().size() == 2 && mesh.coordinates()[1][2][0] == brick[mesh.triangles()[1][2]][0]);
    Found found = mesh.find(probes);
    EXPECT(found.triangles[0] == 0 && found.triangles[1] == HW_NO_TRIANGLE && std::isnan(found.weights[1][2]));
    const std::vector<Point2> beside = {{1.5, -0.5}, {1.5, -2}};
    Found snapped = mesh.find_within(beside, 0.5);
    EXPECT(snapped.triangles[0] != HW_NO_TRIANGLE && snapped.triangles[1] == HW_NO_TRIANGLE);
    EXPECT(*std::max_element(snapped.weights[0].begin(), snapped.weights[0].end()) == 0.75);
    EXPECT(fails(HW_ERROR_ARGUMENT, "tolerance", [&] { mesh.find_within(beside, -1); }));
    EXPECT(mesh.rim_slivers(3) == std::vector<bool>(2, false) && mesh.rim_slivers(4) == std::vector<bool>(2, true));
}

static bool give_up(double) { return false; }
static int carry_on(double) noexcept { return 1; }

static void temporaries() {
    std::vector<Point3> corners = {{0, 0, 0}, {4, 0, 0}, {0, 3, 0}, {0, 0, 1}};
    uint64_t sum = 0;
    for (auto index : hull2(corners).indices()) sum += index;
    for (auto index : maxima2(corners).indices()) sum += 10 * index;
    for (auto &vertex : hull3(corners).vertices()) sum += 100 * uint64_t(vertex[0]);
    for (auto &triangle : delaunay2(corners).triangles()) sum += 1000 * (triangle[0] + triangle[1] + triangle[2]);
    for (auto id : hull3(corners).split(std::vector<uint32_t>(4), 1)[0].ids()) sum += 10000 * id;
    View<uint32_t> face = hull3(corners).face(0);
    EXPECT(sum == 63433 && face[0] != face[1]);
}

static void options() {
    std::vector<Point3> globe;
    for (int i = 0; i < 20000; i++) globe.push_back({std::cos(i), std::sin(i), std::sin(0.37 * i)});
    auto skipping = Options().threads(2).skip_nan(true), other = skipping;
    other.skip_nan(false);
    std::vector<Point2> holed = {{NAN, 0}, {1, 1}};
    EXPECT(same(hull2(holed, skipping).indices(), {1}) &&
           fails(HW_ERROR_NOT_FINITE, "NaN", [&] { hull2(holed, other); }));
    EXPECT(fails(HW_ERROR_CANCELLED, "cancelled", [&] { hull3(globe, Options().progress(give_up)); }));
    EXPECT(fails(HW_ERROR_CANCELLED, "cancelled", [&] { hull3(globe, Options().progress(&give_up)); }));
    Polytope whole = hull3(globe, Options().progress(carry_on));

    set_thread_progress(give_up);
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    EXPECT(fails(HW_ERROR_CANCELLED, "cancelled", [&] { whole.validate(); }));
    set_thread_progress(nullptr);
    whole.validate();
}

static void layers_and_saved_results() {
    struct Layered {
        double x, y;
        int z;
    };
    std::vector<Layered> marks = {{0, 0, 7}, {4, 0, 8}, {0, 3, 9}};
    EXPECT(Polygon::load(hull2(marks).save()).area() == 6 && fails(HW_ERROR_NULL, "points.z", [&] { hull3(marks); }));
    EXPECT(same(Front::load(maxima2(marks).save()).indices(), {2, 1}));
    EXPECT(Triangulation::load(delaunay2(marks).save()).triangles().size() == 1);
    EXPECT(Polytope::load(hull3(std::vector<Atom>{{0, 0, 0}, {4, 0, 0}, {0, 0, 3}}).save()).area() == 6);
    EXPECT(fails(HW_ERROR_FORMAT, "not a saved front", [&] { Front::load(hull2(marks).save()); }));
}

static void objectives() {
    std::vector<std::array<float, 3>> laptops = {{900, 11, 13}, {650, 8, 18}, {950, 10, 14}, {900, 11, 13}};
    std::vector<bool> minimize = {true, false, true};
    EXPECT(maxima(laptops, minimize) == std::vector<bool>{true, true, false, false});
    EXPECT(maxima(laptops, minimize, Options().keep_ties(true)) == std::vector<bool>{true, true, false, true});
    EXPECT(ranks(laptops, minimize) == std::vector<uint32_t>{0, 0, 1, 0});
    const int32_t flat[] = {1, 1, 1, 1, 2, 2, 2, 1};
    EXPECT(ranks(Table(flat, 2, 4)) == std::vector<uint32_t>{1, 0});
    EXPECT(ranks(hw_table{flat + 4, 2, 4, -16, 4, HW_I32}) == std::vector<uint32_t>{0, 1});
    EXPECT(ranks(std::vector<Point3>{}).empty());
    EXPECT(fails(HW_ERROR_ARGUMENT, "each column", [&] { ranks(laptops, {true, false}); }));
}

static void cells() {
    std::vector<Point2> pair = {{1, 0.5}, {2, 0.5}};
    Cells channel = voronoi2(pair, {}, Domain::from_box({0, 0}, {4, 1}, {true, false}));
    EXPECT(channel.count() == 2 && channel.dimension() == 2 && same(channel.volumes(), {2, 2}));
    EXPECT(same(channel.centroids(), {{0.5, 0.5}, {2.5, 0.5}}) && same(channel.starts(), {0, 4, 8}));
    EXPECT(channel.neighbors().size() == 8 && channel.neighbors()[1] == -4 && channel.neighbors()[2] == 1);
    EXPECT(channel.shifts().size() == 8 && channel.shifts()[2] == std::array<int32_t, 2>{-1, 0});
    EXPECT(channel.face_areas().size() == 8 && channel.face_areas()[1] == 2);
    EXPECT(channel.corners().size() == 8 && channel.corners()[2] == Point2{-0.5, 1});
    EXPECT(same(channel.corner_starts(), {0, 1, 2, 3, 4, 5, 6, 7, 8}));
    EXPECT(same(Cells::load(channel.save()).volumes(), {2, 2}) && same(Cells().starts(), {0}));

    Domain box = Domain::from_box({0, 0}, {4, 1});
    EXPECT(same(voronoi2(pair, std::vector<double>{3, 0}, box).volumes(), {3, 1}));
    EXPECT(same(voronoi2(pair, {}, Domain::from_lattice({{{4, 0}, {8, 2}}})).volumes(), {4, 4}));
    std::vector<Point2> corners = {{0, 0}, {4, 0}, {0, 4}};
    EXPECT(same(voronoi2(corners, {}, Domain::from_polygon(hull2(corners))).volumes(), {4, 2, 2}));
    EXPECT(same(voronoi2(corners).volumes(), {4, 6, 6}));
    channel.refill(std::vector<Point2>{{NAN, 0}, {1, 1}}, {}, box, Options().skip_nan(true));
    EXPECT(same(channel.volumes(), {0, 4}));

    std::vector<Point2> nearly_square = {{1, 1}, {3, 1}, {3, 3}, {1, 3 + 1e-12}};
    Cells exact = voronoi2(nearly_square, {}, Domain::from_box({0, 0}, {4, 4}));
    EXPECT(same(exact.starts(), {0, 5, 9, 14, 18}) && same(exact.simplify(1e-9).starts(), {0, 4, 8, 12, 16}));

    EXPECT(fails(HW_ERROR_ARGUMENT, "each point", [&] { voronoi2(pair, std::vector<double>{1}); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "inverted", [] { Domain::from_box({0, 1}, {1, 0}); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "singular", [] { Domain::from_lattice({{{1, 2}, {2, 4}}}); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "flat", [&] { Domain::from_polygon(hull2(pair)); }));
    Domain cube = Domain::from_box(Point3{0, 0, 0}, Point3{1, 1, 1});
    EXPECT(fails(HW_ERROR_ARGUMENT, "dimension 3", [&] { voronoi2(pair, {}, cube); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "dimension", [&] { exact.corners<3>(); }));
}

static void carried_meshes() {
    Trainer trainer;
    Triangulation mesh;
    trainer.delaunay2(std::vector<Point2>{{0, 0}, {4, 0}, {0, 2}, {0, 2}}, mesh);
    auto [offsets, indices] = mesh.vertex_neighbors();
    EXPECT(same(offsets, {0, 2, 4, 6, 6}) && same(indices, {1, 2, 2, 0, 0, 1}));
    EXPECT(mesh.circumcenters() == std::vector<Point2>{{2, 1}} && trainer.is_tuned());

    std::vector<Point2> points = {{0.1, 0.2}, {1.2, 0.1}, {0.3, 1.1}, {1.4, 1.3}};
    Domain square = Domain::from_box({0, 0}, {2, 2});
    Cells relaxed;
    for (int step = 0; step < 100; step++) {
        trainer.voronoi2(points, {}, square, relaxed);
        View<Point2> centroids = relaxed.centroids();
        points.assign(centroids.begin(), centroids.end());
    }
    for (double area : relaxed.volumes()) EXPECT(std::abs(area - 1) < 0.01);
    std::vector<double> weights = {0, 0, 0, 99};
    trainer.voronoi2(points, weights, square, relaxed);
    EXPECT(same(relaxed.starts(), {0, 0, 0, 0, 4}));
    weights.pop_back();
    EXPECT(fails(HW_ERROR_ARGUMENT, "each point", [&] { trainer.voronoi2(points, weights, {}, relaxed); }));
}

static bool is_near(double value, double expected) { return std::abs(value - expected) <= 1e-9 * expected; }

static void tetrahedra() {
    std::vector<Point3> points = {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, {0, 0, 4}, {5, 5, 5}, {0, 0, 0}};
    Tessellation made = delaunay3(points), mesh = std::move(made);
    EXPECT(mesh.dimension() == 3 && mesh.simplex_count() == 2 && made.simplices().empty());
    auto [offsets, indices] = mesh.vertex_neighbors();
    EXPECT(same(offsets, {0, 3, 7, 11, 15, 18, 18}) && indices.size() == 18 && indices[3] == 0 && indices[6] == 4);

    std::vector<Point3> probes = {{0.5, 0.5, 1}, {1, 1, 2}, {1, 1, -0.5}};
    auto [simplices, weights] = mesh.find(probes);
    int32_t low = simplices[0];
    EXPECT(low >= 0 && simplices[1] == 0 && simplices[2] == -1 && std::isnan(weights[2][3]));
    EXPECT(mesh.circumcenters()[low] == Point3{2, 2, 2} && mesh.find(probes, 0.5).simplices[2] == low);
    for (size_t corner = 0; corner < 4; corner++) {
        uint32_t row = mesh.simplices()[low][corner];
        EXPECT(is_near(weights[0][corner], std::array{0.5, 0.125, 0.125, 0.25}[row]));
        EXPECT(mesh.neighbors()[low][corner] == (row == 0 ? 1 - low : -1));
    }
    EXPECT(Tessellation::load(mesh.save()).simplices()[1] == mesh.simplices()[1]);
    EXPECT(Tessellation().find(probes).simplices == std::vector<int32_t>(3, -1));

    EXPECT(fails(HW_ERROR_ARGUMENT, "tolerance", [&] { mesh.find(probes, -1); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "2 coordinates", [&] { mesh.find(std::vector<Point2>{{0, 0}}); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "another dimension", [&] { mesh.simplices<2>(); }));
    EXPECT(fails(HW_ERROR_LIMIT, "simplices", [&] { delaunay3(points, Options().max_simplices(2)); }));
    Trainer trainer;
    points[4] = {1, 1, 1};
    trainer.delaunay3(points, mesh);
    EXPECT(mesh.simplex_count() == 4 && trainer.is_tuned());
}

static void cells_in_space() {
    std::vector<Atom> fcc = {{0, 0, 0}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}};
    Cells crystal = voronoi3(fcc, {}, Domain::from_box<3>({0, 0, 0}, {2, 2, 2}, {true, true, true}));
    EXPECT(crystal.dimension() == 3 && same(crystal.starts(), {0, 12, 24, 36, 48}) && is_near(crystal.volumes()[3], 2));
    EXPECT(crystal.shifts<3>().size() == 48 && crystal.corner_starts()[48] == 192);
    EXPECT(crystal.corners<3>().size() == 192);
    EXPECT(is_near(crystal.centroids<3>()[1][2], 1) && Cells::load(crystal.save()).neighbors().size() == 48);
    EXPECT(fails(HW_ERROR_ARGUMENT, "dimension", [&] { crystal.corners(); }));
    crystal.refill<3>(View(fcc.data(), 1), {}, Domain::from_lattice<3>({{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}}));
    EXPECT(same(crystal.starts(), {0, 12}));

    std::vector<Point3> corners = {{0, 0, 0}, {6, 0, 0}, {0, 6, 0}, {0, 0, 6}}, pair = {{1, 1, 2}, {1, 1, 4}};
    Domain wedge = Domain::from_polytope(hull3(corners));
    Trainer trainer;
    trainer.voronoi3(pair, {}, wedge, crystal);
    EXPECT(is_near(crystal.volumes()[0], 31.5) && is_near(crystal.volumes()[1], 4.5) && crystal.neighbors()[0] == 1);
    trainer.voronoi3(pair, std::vector<double>{99, 0}, wedge, crystal);
    EXPECT(same(crystal.starts(), {0, 4, 4}));
    EXPECT(fails(HW_ERROR_ARGUMENT, "flat", [&] { Domain::from_polytope(hull3(pair)); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "dimension 2", [&] { voronoi3(pair, {}, Domain::from_box({0, 0}, {1, 1})); }));
}

using Point4 = std::array<double, 4>;

static void any_dimension() {
    std::vector<Point4> points = {{1, 1, 1, 1}};
    for (int bits = 0; bits < 16; bits++)
        points.push_back({2.0 * (bits & 1), 1.0 * (bits & 2), 0.5 * (bits & 4), 0.25 * (bits & 8)});
    PolytopeND made = hull(points), cube = std::move(made);
    EXPECT(cube.columns() == 4 && cube.dimension() == 4 && cube.volume() == 16 && cube.area() == 64);
    EXPECT(cube.indices().size() == 16 && cube.indices()[0] == 1 && made.indices().empty());
    EXPECT(cube.vertices().size() == 64 && cube.vertices()[4] == 2 && cube.equalities().empty());
    auto [corners, starts] = cube.facets();
    EXPECT(corners.size() == 64 && starts.size() == 9 && starts[1] == 8 && cube.planes().size() == 40);
    size_t count = cube.simplex_facets().size();
    EXPECT(count >= 40 && cube.simplices().size() == 4 * count && cube.neighbors().size() == 4 * count);
    const double *side = &cube.planes()[5 * cube.simplex_facets()[count - 1]];
    const Point4 &last = points[cube.simplices()[4 * count - 1]];
    EXPECT(side[0] * last[0] + side[1] * last[1] + side[2] * last[2] + side[3] * last[3] + side[4] == 0);

    std::vector<Point4> probes = {{1, 1, 1, 0.5}, {2, 1, 1, 1}, {5, 1, 1, 1}};
    EXPECT(cube.locate(probes) == std::vector{Location::inside, Location::boundary, Location::outside});
    EXPECT(cube.depth(probes) == std::vector<double>{0.5, 0, -3} && PolytopeND::load(cube.save()).volume() == 16);
    points[0][0] = 2.001;
    EXPECT(hull(points).indices().size() == 17 && hull(points).simplify(0.01).planes().size() == 40);
    PolytopeND segment = hull(View(probes.data(), 2)), empty = hull(std::vector<Point4>{});
    EXPECT(segment.dimension() == 1 && segment.equalities().size() == 15 && segment.simplices().size() == 2);
    EXPECT(empty.dimension() == -1 && empty.simplices().empty() && same(empty.facets().second, {0}));
    EXPECT(delaunay(points).dimension() == 4 && delaunay(probes).simplices<4>().empty());

    std::vector<Line> lines = {{-1, 0, 0}, {0, -1, 0}, {1, 1, -4}, {1, 0, -9}};
    std::vector<bool> is_used;
    EXPECT(PolytopeND::from_halfspaces(lines, {}, &is_used).volume() == 8);
    EXPECT(is_used == std::vector<bool>{true, true, true, false});
    EXPECT(fails(HW_ERROR_UNBOUNDED, "direction", [&] { PolytopeND::from_halfspaces(View(lines.data(), 2)); }));
    EXPECT(fails(HW_ERROR_LIMIT, "simplices", [&] { hull(points, Options().max_simplices(9)); }));
    EXPECT(fails(HW_ERROR_LIMIT, "16", [] { hull(std::vector<std::array<float, 17>>(1)); }));
}

static void lower_hulls() {
    std::vector<std::array<int32_t, 3>> entries = {{1, 0, 0}, {0, 1, 0}, {1, 1, -4}, {3, 1, -2}};
    Tessellation diagram = Tessellation::load(lower_hull(entries, true).save());
    EXPECT(diagram.dimension() == 1 && diagram.columns() == 2 && diagram.simplices<1>().size() == 2);
    EXPECT(diagram.heights(entries)[2] == 0 && is_near(diagram.heights(entries)[3], 0.5));
    auto [simplices, weights] = diagram.find<1>(std::vector<Point2>{{7, 1}});
    EXPECT(diagram.simplices<1>()[simplices[0]] == std::array<uint32_t, 2>{0, 2} && is_near(weights[0][1], 0.25));
    std::vector<double> potentials = diagram.planes();
    EXPECT(potentials.size() == 4 && diagram.plane_size() == 2);
    EXPECT(potentials[2 * simplices[0]] == 0 && potentials[2 * simplices[0] + 1] == -4);
    EXPECT(lower_hull(std::vector<Point2>{{0, 1}, {1, 9}, {2, 5}}).planes() == std::vector<double>{2, 1});

    EXPECT(fails(HW_ERROR_ARGUMENT, "lower hull", [&] { diagram.circumcenters<1>(); }));
    EXPECT(fails(HW_ERROR_ARGUMENT, "lower hull", [&] { delaunay(entries).planes(); }));
    entries[3][1] = -1;
    EXPECT(fails(HW_ERROR_ARGUMENT, "row 3", [&] { lower_hull(entries, true); }));
}

int main() {
    objectives();
    plane();
    space();
    streams();
    cutting();
    measuring();
    temporaries();
    options();
    layers_and_saved_results();
    cells();
    carried_meshes();
    tetrahedra();
    cells_in_space();
    any_dimension();
    lower_hulls();
    std::puts("all hold");
}
