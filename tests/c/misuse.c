// Gives every exported function each kind of bad argument that it can take, one at a time.
// With --list, prints the functions that the table covers.
#include <hullwright.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double corners[] = {0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4, 1, 1, 1, 0};
static const double plane[] = {1, 0, 0, 0}, sides[] = {-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 1, 1, 1, -4};
static const uint32_t zeros[16] = {0}, faces[] = {0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3};
static const uint64_t offsets[] = {0, 3, 5}, falling[] = {0, 3, 2}, overlong[] = {0, 3, 6};
static const double low[] = {0, 0}, high[] = {4, 4}, flat[] = {4, 0}, inverted[] = {4, -4}, endless[] = {4, INFINITY};
static const double skewed[] = {4, 0, 1, 4}, singular[] = {1, 2, 2, 4}, too_skewed[] = {1, 0, 1e12, 1};
static const double unbounded_corners[16] = {0, INFINITY};
static const double negative_count[16] = {1, -1}, no_counts[16] = {0, 0, 0, 1};
static const double phases[] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 1, 1, -3};
static const double weights[] = {0, 1, 2, 3, 4}, with_nan[] = {0, 1, NAN, 3, 4};

static hw_options *options, *one_simplex;
static hw_polygon *polygon, *other_polygon, *triangle, *empty_polygon;
static hw_front *front;
static hw_polytope *polytope, *part, *empty_polytope;
static hw_halfspace_index *index_, *new_index;
static hw_triangulation *triangulation, *other_triangulation;
static hw_tessellation *tessellation, *other_tessellation, *diagram;
static hw_polytope_nd *polytope_nd, *other_polytope_nd;
static hw_domain *domain, *unset_domain, *cube, *tiny_tori[2];
static hw_cells *cells;
static hw_trainer *trainer, *new_trainer;
static hw_accumulator *accumulators[4], *new_accumulator;
static struct {
    uint8_t bytes[4096];
    size_t size;
} saved_polygon, saved_front, saved_polytope, saved_triangulation, saved_tessellation, saved_cells, saved_trainer,
    saved_accumulator, saved_polytope_nd;
static uint32_t hull_witnesses[10], front_witnesses[5];

// Everything that calls write to.
static struct {
    double reals[20];
    uint32_t numbers[64];
    int32_t signed_numbers[4];
    uint8_t bytes[4096];
    uint64_t starts[3];
    const uint32_t *list, *other_list;
    const int32_t *signed_list;
    const double *real_list;
    size_t size;
} out;

// Each place where an argument could be bad asks `strikes`, and exactly one is told to be.
static int countdown;
static hw_status expected;

static bool strikes(hw_status status) {
    if (countdown-- != 0) return false;
    expected = status;
    return true;
}

static const hw_points *points(int dimension) {
    static hw_points view;
    view = hw_points_xyz(corners, 5);
    if (strikes(HW_ERROR_NULL)) return NULL;
    if (strikes(HW_ERROR_NULL)) view.x = NULL;
    if (strikes(HW_ERROR_NULL)) view.y = NULL;
    if (dimension == 3 && strikes(HW_ERROR_NULL)) view.z = NULL;
    if (strikes(HW_ERROR_ARGUMENT)) view.type = 3;
    if (strikes(HW_ERROR_ARGUMENT)) view.stride = 0;
    if (strikes(HW_ERROR_ARGUMENT)) view.stride = 7;
    if (strikes(HW_ERROR_ARGUMENT)) view.stride = SIZE_MAX / 4;
    if (strikes(HW_ERROR_LIMIT)) view.count = (size_t)HW_MAX_POINTS + 1;
    if (strikes(HW_ERROR_LIMIT)) view.count = SIZE_MAX;
    return &view;
}

static hw_table *table(size_t columns) {
    static hw_table view;
    view = (hw_table){corners, 4, columns, 4 * sizeof(double), sizeof(double), HW_F64};
    if (strikes(HW_ERROR_NULL)) return NULL;
    if (strikes(HW_ERROR_NULL)) view.data = NULL;
    if (strikes(HW_ERROR_ARGUMENT)) view.type = 3;
    if (strikes(HW_ERROR_ARGUMENT)) view.columns = 0;
    if (strikes(HW_ERROR_ARGUMENT)) view.row_stride = PTRDIFF_MIN;
    if (strikes(HW_ERROR_ARGUMENT)) view.column_stride = PTRDIFF_MAX;
    if (strikes(HW_ERROR_LIMIT)) view.rows = SIZE_MAX;
    if (strikes(HW_ERROR_LIMIT)) view.columns = SIZE_MAX;
    return &view;
}

static hw_table *finite_table(const double *data, size_t columns) {
    hw_table *view = table(columns);
    if (view && view->data) view->data = data;
    if (strikes(HW_ERROR_NOT_FINITE)) view->data = unbounded_corners;
    return view;
}

static const hw_table *queries(void) {
    hw_table *view = finite_table(corners, 3);
    if (strikes(HW_ERROR_ARGUMENT)) view->columns = 4;
    return view;
}

// Four rows for a call that takes any dimension.
static hw_table *rows(const double *data, size_t columns) {
    hw_table *view = finite_table(data, columns);
    // With no stride between them, there is memory for any number of columns.
    if (strikes(HW_ERROR_LIMIT)) view->columns = HW_MAX_DIMENSION + 2, view->column_stride = 0;
    return view;
}

static const hw_table *halfspaces(void) {
    hw_table *view = rows(sides, 4);
    if (strikes(HW_ERROR_ARGUMENT)) view->columns = 1;
    if (strikes(HW_ERROR_ARGUMENT)) view->data = corners;
    if (strikes(HW_ERROR_UNBOUNDED)) view->rows = 3;
    return view;
}

// Spoils rows of three counts and an energy.
static const hw_table *amounts(hw_table *view) {
    if (strikes(HW_ERROR_ARGUMENT)) view->columns = 1;
    if (strikes(HW_ERROR_ARGUMENT)) view->data = negative_count;
    if (strikes(HW_ERROR_ARGUMENT)) view->data = no_counts;
    return view;
}

static hw_polytope *const *parts(hw_polytope *taken) {
    static hw_polytope *list[1];
    if (strikes(HW_ERROR_NULL)) return NULL;
    list[0] = strikes(HW_ERROR_NULL) ? NULL : strikes(HW_ERROR_ARGUMENT) ? taken : taken == part ? polytope : part;
    return list;
}

static const hw_domain *any_domain(int dimension) {
    if (strikes(HW_ERROR_ARGUMENT)) return unset_domain;
    if (strikes(HW_ERROR_ARGUMENT)) return dimension == 2 ? cube : domain;
    if (strikes(HW_ERROR_LIMIT)) return tiny_tori[dimension - 2];
    return dimension == 2 ? domain : cube;
}

#define P(pointer) (strikes(HW_ERROR_NULL) ? NULL : (pointer))
#define N(count) (strikes(HW_ERROR_LIMIT) ? SIZE_MAX : (size_t)(count))
#define U(count) (strikes(HW_ERROR_UNBOUNDED) ? 3 : (count))
#define V(good, bad) (strikes(HW_ERROR_ARGUMENT) ? (bad) : (good))
#define F(good, bad) (strikes(HW_ERROR_NOT_FINITE) ? (bad) : (good))
#define L(good, bad) (strikes(HW_ERROR_LIMIT) ? (bad) : (good))

// CALL returns a status. READ returns this for NULL. FREE and MAKE take NULL in their stride.
#define TABLE(CALL, READ, FREE, MAKE)                                                                                  \
    MAKE(hw_last_error, (), (void))                                                                                    \
    MAKE(hw_version, (), (void))                                                                                       \
    MAKE(hw_status_text, (INT32_MIN), (void))                                                                          \
    READ(hw_points_xy, (NULL, SIZE_MAX).y, NULL)                                                                       \
    READ(hw_points_xyz, (NULL, SIZE_MAX).z, NULL)                                                                      \
    MAKE(hw_options_new, (), hw_options_free)                                                                          \
    MAKE(hw_options_copy, (NULL), hw_options_free)                                                                     \
    FREE(hw_options_free)                                                                                              \
    CALL(hw_options_set_threads, P(options), UINT32_MAX)                                                               \
    CALL(hw_options_set_seed, P(options), 1)                                                                           \
    CALL(hw_options_set_method, P(options), V(HW_METHOD_AUTO, 9))                                                      \
    CALL(hw_options_set_minimize, P(options), false, false)                                                            \
    CALL(hw_options_set_keep_ties, P(options), false)                                                                  \
    CALL(hw_options_set_skip_nan, P(options), false)                                                                   \
    CALL(hw_options_set_epsilon, P(options), V(0.5, -1))                                                               \
    CALL(hw_options_set_max_simplices, P(options), UINT64_MAX)                                                         \
    CALL(hw_options_set_progress, P(options), NULL, NULL)                                                              \
    FREE(hw_set_thread_progress, NULL)                                                                                 \
    MAKE(hw_polygon_new, (), hw_polygon_free)                                                                          \
    FREE(hw_polygon_free)                                                                                              \
    CALL(hw_hull2, points(2), options, P(polygon))                                                                     \
    CALL(hw_polygon_simplify, P(polygon), V(0.5, -1), V(0, 2), P(V(other_polygon, polygon)), out.reals)                \
    CALL(hw_hull2_many, points(2), P(V(V(offsets, falling), overlong)), N(2), options, P(out.numbers), P(out.starts),  \
         out.reals)                                                                                                    \
    READ(hw_polygon_count, (NULL), 0)                                                                                  \
    READ(hw_polygon_indices, (NULL), NULL)                                                                             \
    READ(hw_polygon_vertices, (NULL), NULL)                                                                            \
    READ(hw_polygon_area, (NULL), 0)                                                                                   \
    READ(hw_polygon_perimeter, (NULL), 0)                                                                              \
    READ(hw_polygon_test_count, (NULL), 0)                                                                             \
    READ(hw_polygon_turn_count, (NULL), 0)                                                                             \
    CALL(hw_polygon_centroid, P(polygon), P(out.reals))                                                                \
    CALL(hw_polygon_edge_lines, P(polygon), P(out.reals))                                                              \
    CALL(hw_polygon_locate, P(polygon), points(2), P(out.bytes))                                                       \
    CALL(hw_polygon_nearest, P(polygon), points(2), P(out.reals), NULL)                                                \
    CALL(hw_polygon_box, P(polygon), P(out.reals), P(out.reals + 2), P(out.reals + 6))                                 \
    READ(hw_polygon_diameter, (NULL), 0)                                                                               \
    CALL(hw_polygon_extreme, P(polygon), P(V(plane, corners)), P(out.numbers))                                         \
    CALL(hw_polygon_certify, P(polygon), points(2), P(hull_witnesses))                                                 \
    CALL(hw_hull2_verify, points(2), NULL, P(hw_polygon_indices(polygon)), N(3), P(hull_witnesses))                    \
    CALL(hw_polygon_save, P(polygon), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                                 \
    CALL(hw_polygon_load, P(saved_polygon.bytes), N(saved_polygon.size), P(polygon))                                   \
    MAKE(hw_front_new, (), hw_front_free)                                                                              \
    FREE(hw_front_free)                                                                                                \
    CALL(hw_maxima2, points(2), options, P(front))                                                                     \
    READ(hw_front_count, (NULL), 0)                                                                                    \
    READ(hw_front_indices, (NULL), NULL)                                                                               \
    READ(hw_front_test_count, (NULL), 0)                                                                               \
    CALL(hw_front_coordinates, P(front), P(out.reals))                                                                 \
    CALL(hw_front_certify, P(front), points(2), P(front_witnesses))                                                    \
    CALL(hw_maxima2_verify, points(2), NULL, P(hw_front_indices(front)), N(3), P(front_witnesses))                     \
    CALL(hw_front_save, P(front), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                                     \
    CALL(hw_front_load, P(saved_front.bytes), N(saved_front.size), P(front))                                           \
    CALL(hw_maxima, table(4), NULL, options, P((bool *)out.bytes))                                                     \
    CALL(hw_ranks, table(4), NULL, options, P(out.numbers))                                                            \
    MAKE(hw_polytope_new, (), hw_polytope_free)                                                                        \
    FREE(hw_polytope_free)                                                                                             \
    CALL(hw_hull3, points(3), options, P(polytope))                                                                    \
    CALL(hw_polytope_from_mesh, points(3), P(V(faces, zeros)), N(4), P(part))                                          \
    CALL(hw_polytope_validate, P(polytope))                                                                            \
    READ(hw_polytope_dimension, (NULL), -1)                                                                            \
    READ(hw_polytope_vertex_count, (NULL), 0)                                                                          \
    READ(hw_polytope_vertices, (NULL), NULL)                                                                           \
    READ(hw_polytope_ids, (NULL), NULL)                                                                                \
    READ(hw_polytope_triangle_count, (NULL), 0)                                                                        \
    READ(hw_polytope_triangles, (NULL), NULL)                                                                          \
    READ(hw_polytope_face_count, (NULL), 0)                                                                            \
    READ(hw_polytope_volume, (NULL), 0)                                                                                \
    READ(hw_polytope_area, (NULL), 0)                                                                                  \
    READ(hw_polytope_test_count, (NULL), 0)                                                                            \
    READ(hw_polytope_memory, (NULL), 0)                                                                                \
    CALL(hw_polytope_triangle_neighbors, P(polytope), P(out.numbers))                                                  \
    CALL(hw_polytope_vertex_neighbors, P(polytope), V(0, SIZE_MAX), P(&out.list), P(&out.size))                        \
    CALL(hw_polytope_face_vertices, P(polytope), V(0, SIZE_MAX), P(&out.list), P(&out.size))                           \
    CALL(hw_polytope_face_plane, P(polytope), V(0, SIZE_MAX), P(out.reals))                                            \
    CALL(hw_polytope_face_loops, P(polytope), P(&out.list), P(&out.other_list), P(&out.size))                          \
    CALL(hw_polytope_face_planes, P(polytope), P(&out.real_list), P(&out.size))                                        \
    CALL(hw_polytope_triangle_faces, P(polytope), P(&out.list), P(&out.size))                                          \
    CALL(hw_polytope_centroid, P(polytope), P(out.reals))                                                              \
    CALL(hw_polytope_locate, P(polytope), points(3), P(out.bytes))                                                     \
    CALL(hw_polytope_nearest, P(polytope), points(3), P(out.reals), out.reals + 5)                                     \
    CALL(hw_polytope_inertia, P(polytope), P(out.reals))                                                               \
    CALL(hw_polytope_box, P(polytope), P(out.reals), P(out.reals + 3), P(out.reals + 12))                              \
    CALL(hw_polytope_extreme, P(polytope), P(V(plane, corners)), P(out.numbers))                                       \
    CALL(hw_polytope_split, P(polytope), P(V(zeros, faces)), N(V(4, 3)), options, parts(polytope), N(1))               \
    CALL(hw_polytope_subset, P(polytope), P(zeros), N(1), options, P(V(part, polytope)))                               \
    CALL(hw_polytope_merge, (const hw_polytope *const *)parts(part), N(1), options, P(part))                           \
    CALL(hw_polytope_save, P(polytope), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                               \
    CALL(hw_polytope_load, P(saved_polytope.bytes), N(saved_polytope.size), P(polytope))                               \
    CALL(hw_halfspace_index_build, P(polytope), options, P(&new_index))                                                \
    FREE(hw_halfspace_index_free)                                                                                      \
    CALL(hw_halfspace_index_hull, P(index_), P(V(plane, corners)), P(part))                                            \
    CALL(hw_halfspace_index_ids, P(index_), P(plane), out.numbers, V(4, 3), P(&out.size))                              \
    READ(hw_halfspace_index_memory, (NULL), 0)                                                                         \
    CALL(hw_polytope_cut, P(polytope), P(V(plane, corners)), V(part, polytope), V(V(NULL, part), polytope))            \
    CALL(hw_polytope_from_halfspaces, P(V(sides, corners)), U(N(4)), options, P(part), (bool *)out.bytes)              \
    CALL(hw_polytope_intersect, P(V(polytope, part)), P(V(polytope, part)), options, P(part))                          \
    CALL(hw_polytope_simplify, P(polytope), V(0.5, -1), V(0, 3), P(V(part, polytope)), out.reals)                      \
    MAKE(hw_polytope_nd_new, (), hw_polytope_nd_free)                                                                  \
    FREE(hw_polytope_nd_free)                                                                                          \
    CALL(hw_hull, rows(phases, 3), L(options, one_simplex), P(polytope_nd))                                            \
    CALL(hw_polytope_nd_from_halfspaces, halfspaces(), options, P(other_polytope_nd), (bool *)out.bytes)               \
    READ(hw_polytope_nd_columns, (NULL), 0)                                                                            \
    READ(hw_polytope_nd_dimension, (NULL), -1)                                                                         \
    READ(hw_polytope_nd_vertex_count, (NULL), 0)                                                                       \
    READ(hw_polytope_nd_indices, (NULL), NULL)                                                                         \
    READ(hw_polytope_nd_vertices, (NULL), NULL)                                                                        \
    CALL(hw_polytope_nd_simplices, P(polytope_nd), P(&out.list), P(&out.size))                                         \
    CALL(hw_polytope_nd_neighbors, P(polytope_nd), P(&out.signed_list), P(&out.size))                                  \
    CALL(hw_polytope_nd_simplex_facets, P(polytope_nd), P(&out.list), P(&out.size))                                    \
    CALL(hw_polytope_nd_facets, P(polytope_nd), P(&out.list), P(&out.other_list), P(&out.size))                        \
    CALL(hw_polytope_nd_planes, P(polytope_nd), P(&out.real_list), P(&out.size))                                       \
    CALL(hw_polytope_nd_equalities, P(polytope_nd), P(&out.real_list), P(&out.size))                                   \
    CALL(hw_polytope_nd_volume, P(polytope_nd), P(out.reals))                                                          \
    CALL(hw_polytope_nd_area, P(polytope_nd), P(out.reals))                                                            \
    CALL(hw_polytope_nd_locate, P(polytope_nd), queries(), P(out.bytes))                                               \
    CALL(hw_polytope_nd_depth, P(polytope_nd), queries(), P(out.reals))                                                \
    CALL(hw_polytope_nd_simplify, P(polytope_nd), V(V(0.5, -1), NAN), P(other_polytope_nd))                            \
    CALL(hw_polytope_nd_save, P(polytope_nd), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                         \
    CALL(hw_polytope_nd_load, P(saved_polytope_nd.bytes), N(saved_polytope_nd.size), P(polytope_nd))                   \
    MAKE(hw_triangulation_new, (), hw_triangulation_free)                                                              \
    FREE(hw_triangulation_free)                                                                                        \
    CALL(hw_delaunay2, points(2), options, P(triangulation))                                                           \
    READ(hw_triangulation_triangle_count, (NULL), 0)                                                                   \
    READ(hw_triangulation_triangles, (NULL), NULL)                                                                     \
    CALL(hw_triangulation_coordinates, P(triangulation), P(out.reals))                                                 \
    CALL(hw_triangulation_triangle_neighbors, P(triangulation), P(out.numbers))                                        \
    CALL(hw_triangulation_vertex_neighbors, P(triangulation), P(&out.list), P(&out.other_list), P(&out.size))          \
    CALL(hw_triangulation_circumcenters, P(triangulation), P(out.reals))                                               \
    CALL(hw_triangulation_find, P(triangulation), points(2), P(out.numbers), out.reals)                                \
    CALL(hw_triangulation_find_within, P(triangulation), points(2), V(V(0.5, -1), NAN), P(out.numbers), out.reals)     \
    CALL(hw_triangulation_rim_slivers, P(triangulation), V(0.5, -1), P((bool *)out.bytes))                             \
    CALL(hw_triangulation_subset, P(triangulation), P(faces), N(3), options, P(V(other_triangulation, triangulation))) \
    CALL(hw_triangulation_save, P(triangulation), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                     \
    CALL(hw_triangulation_load, P(saved_triangulation.bytes), N(saved_triangulation.size), P(triangulation))           \
    MAKE(hw_tessellation_new, (), hw_tessellation_free)                                                                \
    FREE(hw_tessellation_free)                                                                                         \
    CALL(hw_delaunay3, points(3), L(options, one_simplex), P(tessellation))                                            \
    READ(hw_tessellation_dimension, (NULL), 0)                                                                         \
    READ(hw_tessellation_simplex_count, (NULL), 0)                                                                     \
    READ(hw_tessellation_simplices, (NULL), NULL)                                                                      \
    READ(hw_tessellation_neighbors, (NULL), NULL)                                                                      \
    CALL(hw_tessellation_vertex_neighbors, P(tessellation), P(&out.list), P(&out.other_list), P(&out.size))            \
    CALL(hw_tessellation_circumcenters, P(V(tessellation, diagram)), P(out.reals))                                     \
    CALL(hw_delaunay, rows(phases, 3), L(options, one_simplex), P(other_tessellation))                                 \
    CALL(hw_lower_hull, amounts(rows(phases, 4)), true, L(options, one_simplex), P(diagram))                           \
    READ(hw_tessellation_columns, (NULL), 0)                                                                           \
    CALL(hw_tessellation_heights, P(V(diagram, tessellation)), amounts(finite_table(phases, 4)), P(out.reals))         \
    READ(hw_tessellation_plane_size, (NULL), 0)                                                                        \
    CALL(hw_tessellation_planes, P(V(diagram, tessellation)), P(out.reals))                                            \
    CALL(hw_tessellation_find, P(tessellation), queries(), V(V(0.5, -1), NAN), P(out.signed_numbers), out.reals)       \
    CALL(hw_tessellation_save, P(tessellation), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                       \
    CALL(hw_tessellation_load, P(saved_tessellation.bytes), N(saved_tessellation.size), P(tessellation))               \
    MAKE(hw_domain_new, (), hw_domain_free)                                                                            \
    FREE(hw_domain_free)                                                                                               \
    CALL(hw_domain_set_box, P(domain), V(V(2, 1), SIZE_MAX), P(F(low, endless)),                                       \
         P(F(V(V(high, flat), inverted), endless)), V(3, 4))                                                           \
    CALL(hw_domain_set_polytope, P(domain), P(V(polytope, empty_polytope)))                                            \
    CALL(hw_domain_set_polygon, P(domain), P(V(triangle, empty_polygon)))                                              \
    CALL(hw_domain_set_lattice, P(domain), V(V(2, 0), SIZE_MAX), P(L(F(V(skewed, singular), with_nan), too_skewed)))   \
    MAKE(hw_cells_new, (), hw_cells_free)                                                                              \
    FREE(hw_cells_free)                                                                                                \
    CALL(hw_voronoi3, points(3), F(weights, with_nan), any_domain(3), L(options, one_simplex), P(cells))               \
    CALL(hw_voronoi2, points(2), F(weights, with_nan), any_domain(2), options, P(cells))                               \
    READ(hw_cells_count, (NULL), 0)                                                                                    \
    READ(hw_cells_dimension, (NULL), 0)                                                                                \
    CALL(hw_cells_volumes, P(cells), P(&out.real_list), P(&out.size))                                                  \
    CALL(hw_cells_centroids, P(cells), P(&out.real_list), P(&out.size))                                                \
    CALL(hw_cells_starts, P(cells), P(&out.list), P(&out.size))                                                        \
    CALL(hw_cells_neighbors, P(cells), P(&out.signed_list), P(&out.size))                                              \
    CALL(hw_cells_shifts, P(cells), P(&out.signed_list), P(&out.size))                                                 \
    CALL(hw_cells_face_areas, P(cells), P(&out.real_list), P(&out.size))                                               \
    CALL(hw_cells_corner_starts, P(cells), P(&out.list), P(&out.size))                                                 \
    CALL(hw_cells_corners, P(cells), P(&out.real_list), P(&out.size))                                                  \
    CALL(hw_cells_simplify, P(cells), V(V(0.5, -1), NAN), P(cells))                                                    \
    CALL(hw_cells_save, P(cells), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                                     \
    CALL(hw_cells_load, P(saved_cells.bytes), N(saved_cells.size), P(cells))                                           \
    MAKE(hw_trainer_new, (NULL), hw_trainer_free)                                                                      \
    FREE(hw_trainer_free)                                                                                              \
    CALL(hw_trainer_feed, P(trainer), points(2))                                                                       \
    CALL(hw_trainer_hull2, P(trainer), points(2), P(polygon))                                                          \
    CALL(hw_trainer_maxima2, P(trainer), points(2), P(front))                                                          \
    CALL(hw_trainer_hull3, P(trainer), points(3), P(part))                                                             \
    CALL(hw_trainer_delaunay2, P(trainer), points(2), P(triangulation))                                                \
    CALL(hw_trainer_voronoi2, P(trainer), points(2), F(weights, with_nan), any_domain(2), P(cells))                    \
    CALL(hw_trainer_delaunay3, P(trainer), points(3), P(tessellation))                                                 \
    CALL(hw_trainer_voronoi3, P(trainer), points(3), F(weights, with_nan), any_domain(3), P(cells))                    \
    CALL(hw_trainer_set_frozen, P(trainer), false)                                                                     \
    CALL(hw_trainer_canonical_hull, P(trainer), P(polygon))                                                            \
    CALL(hw_trainer_save, P(trainer), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                                 \
    CALL(hw_trainer_load, P(saved_trainer.bytes), N(saved_trainer.size), P(&new_trainer))                              \
    CALL(hw_trainer_reset, P(trainer))                                                                                 \
    READ(hw_trainer_is_tuned, (NULL), false)                                                                           \
    READ(hw_trainer_frame_count, (NULL), 0)                                                                            \
    READ(hw_trainer_discarded_share, (NULL), 0)                                                                        \
    READ(hw_trainer_fallback_count, (NULL), 0)                                                                         \
    READ(hw_trainer_relearn_count, (NULL), 0)                                                                          \
    READ(hw_trainer_memory, (NULL), 0)                                                                                 \
    MAKE(hw_accumulator_new_hull2, (NULL), hw_accumulator_free)                                                        \
    MAKE(hw_accumulator_new_maxima2, (NULL), hw_accumulator_free)                                                      \
    MAKE(hw_accumulator_new_hull3, (NULL), hw_accumulator_free)                                                        \
    FREE(hw_accumulator_free)                                                                                          \
    CALL(hw_accumulator_add, P(accumulators[0]), points(2))                                                            \
    CALL(hw_accumulator_add_at, P(accumulators[2]), points(3), N(9))                                                   \
    CALL(hw_accumulator_merge, P(accumulators[0]), P(accumulators[V(V(3, 1), 0)]))                                     \
    CALL(hw_accumulator_hull2, P(accumulators[V(0, 1)]), P(polygon))                                                   \
    CALL(hw_accumulator_maxima2, P(accumulators[V(1, 2)]), P(front))                                                   \
    CALL(hw_accumulator_hull3, P(accumulators[V(2, 0)]), P(part))                                                      \
    CALL(hw_accumulator_save, P(accumulators[0]), out.bytes, V(sizeof out.bytes, 9), P(&out.size))                     \
    CALL(hw_accumulator_load, P(saved_accumulator.bytes), N(saved_accumulator.size), P(&new_accumulator))              \
    READ(hw_accumulator_ids, (NULL), NULL)                                                                             \
    READ(hw_accumulator_point_count, (NULL), 0)

static uint64_t mix(uint64_t digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) digest = (digest ^ ((const uint8_t *)data)[i]) * 1099511628211u;
    return digest;
}

// A domain has no accessors, but saved cells hold theirs.
static uint64_t digest_of_domain(void) {
    uint8_t bytes[512];
    size_t size = 0;
    hw_points point = hw_points_xy(low, 1);
    hw_cells *probe = hw_cells_new();
    if (!hw_voronoi2(&point, NULL, domain, NULL, probe)) hw_cells_save(probe, bytes, sizeof bytes, &size);
    hw_cells_free(probe);
    return mix(1, bytes, size);
}

// All that a failed call must leave alone, the addresses of results too. Only a size may be written.
static uint64_t digest(void) {
    uint8_t bytes[4096];
    size_t size = 0;
    hw_trainer_save(trainer, bytes, sizeof bytes, &size);
    const double *volumes = NULL;
    size_t cell_count = 0;
    hw_cells_volumes(cells, &volumes, &cell_count);
    const uint64_t facts[] = {hw_polygon_count(polygon),
                              (uintptr_t)hw_polygon_indices(polygon),
                              (uintptr_t)hw_polygon_indices(other_polygon),
                              hw_front_count(front),
                              (uintptr_t)hw_front_indices(front),
                              (uintptr_t)hw_polytope_ids(polytope),
                              (uintptr_t)hw_polytope_ids(part),
                              (uintptr_t)hw_triangulation_triangles(triangulation),
                              hw_triangulation_triangle_count(other_triangulation),
                              (uintptr_t)hw_tessellation_simplices(tessellation),
                              hw_tessellation_simplex_count(tessellation),
                              (uintptr_t)hw_tessellation_simplices(other_tessellation),
                              (uintptr_t)hw_tessellation_simplices(diagram),
                              (uintptr_t)hw_polytope_nd_indices(polytope_nd),
                              (uintptr_t)hw_polytope_nd_indices(other_polytope_nd),
                              (uintptr_t)volumes,
                              mix(1, volumes, cell_count * sizeof *volumes),
                              digest_of_domain(),
                              hw_accumulator_point_count(accumulators[0]),
                              hw_accumulator_point_count(accumulators[2])};
    return mix(mix(mix(1, facts, sizeof facts), bytes, size), &out, sizeof out - sizeof out.size);
}

static int failures, trials;

static void expect(bool holds, const char *name, const char *what) {
    trials++;
    if (!holds) failures++, printf("%s: %s (last error: %s)\n", name, what, hw_last_error());
}

static void try_each_fault(const char *name, hw_status (*call)(void)) {
    for (int fault = 0;; fault++) {
        uint64_t before = digest();
        hw_options_set_method(options, 12345);
        countdown = fault, expected = HW_OK;
        hw_status status = call();
        expect(status == expected, name, "the wrong status");
        if (expected == HW_OK) return;
        expect(digest() == before, name, "a failed call changed something");
        expect(!strstr(hw_last_error(), "12345"), name, "no message of its own");
    }
}

#define IGNORE(...)
#define DEFINE(name, ...) \
    static hw_status call_##name(void) { return name(__VA_ARGS__); }
TABLE(DEFINE, IGNORE, IGNORE, IGNORE)

int main(int argc, char **argv) {
#define LIST(name, ...) puts(#name);
    if (argc == 2 && !strcmp(argv[1], "--list")) {
        TABLE(LIST, LIST, LIST, LIST)
        return 0;
    }
    options = hw_options_new(), polygon = hw_polygon_new(), front = hw_front_new(), trainer = hw_trainer_new(NULL);
    polytope = hw_polytope_new(), part = hw_polytope_new(), other_polygon = hw_polygon_new();
    triangulation = hw_triangulation_new(), other_triangulation = hw_triangulation_new();
    accumulators[0] = hw_accumulator_new_hull2(NULL), accumulators[1] = hw_accumulator_new_maxima2(NULL);
    accumulators[2] = hw_accumulator_new_hull3(NULL), accumulators[3] = hw_accumulator_new_hull2(NULL);
    domain = hw_domain_new(), unset_domain = hw_domain_new(), cube = hw_domain_new();
    tiny_tori[0] = hw_domain_new(), tiny_tori[1] = hw_domain_new();
    tessellation = hw_tessellation_new(), one_simplex = hw_options_new(), empty_polytope = hw_polytope_new();
    cells = hw_cells_new(), triangle = hw_polygon_new(), empty_polygon = hw_polygon_new();
    other_tessellation = hw_tessellation_new(), diagram = hw_tessellation_new();
    polytope_nd = hw_polytope_nd_new(), other_polytope_nd = hw_polytope_nd_new();
    hw_table ternary = {phases, 4, 4, 4 * sizeof(double), sizeof(double), HW_F64};
    hw_points all = hw_points_xyz(corners, 5);
#define SAVE(kind, handle) !hw_##kind##_save(handle, saved_##kind.bytes, sizeof saved_##kind.bytes, &saved_##kind.size)
    bool is_ready = !hw_hull3(&all, NULL, part) && !hw_halfspace_index_build(part, NULL, &index_) &&
                    !hw_hull2(&all, NULL, triangle) && !hw_domain_set_box(domain, 2, low, high, 0) &&
                    !hw_domain_set_box(cube, 3, corners, (double[]){1, 1, 1}, 0) &&
                    !hw_domain_set_box(tiny_tori[0], 2, low, (double[]){1e-12, 1e-12}, 3) &&
                    !hw_domain_set_box(tiny_tori[1], 3, corners, (double[]){1e-12, 1e-12, 1e-12}, 7) &&
                    !hw_options_set_max_simplices(one_simplex, 1) && !hw_delaunay3(&all, NULL, tessellation) &&
                    !hw_lower_hull(&ternary, true, NULL, diagram) && !hw_hull(&ternary, NULL, polytope_nd) &&
                    SAVE(polytope_nd, polytope_nd) &&
                    SAVE(tessellation, tessellation) && SAVE(cells, cells) &&
                    SAVE(polygon, polygon) && SAVE(front, front) && SAVE(polytope, part) &&
                    SAVE(triangulation, triangulation) && SAVE(trainer, trainer) && SAVE(accumulator, accumulators[0]);
    expect(is_ready, "set-up", "failed");

#define CALL(name, ...) try_each_fault(#name, call_##name);
#define READ(name, arguments, value) expect(name arguments == value, #name, "the wrong value for NULL");
#define FREE(name, ...) name(NULL, ##__VA_ARGS__);
#define MAKE(name, arguments, release)       \
    {                                        \
        void *made = (void *)name arguments; \
        expect(made, #name, "NULL");         \
        release(made);                       \
    }
    TABLE(CALL, READ, FREE, MAKE)

    hw_options_free(options), hw_polygon_free(polygon), hw_polygon_free(other_polygon), hw_front_free(front);
    hw_polytope_free(polytope), hw_polytope_free(part);
    hw_halfspace_index_free(index_), hw_halfspace_index_free(new_index), hw_trainer_free(trainer),
        hw_trainer_free(new_trainer);
    hw_triangulation_free(triangulation), hw_triangulation_free(other_triangulation),
        hw_accumulator_free(new_accumulator);
    hw_domain_free(domain), hw_domain_free(unset_domain), hw_domain_free(cube);
    hw_domain_free(tiny_tori[0]), hw_domain_free(tiny_tori[1]);
    hw_tessellation_free(tessellation), hw_options_free(one_simplex), hw_polytope_free(empty_polytope);
    hw_cells_free(cells), hw_polygon_free(triangle), hw_polygon_free(empty_polygon);
    hw_tessellation_free(other_tessellation), hw_tessellation_free(diagram);
    hw_polytope_nd_free(polytope_nd), hw_polytope_nd_free(other_polytope_nd);
    for (int i = 0; i < 4; i++) hw_accumulator_free(accumulators[i]);
    printf("%d of %d checks failed\n", failures, trials);
    return failures != 0;
}
