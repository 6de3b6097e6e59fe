// Hullwright: exact convex hulls that reuse what is already known. MIT licence.
// Generated from src/ffi by cbindgen: edit there, then run `make header`.
//
// This header is the C reference. docs/tutorial.md is an introduction, and docs/concepts.md explains the terms.
//
// Example
//   const double xy[] = {0, 0, 4, 0, 1, 1, 0, 3};
//   hw_points points = hw_points_xy(xy, 4);
//   hw_polygon *hull = hw_polygon_new();
//   if (hw_hull2(&points, NULL, hull) == HW_OK)
//       printf("%zu vertices, area %g\n", hw_polygon_count(hull), hw_polygon_area(hull));  // 3 vertices, area 6
//   else
//       puts(hw_last_error());
//   hw_polygon_free(hull);
//
// Contents
//   Constants and types come first. The functions follow in these sections: errors and version, points, options,
//   2D hulls, 2D Pareto fronts, fronts and ranks in any number of objectives, certificates, 3D hulls, splitting
//   and merging, halfspace queries, cutting, simplifying, measuring, hulls in any dimension, Delaunay
//   triangulations, tessellations and lower hulls, Voronoi cells, trainers, accumulators.
//
// Notation
//   n is the size of the input, h the number of points in the result, and V the number of a polytope's vertices.
//   An index is a point's position in the input, from 0. The "least (x, y)" is the point with the smallest x and,
//   among those, the smallest y. "Methods:" lists the HW_METHOD_ values that apply besides HW_METHOD_AUTO.
//
// Results
//   Results are exact for the numbers given, at every finite magnitude, and no tolerance is used. The exceptions
//   are cutting, which rounds its new corners, and the functions that take a tolerance. Measures such as areas
//   are rounded, and each function states its accuracy. -0.0 equals 0.0. Of equal points, the one with the lowest
//   index is used. Empty, collinear and flat inputs are not errors: they give empty or flat results.
//
//   The same input, options and sequence of calls give the same bytes on every run, on every CPU and with any
//   number of threads. On x86 and AArch64, the floating-point mode (rounding, flush to zero, traps) makes no
//   difference and is left unchanged. On other CPUs it must be the default mode.
//
// Handles
//   A handle is a pointer to an opaque object. Create one with its _new function, which returns NULL only if
//   memory runs out, and release it with its _free function, which accepts NULL. A call that "fills" a handle
//   replaces its contents, so one handle can serve any number of calls.
//
//   An array that you get from a handle belongs to that handle, and stays valid until the handle is next filled
//   or freed. A function that returns no status treats a NULL handle as an empty one.
//
// Input and output
//   Input is read in place. It is never modified, and no pointer to it is kept after the call. A function that
//   "writes" values puts them in memory that you provide. Each pointer must be NULL, or point to as many items as
//   the function's comment says. An array of no items may be NULL.
//
// Booleans
//   A bool is one byte. Any value but 0 is true, whether in an argument, in an array or from a callback. The
//   library itself gives only 0 or 1. A returned bool fills its whole register, so it may also be read as an int.
//
// Errors
//   A call that fails returns an HW_ERROR_ status and sets hw_last_error. It leaves every handle and output
//   unchanged, except for a needed size where the function says so. The library never prints, and never unwinds
//   into C. Lack of memory gives HW_ERROR_MEMORY, except that a few allocations of some kilobytes abort the
//   process if they fail: docs/limits.md lists them.
//
// Threads
//   Any number of threads may read a handle at once, through a const pointer. While one thread changes a handle,
//   no other may use it. Different handles are independent, and the library needs no global initialisation.

#ifndef HULLWRIGHT_H
#define HULLWRIGHT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The call succeeded.
#define HW_OK 0

// A required pointer is NULL.
#define HW_ERROR_NULL 1

// An argument is out of range, or is inconsistent with the others.
#define HW_ERROR_ARGUMENT 2

// A coordinate is NaN, or is infinite in a call that needs finite ones.
#define HW_ERROR_NOT_FINITE 3

// A count or size exceeds its limit.
#define HW_ERROR_LIMIT 4

// An allocation failed.
#define HW_ERROR_MEMORY 5

// Saved bytes are truncated, damaged or from a newer release.
#define HW_ERROR_FORMAT 6

// A bug in this library. Please report it.
#define HW_ERROR_INTERNAL 7

// A _verify or _validate function found that its input is wrong.
#define HW_ERROR_INVALID 8

// The progress callback asked to stop.
#define HW_ERROR_CANCELLED 9

// An intersection of halfspaces is unbounded.
#define HW_ERROR_UNBOUNDED 10

// Coordinates of type `double`.
#define HW_F64 0

// Coordinates of type `float`.
#define HW_F32 1

// Coordinates of type `int32_t`.
#define HW_I32 2

// The maximum number of points in one call. A larger count fails with `HW_ERROR_LIMIT` before any point is
// read.
#define HW_MAX_POINTS 2147483647

// From a _locate function: the point is outside the hull.
#define HW_OUTSIDE 0

// The point is exactly on the boundary. A hull with no interior, such as a flat polytope, is all boundary.
#define HW_BOUNDARY 1

// The point is strictly inside the hull.
#define HW_INSIDE 2

// The default method, which is optimised for speed and applies to every call. The other methods are
// published algorithms, each for certain calls: see docs/papers.md. Select one with `hw_options_set_method`.
#define HW_METHOD_AUTO 0

// For `hw_hull2`: Bhattacharya and Sen's output-sensitive algorithm, with one random slope as the pivot.
#define HW_METHOD_RANDOM_SLOPE 1

// For `hw_hull2`: the same algorithm, with the median of a sample of slopes as the pivot.
#define HW_METHOD_SAMPLED_MEDIAN 2

// For `hw_trainer_hull2` and `hw_trainer_maxima2`: Clarkson, Mulzer and Seshadhri's interleaved searches.
#define HW_METHOD_INTERLEAVED 3

// For `hw_trainer_hull2`: Clarkson, Mulzer and Seshadhri's cutoff hulls.
#define HW_METHOD_CUTOFF 4

// For splits and subsets: Chazelle and Mulzer's SplitHull. Many colours are split by halving them
// repeatedly.
#define HW_METHOD_PEEL 5

// For `hw_polytope_split`: Chazelle and Mulzer's RandMultiSplit. It is correct for any colouring, and takes
// linear expected time for a random one.
#define HW_METHOD_RANDOM_COLORS 6

// For `hw_polytope_split`: Chazelle and Mulzer's MultiSplit. It takes O(n sqrt(log n)) expected time, but is
// much slower than the default in practice. It splits pieces of the polytope separately, and merges them by
// walking along their edges. A merge takes a factor of log n longer if those walks cross more than 32 edges
// per vertex, or if the polytope is too thin to walk on.
#define HW_METHOD_ANY_COLORS 7

// For subsets with few connected components: Chazelle and Mulzer's Theorem 7.2. The first subset that
// contains a vertex with more than 64 edges also builds a table of the parent's edges, in linear time.
#define HW_METHOD_TRACE 8

// The rank of a row that was skipped because it has a NaN. It sorts after all other ranks.
#define HW_NO_RANK 4294967295

// The maximum number of points in a triangulation, or in a 3D hull after a first pass has discarded those
// that are clearly inside. More fail with `HW_ERROR_LIMIT`.
#define HW_MAX_VERTICES 500000000

// In a list of triangle neighbours: no triangle lies across this edge.
#define HW_NO_NEIGHBOR 4294967295

// The id of a vertex that was created by cutting or intersecting, and so has no index in the input.
#define HW_NO_ID 4294967295

// The most coordinates that a point in a table may have.
#define HW_MAX_DIMENSION 16

// What `hw_triangulation_find` writes for a point that no triangle contains.
#define HW_NO_TRIANGLE 4294967295

// Computes the hull or front of points that arrive in chunks of any size. At any time, it gives the result
// that one call on all the points so far would. Its memory depends only on the size of that result and of
// the largest chunk. Adding a single point takes O(log h) amortised time.
//
// Each point has a 64-bit id. The indices or ids of a result are those ids, or `UINT32_MAX` for one that
// does not fit in 32 bits. `hw_accumulator_ids` gives them in full.
typedef struct hw_accumulator hw_accumulator;

// Voronoi cells, one for each input point. In 2D a volume is an area, and a face is an edge.
//
// Which faces exist is exact, and each has a positive area, so the cells of a square grid have four and not
// eight. A cell without volume has no faces. That is so for a later copy of a point with the same weight, also
// whole periods away, a row that `skip_nan` left out, a point that is outweighed, and one too far outside the walls.
//
// Each array is computed when it is first read, and depends only on the points, the weights and the domain.
// The cells own it until they are filled again or freed.
typedef struct hw_cells hw_cells;

// The region that Voronoi cells fill: a box, a lattice, a convex polygon or a convex polytope. A call copies
// what it needs, so you may set the domain again for each frame.
typedef struct hw_domain hw_domain;

// A 2D Pareto front. From the second time that it is filled, it keeps the working buffers of `hw_maxima2`
// for reuse, until it is freed.
typedef struct hw_front hw_front;

// An index of one polytope's vertices, for finding those in a halfspace. A query takes a plane as four
// numbers, a, b, c and d, and selects exactly the vertices with `a*x + b*y + c*z + d >= 0`. This is the
// opposite sign to that of `hw_polytope_from_halfspaces`. Finding k vertices takes O(log n + k) expected
// time.
//
// A query fails with `HW_ERROR_NOT_FINITE` if the plane is not finite, and with `HW_ERROR_ARGUMENT` if its
// normal is zero.
typedef struct hw_halfspace_index hw_halfspace_index;

// The settings of a call. Wherever a function takes options, NULL means the defaults.
typedef struct hw_options hw_options;

// A 2D convex hull: a polygon, a segment, a single point or empty. It has its own copy of its coordinates.
// From the second time that it is filled, it also keeps the working buffers of `hw_hull2` for reuse, until
// it is freed.
typedef struct hw_polygon hw_polygon;

// A 3D convex hull: a solid, a flat polygon, a segment, a single point or empty. It has its own copy of its
// coordinates, and only corners are vertices.
//
// Each vertex has a number and an id. Its number is its position in `hw_polytope_vertices`. Its id is its
// index in the original input points. Splits, subsets, merges and halfspace queries preserve ids. They work
// on the vertices alone, and know nothing of the input points that were inside.
//
// From the second time that a polytope is filled, it also keeps its working buffers for reuse, until it is
// freed.
typedef struct hw_polytope hw_polytope;

// A convex polytope in 1 to `HW_MAX_DIMENSION` dimensions. Below, d is its number of columns, and k its dimension.
//
// Most of its arrays are computed when they are first read, so those functions return a status. A polytope from
// halfspaces gets its simplices only when they or its measures are read. That fails with `HW_ERROR_LIMIT` if there
// are more than `hw_options_set_max_simplices` allowed when it was made.
typedef struct hw_polytope_nd hw_polytope_nd;

// The convex hull of some points, divided into simplices: Delaunay simplices, or those of a lower hull. It has
// its own copy of the input. Below, d is its dimension.
typedef struct hw_tessellation hw_tessellation;

// Computes hulls, fronts, triangulations or cells for a sequence of similar point sets, called frames, and gets faster
// as it learns what they have in common. Every result is exact, from the first frame on.
//
// For a moving body, in which point i is the same point in every frame, it updates the previous result. For
// independent samples from one distribution, it learns a region whose points can be discarded. Frames may
// change in count, type or distribution at any time: that can cost speed, but never changes a result. If the
// frames drift, it starts learning again by itself.
typedef struct hw_trainer hw_trainer;

// A 2D Delaunay triangulation. It has its own copy of the coordinates, so that subsets can be derived from
// it.
typedef struct hw_triangulation hw_triangulation;

// `HW_OK` or an `HW_ERROR_` value. After an error, `hw_last_error` names the cause.
typedef int32_t hw_status;

// Describes where your points are in memory, so that they can be read without a copy. Coordinate x of point
// i is at `(const char *)x + i * stride`, and likewise for y and z. This covers interleaved arrays, separate
// arrays and the fields of your own struct. Coordinates need not be aligned. If `count` is 0, the pointers
// may be NULL.
typedef struct hw_points {
  const void *x;
  const void *y;
  // 2D functions ignore it.
  const void *z;
  size_t count;
  // The bytes from one point to the next: at least the size of one coordinate.
  size_t stride;
  // `HW_F64`, `HW_F32` or `HW_I32`.
  uint32_t type;
} hw_points;

// A progress callback. `done` is the finished fraction of the call's current pass, from 0 to 1. A call may
// make several passes, so the fraction may start again. Return true to continue, or false to cancel the
// call. The callback must not throw, call longjmp, or use the handles of that call.
typedef bool (*hw_progress)(void *user, double done);

// Describes a table in memory, so that it can be read without a copy. It has a row per point, plane or candidate,
// and a column per coordinate or objective. Value (i, j) is at
// `(const char *)data + i * row_stride + j * column_stride`, and need not be aligned. If there are no rows, `data`
// may be NULL.
typedef struct hw_table {
  const void *data;
  size_t rows;
  size_t columns;
  // Both strides are in bytes, and may be negative or 0.
  ptrdiff_t row_stride;
  ptrdiff_t column_stride;
  // `HW_F64`, `HW_F32` or `HW_I32`.
  uint32_t type;
} hw_table;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// ==== Errors and version ============================================================================
//
// Returns the message of the last call that failed on this thread, such as "point 17: y is NaN". It is empty
// if none has failed. The library owns the text, which stays valid until the thread's next failure.
const char *hw_last_error(void);

// Returns a fixed description of a status, such as "out of memory", or "unknown status" for any other
// number. The text stays valid for as long as the library is loaded. Use this instead of `hw_last_error` in
// a language whose code may move between threads.
const char *hw_status_text(hw_status status);

// Returns the library's version, as "major.minor.patch".
const char *hw_version(void);

// ==== Points ========================================================================================
//
// Describes `count` 2D points stored as x, y, x, y, ...
hw_points hw_points_xy(const double *coordinates, size_t count);

// Describes `count` 3D points stored as x, y, z, x, y, z, ...
hw_points hw_points_xyz(const double *coordinates, size_t count);

// ==== Options =======================================================================================
//
// Creates options with the default settings.
hw_options *hw_options_new(void);

// Creates a copy of the options, with the same progress callback.
hw_options *hw_options_copy(const hw_options *options);

// Frees options. Trainers and accumulators that were created with them keep their own copy.
void hw_options_free(hw_options *options);

// Sets the maximum number of threads; 0 means one per core. The default is 1. Threads end before the call
// returns, and none is started for a small input. The output is the same for any number of threads.
hw_status hw_options_set_threads(hw_options *options, uint32_t threads);

// Sets the seed of all random choices. The default is 0. The geometry of a result does not depend on it.
hw_status hw_options_set_seed(hw_options *options, uint64_t seed);

// Selects the algorithm, as an `HW_METHOD_` value. Every method gives the same geometry. A call that the
// method does not apply to fails with `HW_ERROR_ARGUMENT`.
hw_status hw_options_set_method(hw_options *options, uint32_t method);

// For 2D Pareto fronts: sets for each axis whether smaller values are better. By default larger ones are.
hw_status hw_options_set_minimize(hw_options *options, bool x, bool y);

// For Pareto fronts: keeps every copy of a front point, and not only the first. For 2D hulls: also keeps the
// points that lie on an edge between two corners; of equal points, only the lowest index is kept. The
// default is false.
hw_status hw_options_set_keep_ties(hw_options *options, bool keep);

// Ignores each point that has a NaN coordinate. The other points keep their indices. This applies to hulls,
// fronts, ranks, triangulations, cells, trainers, accumulators and the _verify functions. The default is
// false, so that a NaN fails with `HW_ERROR_NOT_FINITE`.
hw_status hw_options_set_skip_nan(hw_options *options, bool skip);

// Has a call that makes a tessellation, an `hw_polytope_nd` or 3D cells fail with `HW_ERROR_LIMIT` as soon as it
// would hold more than `count` simplices at once. Each facet of a triangulation's hull counts as one too. The
// paths of `hw_hull2` and `hw_delaunay2` ignore it. The default, 0, means 2^24 or 32 for each point and periodic
// image, whichever is more.
hw_status hw_options_set_max_simplices(hw_options *options,
                                       uint64_t count);

// For `HW_METHOD_INTERLEAVED` and `HW_METHOD_CUTOFF`: sets the size of the search trees. Each point's tree
// has about n^epsilon nodes, and is learned from about n^epsilon log2(n) frames. So a larger value costs
// memory and learning time, and shortens the searches. It must lie in (0, 1]. The default is 0.25.
hw_status hw_options_set_epsilon(hw_options *options, double epsilon);

// Sets a callback to which long calls report their progress; NULL, the default, turns it off. The callback
// always runs on the thread that made the call, in that thread's floating-point mode. If it returns false,
// the call fails with `HW_ERROR_CANCELLED` and changes no handle. `user` is passed to the callback, and must
// outlive these options and all copies of them.
hw_status hw_options_set_progress(hw_options *options, hw_progress callback, void *user);

// Sets a second progress callback, for all long calls on this thread; NULL, the default, turns it off. It
// runs at most 20 times a second. It also covers calls that take no options, and loaded trainers and
// accumulators, so it is the way to respond to Ctrl-C. Measures, counts, saving and certificates do not
// report progress.
void hw_set_thread_progress(hw_progress callback, void *user);

// ==== 2D hulls ======================================================================================
//
// Creates an empty polygon.
hw_polygon *hw_polygon_new(void);

// Frees a polygon.
void hw_polygon_free(hw_polygon *polygon);

// Fills `out` with the convex hull of 2D points, in O(n log n) time at worst. Fails with
// `HW_ERROR_NOT_FINITE` if a coordinate is NaN or infinite. Methods: `HW_METHOD_RANDOM_SLOPE`,
// `HW_METHOD_SAMPLED_MEDIAN`.
hw_status hw_hull2(const hw_points *points, const hw_options *options, hw_polygon *out);

// Computes the 2D hulls of many groups of points in one call, on as many threads as the options allow.
//
// - `offsets` has `group_count + 1` items. Group g is points `offsets[g]` to `offsets[g + 1] - 1`, as in
//   GeoArrow.
// - `indices` needs space for one item per point. It receives each hull as `hw_hull2` gives it, but as
//   indices into all the points.
// - `starts` receives `group_count + 1` items. Hull g is `indices[starts[g]]` to
//   `indices[starts[g + 1] - 1]`.
// - `areas` receives the area of each hull. It may be NULL.
//
// Fails with `HW_ERROR_ARGUMENT`, naming the group, if the offsets decrease or exceed the number of points.
hw_status hw_hull2_many(const hw_points *points,
                        const uint64_t *offsets,
                        size_t group_count,
                        const hw_options *options,
                        uint32_t *indices,
                        uint64_t *starts,
                        double *areas);

// Returns the number of vertices.
size_t hw_polygon_count(const hw_polygon *polygon);

// Returns the input index of each vertex, counter-clockwise from the least (x, y). Only corners are
// vertices, unless `hw_options_set_keep_ties` was used.
const uint32_t *hw_polygon_indices(const hw_polygon *polygon);

// Returns x and y for each vertex, in the order of `hw_polygon_indices`.
const double *hw_polygon_vertices(const hw_polygon *polygon);

// Returns the area. Barring overflow and underflow, the relative error is at most 1e-12, however thin the
// polygon is or however far from the origin.
double hw_polygon_area(const hw_polygon *polygon);

// Returns the length of the boundary, with the same accuracy as the area. For a segment, that is twice its
// length.
double hw_polygon_perimeter(const hw_polygon *polygon);

// Writes x and y of the centre of mass. Barring underflow, the error is at most 1e-12 times the largest
// coordinate. Fails with `HW_ERROR_ARGUMENT` if the polygon is empty.
hw_status hw_polygon_centroid(const hw_polygon *polygon, double centroid[2]);

// Writes three rounded values, a, b and c, for the edge from each vertex to the next. (a, b) is the outward
// unit normal, and `a*x + b*y + c` is the signed distance from the edge's line. A segment has two edges, and
// a single point has none.
hw_status hw_polygon_edge_lines(const hw_polygon *polygon, double *lines);

// Writes `HW_INSIDE`, `HW_BOUNDARY` or `HW_OUTSIDE` for each point. The test is exact, and takes O(log h)
// time per point.
hw_status hw_polygon_locate(const hw_polygon *polygon, const hw_points *points, uint8_t *locations);

// Finds the vertex that lies farthest along the direction (x, y), and writes its position in
// `hw_polygon_vertices`. A tie goes to the least (x, y). Fails with `HW_ERROR_ARGUMENT` if the polygon is
// empty or the direction is zero.
hw_status hw_polygon_extreme(const hw_polygon *polygon, const double direction[2], uint32_t *vertex);

// Returns the number of orientation tests and comparisons that it took to compute this polygon. It is 0 for
// `HW_METHOD_AUTO`, which does not count them.
uint64_t hw_polygon_test_count(const hw_polygon *polygon);

// Returns how many of the tests in `hw_polygon_test_count` were orientation tests of three points.
uint64_t hw_polygon_turn_count(const hw_polygon *polygon);

// Saves the polygon into `buffer`, in a format that every later release loads on any platform. To learn the
// size, call it with `buffer` NULL first. Fails with `HW_ERROR_ARGUMENT` if `capacity` is too small. In all
// three cases, `size` receives the number of bytes needed.
hw_status hw_polygon_save(const hw_polygon *polygon, uint8_t *buffer, size_t capacity, size_t *size);

// Fills `out` with a saved polygon, and checks its geometry exactly. Fails with `HW_ERROR_FORMAT` if the
// bytes are truncated, damaged or from a newer release, or if they were forged and are not the hull of their
// own points.
hw_status hw_polygon_load(const uint8_t *bytes, size_t size, hw_polygon *out);

// ==== 2D Pareto fronts ==============================================================================
//
// Creates an empty front.
hw_front *hw_front_new(void);

// Frees a front.
void hw_front_free(hw_front *front);

// Fills `out` with the Pareto front of 2D points: those that no other point dominates. A point dominates
// another if it is better on one axis and at least as good on the other. It takes O(n log n) time at worst.
// Infinite coordinates are allowed. Fails with `HW_ERROR_NOT_FINITE` if one is NaN.
hw_status hw_maxima2(const hw_points *points, const hw_options *options, hw_front *out);

// Returns the number of points on the front.
size_t hw_front_count(const hw_front *front);

// Returns the input index of each point of the front, by increasing x. Copies that
// `hw_options_set_keep_ties` keeps come by increasing index.
const uint32_t *hw_front_indices(const hw_front *front);

// Writes x and y for each point of the front, in the order of `hw_front_indices`.
hw_status hw_front_coordinates(const hw_front *front, double *coordinates);

// Returns the number of comparisons that it took to compute this front. It is 0 for `HW_METHOD_AUTO`, which
// does not count them.
uint64_t hw_front_test_count(const hw_front *front);

// Saves the front. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_front_save(const hw_front *front, uint8_t *buffer, size_t capacity, size_t *size);

// Fills `out` with a saved front. The checks and errors are those of `hw_polygon_load`.
hw_status hw_front_load(const uint8_t *bytes, size_t size, hw_front *out);

// ==== Pareto fronts and ranks in any number of objectives ===========================================
//
// Writes for each row whether it is on the Pareto front. A row is, unless another is better in one objective
// and at least as good in all the others. Of equal rows only the first is marked, or all of them with
// `hw_options_set_keep_ties`.
//
// `minimize` has one flag per column, true where smaller is better. NULL maximises all columns. This
// function ignores `hw_options_set_minimize`. Infinite values are allowed. A NaN fails with
// `HW_ERROR_NOT_FINITE`, unless `hw_options_set_skip_nan` leaves its row out.
//
// Up to three objectives take O(n log n) time at worst. With d objectives and a front of h rows, it takes
// O(d n (h + log n)) time, but compares 512 rows at once. Memory is linear.
hw_status hw_maxima(const hw_table *table,
                    const bool *minimize,
                    const hw_options *options,
                    bool *is_on_front);

// Writes each row's Pareto rank: 0 on the front, 1 on the front of the remaining rows, and so on. Equal rows
// share a rank, and a skipped row gets `HW_NO_RANK`. The other arguments are those of `hw_maxima`.
//
// At worst it takes O(n log n) time for two objectives, and O(n log^2 n) for three. With d objectives it
// takes O(d n^2) time, but compares 512 rows at once. Memory is linear.
hw_status hw_ranks(const hw_table *table, const bool *minimize, const hw_options *options, uint32_t *ranks);

// ==== Certificates ==================================================================================
//
// A certificate is an array of witnesses, with which a _verify function can check a result in linear time.
//
// Writes a certificate that `polygon` is the hull of `points`, whichever method computed it. `witnesses`
// receives two values per point, for the edges below and above it. Each is the position in
// `hw_polygon_vertices` at which that edge starts.
hw_status hw_polygon_certify(const hw_polygon *polygon, const hw_points *points, uint32_t *witnesses);

// Checks that the `count` indices are exactly what `hw_hull2` gives for these points and options.
// `witnesses` comes from `hw_polygon_certify`. The check takes linear time, and is independent of the hull
// algorithms. If the indices are wrong, it fails with `HW_ERROR_INVALID`, and the message names the first
// error.
hw_status hw_hull2_verify(const hw_points *points,
                          const hw_options *options,
                          const uint32_t *indices,
                          size_t count,
                          const uint32_t *witnesses);

// Writes a certificate that `front` is the Pareto front of `points`, whichever method computed it.
// `witnesses` receives one value per point: the position on the front of a point that dominates it or is
// equal to it.
hw_status hw_front_certify(const hw_front *front, const hw_points *points, uint32_t *witnesses);

// Like `hw_hull2_verify`, but checks a result of `hw_maxima2`, with witnesses from `hw_front_certify`.
hw_status hw_maxima2_verify(const hw_points *points,
                            const hw_options *options,
                            const uint32_t *indices,
                            size_t count,
                            const uint32_t *witnesses);

// ==== 3D hulls ======================================================================================
//
// Creates an empty polytope.
hw_polytope *hw_polytope_new(void);

// Frees a polytope.
void hw_polytope_free(hw_polytope *polytope);

// Fills `out` with the convex hull of 3D points, in O(n log n) expected time on any input. Fails with
// `HW_ERROR_NOT_FINITE` if a coordinate is NaN or infinite.
hw_status hw_hull3(const hw_points *points, const hw_options *options, hw_polytope *out);

// Fills `out` from a closed, exactly convex triangle mesh, which it checks in linear time. `triangles` has
// three indices into `points` per triangle, in either winding order. Unused points are ignored, equal points
// are joined, and vertices that are not corners are dropped. Any other defect fails with
// `HW_ERROR_ARGUMENT`, and the message names a triangle.
hw_status hw_polytope_from_mesh(const hw_points *points,
                                const uint32_t *triangles,
                                size_t triangle_count,
                                hw_polytope *out);

// Checks exactly, in linear time, that the polytope is closed, convex and wound outward, that every vertex
// is a corner, and that no triangle has zero area. If not, it fails with `HW_ERROR_INVALID`, and the message
// says why.
hw_status hw_polytope_validate(const hw_polytope *polytope);

// Returns 3 for a solid, 2 for a flat polygon, 1 for a segment, 0 for a point and -1 if empty.
int32_t hw_polytope_dimension(const hw_polytope *polytope);

// Returns the number of vertices.
size_t hw_polytope_vertex_count(const hw_polytope *polytope);

// Returns x, y and z for each vertex. The vertices of a flat polytope come in order around it.
const double *hw_polytope_vertices(const hw_polytope *polytope);

// Returns the id of each vertex: its index in the original input, or `HW_NO_ID` if cutting created it.
const uint32_t *hw_polytope_ids(const hw_polytope *polytope);

// Returns the number of triangles: 2V - 4 for a solid, and V - 2 for a flat polygon.
size_t hw_polytope_triangle_count(const hw_polytope *polytope);

// Returns three vertex numbers per triangle, counter-clockwise as seen from outside. They index
// `hw_polytope_vertices`, and not the input: `hw_polytope_ids` maps them to input indices.
const uint32_t *hw_polytope_triangles(const hw_polytope *polytope);

// Writes three values per triangle: the triangles across its edges from corner 0 to 1, 1 to 2 and 2 to 0.
// The outer edges of a flat polytope get `HW_NO_NEIGHBOR`.
hw_status hw_polytope_triangle_neighbors(const hw_polytope *polytope, uint32_t *neighbors);

// Sets `*neighbors` to the numbers of the vertices that share an edge with `vertex`, counter-clockwise as
// seen from outside, and `*count` to how many there are. An edge between two exactly coplanar triangles does
// not count. The polytope owns the array.
hw_status hw_polytope_vertex_neighbors(const hw_polytope *polytope,
                                       size_t vertex,
                                       const uint32_t **neighbors,
                                       size_t *count);

// Returns the number of faces: 6 for a cube, and 1 for a flat polygon. A face is a polygon made of exactly
// coplanar triangles. In a result of `hw_polytope_simplify`, this and the other functions about faces treat
// triangles as coplanar within its tolerance.
size_t hw_polytope_face_count(const hw_polytope *polytope);

// Sets `*vertices` to the vertex numbers of one face, counter-clockwise as seen from outside, and `*count`
// to how many there are. The polytope owns the array.
hw_status hw_polytope_face_vertices(const hw_polytope *polytope,
                                    size_t face,
                                    const uint32_t **vertices,
                                    size_t *count);

// Writes the rounded plane of one face, as a, b, c and d. (a, b, c) is the outward unit normal, and
// `a*x + b*y + c*z + d` is the signed distance from the plane.
hw_status hw_polytope_face_plane(const hw_polytope *polytope, size_t face, double plane[4]);

// Gives the vertex numbers of all faces at once. It sets `*count` to the number of faces, `*vertices` to
// their vertex numbers, and `*starts` to `*count + 1` offsets into those. Face f runs from offset f up to,
// but not including, offset f + 1. The polytope owns both arrays.
hw_status hw_polytope_face_loops(const hw_polytope *polytope,
                                 const uint32_t **vertices,
                                 const uint32_t **starts,
                                 size_t *count);

// Sets `*planes` to the planes of all faces, four values each as in `hw_polytope_face_plane`, and `*count`
// to the number of faces. The polytope owns the array.
hw_status hw_polytope_face_planes(const hw_polytope *polytope, const double **planes, size_t *count);

// Sets `*faces` to an array with the face that each triangle lies in, and `*count` to the number of
// triangles. The polytope owns the array.
hw_status hw_polytope_triangle_faces(const hw_polytope *polytope, const uint32_t **faces, size_t *count);

// Returns the volume, which is 0 unless the polytope is a solid. Barring overflow and underflow, the
// relative error is at most 1e-12, however thin the solid is or however far from the origin.
double hw_polytope_volume(const hw_polytope *polytope);

// Returns the total area of the triangles, with the same accuracy as the volume. A flat polytope counts one
// side.
double hw_polytope_area(const hw_polytope *polytope);

// Writes x, y and z of the centre of mass. Barring underflow, the error is at most 1e-12 times the largest
// coordinate. Fails with `HW_ERROR_ARGUMENT` if the polytope is empty.
hw_status hw_polytope_centroid(const hw_polytope *polytope, double centroid[3]);

// Writes `HW_INSIDE`, `HW_BOUNDARY` or `HW_OUTSIDE` for each point. The test is exact, and takes O(log V)
// time per point. It uses two lookup tables, each built in linear time when it is first needed.
hw_status hw_polytope_locate(const hw_polytope *polytope, const hw_points *points, uint8_t *locations);

// Finds the vertex that lies farthest along the direction (x, y, z), and writes its vertex number. A tie
// goes to the least (x, y, z). The first call builds an index, and after that each takes O(log V) expected
// time. Fails with `HW_ERROR_ARGUMENT` if the polytope is empty or the direction is zero.
hw_status hw_polytope_extreme(const hw_polytope *polytope, const double direction[3], uint32_t *vertex);

// Returns the number of orientation tests that it took to compute this polytope. Tests that served all parts
// of a split are divided among them, so the parts' counts add up to the total. With `HW_METHOD_AUTO`, the 2D
// hull that completes a flat result is not counted. For a simplified polytope, each distance that was
// measured counts too.
uint64_t hw_polytope_test_count(const hw_polytope *polytope);

// Returns the bytes that the polytope holds. This includes working buffers, but not the tables that queries
// build.
size_t hw_polytope_memory(const hw_polytope *polytope);

// Saves the polytope. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_polytope_save(const hw_polytope *polytope, uint8_t *buffer, size_t capacity, size_t *size);

// Fills `out` with a saved polytope. The checks and errors are those of `hw_polygon_load`.
hw_status hw_polytope_load(const uint8_t *bytes, size_t size, hw_polytope *out);

// ==== Splitting and merging =========================================================================
//
// Divides the vertices into groups by colour, and fills `parts[c]` with the hull of the vertices of colour
// c. This selects vertices and creates no new ones: to slice the solid, use `hw_polytope_cut`.
//
// `colors` has one value below `color_count` for each of the `vertex_count` vertices, by vertex number.
// `parts` holds `color_count` handles from `hw_polytope_new`, which must differ from each other and from
// `polytope`. Methods: `HW_METHOD_PEEL`, `HW_METHOD_RANDOM_COLORS`, `HW_METHOD_ANY_COLORS`.
hw_status hw_polytope_split(const hw_polytope *polytope,
                            const uint32_t *colors,
                            size_t vertex_count,
                            const hw_options *options,
                            hw_polytope *const *parts,
                            size_t color_count);

// Fills `out` with the hull of some of the vertices. `vertices` has `count` vertex numbers, in any order and
// with repeats allowed. `out` must not be `polytope`. Methods: `HW_METHOD_PEEL`, `HW_METHOD_TRACE`.
hw_status hw_polytope_subset(const hw_polytope *polytope,
                             const uint32_t *vertices,
                             size_t count,
                             const hw_options *options,
                             hw_polytope *out);

// Fills `out` with the convex hull of `count` polytopes, in O(n log n) expected time. The parts may overlap,
// and `out` must not be one of them. Every vertex keeps its id, and equal vertices take the lowest of
// theirs. If the parts were built from different inputs, two vertices may therefore have the same id.
hw_status hw_polytope_merge(const hw_polytope *const *parts,
                            size_t count,
                            const hw_options *options,
                            hw_polytope *out);

// ==== Halfspace queries =============================================================================
//
// Creates an index in `*out`, which the caller must free. It stays valid if the polytope is changed or
// freed. Building takes O(n log n) expected time. Memory is linear, or O(n log n) if a vertex has more than
// 64 edges.
hw_status hw_halfspace_index_build(const hw_polytope *polytope,
                                   const hw_options *options,
                                   hw_halfspace_index **out);

// Frees an index.
void hw_halfspace_index_free(hw_halfspace_index *index);

// Fills `out` with the hull of the vertices in the halfspace. This selects vertices and creates no new ones:
// to slice the solid, use `hw_polytope_cut`. It reuses the polytope's triangles, and closes the opening with
// the hull of the m vertices on their border, which adds O(m log m) expected time.
hw_status hw_halfspace_index_hull(const hw_halfspace_index *index, const double plane[4], hw_polytope *out);

// Writes the ids of the vertices in the halfspace to `ids`, in no particular order. If `ids` is NULL, it
// only counts them. Fails with `HW_ERROR_ARGUMENT` if there are more than `capacity`. In all three cases,
// `count` receives their number.
hw_status hw_halfspace_index_ids(const hw_halfspace_index *index,
                                 const double plane[4],
                                 uint32_t *ids,
                                 size_t capacity,
                                 size_t *count);

// Returns the bytes that the index holds.
size_t hw_halfspace_index_memory(const hw_halfspace_index *index);

// ==== Cutting =======================================================================================
//
// The three functions in this section create new corners, which doubles may not represent exactly. They
// round each coordinate of each true corner to the nearest double, and give the exact hull of the rounded
// points. Rounding can break one flat face into many: `hw_polytope_simplify` with a tiny tolerance joins
// them again. A vertex at a corner of the input keeps its id, and any other gets `HW_NO_ID`. Each function
// takes O(n log n) expected time.
//
// Slices the polytope with the plane (a, b, c, d). Fills `above` with the part where
// `a*x + b*y + c*z + d >= 0`, and `below` with the part where it is `<= 0`. Either may be NULL. The three
// handles must differ.
hw_status hw_polytope_cut(const hw_polytope *polytope,
                          const double plane[4],
                          hw_polytope *above,
                          hw_polytope *below);

// Fills `out` with the intersection of `count` halfspaces. `planes` has four numbers for each, which stand
// for `a*x + b*y + c*z + d <= 0`. This is the sign convention of `hw_polytope_face_plane`. No interior point
// is needed, and the result may be flat or empty.
//
// `is_used`, which may be NULL, receives a flag per plane. It is true if the plane contains a face of the
// true intersection, which means three or more of its corners. Of equal planes, only the first is marked.
//
// Fails with `HW_ERROR_UNBOUNDED` if the intersection is unbounded, and the message gives a direction in
// which it is. Fails with `HW_ERROR_LIMIT` if a corner is beyond the range of doubles, or `count` exceeds
// half of `HW_MAX_VERTICES`.
hw_status hw_polytope_from_halfspaces(const double *planes,
                                      size_t count,
                                      const hw_options *options,
                                      hw_polytope *out,
                                      bool *is_used);

// Fills `out` with the intersection of `a` and `b`, computed from their exact faces and not from rounded
// planes. Polytopes that only touch give a point, a segment or a polygon. Only the ids of `a` are kept.
// `out` must be neither `a` nor `b`.
hw_status hw_polytope_intersect(const hw_polytope *a,
                                const hw_polytope *b,
                                const hw_options *options,
                                hw_polytope *out);

// ==== Simplifying ===================================================================================
//
// Fills `out` with the exact hull of a few of the vertices, which keep their ids. `out` must not be
// `polytope`.
//
// - `tolerance` is how far a dropped vertex may lie from the result.
// - `max_vertices` limits the number of vertices, even if that exceeds the tolerance; 0 means no limit.
// - `error`, which may be NULL, receives the largest distance of a dropped vertex from the result.
//
// Vertices are chosen farthest first. None is kept that could be dropped, except to preserve the dimension.
// Distances are accurate to 1e-12 times the diameter.
//
// The faces of `out` are merged within the tolerance. Each is a convex loop of vertices that lie at most the
// tolerance behind its plane, and no vertex lies in front of a plane by more than rounding. Everything else
// about `out` is exact.
//
// Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or NaN, or if the limit is below 4 for a solid
// or below 3 for a polygon.
hw_status hw_polytope_simplify(const hw_polytope *polytope,
                               double tolerance,
                               size_t max_vertices,
                               hw_polytope *out,
                               double *error);

// Like `hw_polytope_simplify`, for a polygon. The vertices keep their input indices.
hw_status hw_polygon_simplify(const hw_polygon *polygon,
                              double tolerance,
                              size_t max_vertices,
                              hw_polygon *out,
                              double *error);

// ==== Measuring =====================================================================================
//
// Writes to `distances` each point's signed distance to the boundary, which is negative inside. `nearest`,
// which may be NULL, receives x, y and z of a nearest boundary point for each. The sign is exact, so only a
// point on the boundary gets 0. Barring overflow and underflow, the error is at most 1e-12 times the sum of
// the diameter and the distance. Fails with `HW_ERROR_ARGUMENT` if the polytope is empty.
//
// The first call builds a search tree. On a round polytope, a point then takes at most about sqrt(V) steps.
// A point that is about equally near to many triangles, such as the centre of a ball, is tested against all
// of them.
hw_status hw_polytope_nearest(const hw_polytope *polytope,
                              const hw_points *points,
                              double *distances,
                              double *nearest);

// Like `hw_polytope_nearest`, for a polygon. `nearest` receives x and y for each point.
hw_status hw_polygon_nearest(const hw_polygon *polygon,
                             const hw_points *points,
                             double *distances,
                             double *nearest);

// Writes the 3 by 3 inertia tensor about the centroid, at density 1. It is all zeros unless the polytope is
// a solid. Barring overflow and underflow, the error in entry (i, j) is at most 1e-12 times the geometric
// mean of entries (i, i) and (j, j).
hw_status hw_polytope_inertia(const hw_polytope *polytope, double tensor[9]);

// Writes a small oriented bounding box. `axes` receives a rotation matrix whose rows are the directions of
// the sides, longest first. For every vertex v and every axis, `|axis . (v - center)| <= half_size`. This
// holds exactly. It also holds when evaluated in doubles, with the products added in any order and fused or
// not, unless that overflows. Fails with `HW_ERROR_ARGUMENT` if the polytope is empty.
//
// - Up to 200 vertices, the volume is within 1 % of the minimum, however the polytope is placed.
// - Up to 2,048 vertices, it is no larger than that of any box with a side parallel to a face or
//   perpendicular to a coordinate axis.
// - With more vertices, only some of the faces are tried.
//
// Barring overflow and underflow, rounding adds to these volumes at most 1e-12 times the box's surface area
// times the largest coordinate.
//
// A flat polytope of any size gets its rectangle of least area, as accurately as in `hw_polygon_box`. A very
// thin plate gets the rectangle of least area around its projection along the shortest axis.
hw_status hw_polytope_box(const hw_polytope *polytope,
                          double center[3],
                          double axes[9],
                          double half_sizes[3]);

// Like `hw_polytope_box`, for a polygon. It finds the enclosing rectangle of least area, in linear time.
// Barring overflow and underflow, rounding adds to that area at most 1e-12 times the diameter times the
// largest coordinate.
hw_status hw_polygon_box(const hw_polygon *polygon, double center[2], double axes[4], double half_sizes[2]);

// Returns the largest distance between two vertices, in linear time and with the same accuracy as the
// perimeter.
double hw_polygon_diameter(const hw_polygon *polygon);

// ==== Hulls in any dimension ========================================================================
//
// Creates an empty polytope, with no columns.
hw_polytope_nd *hw_polytope_nd_new(void);

// Frees a polytope.
void hw_polytope_nd_free(hw_polytope_nd *polytope);

// Fills `out` with the convex hull of points with 1 to `HW_MAX_DIMENSION` coordinates, a row for each. Its
// vertices and facets do not depend on the order of the rows. Flat input gives the hull within its own flat.
// Two and three columns take the paths of `hw_hull2` and `hw_hull3`.
//
// A hull can have about n^floor(d/2) simplices. Fails with `HW_ERROR_LIMIT` as soon as there are more than
// `hw_options_set_max_simplices` allows, or if there are too many columns. Fails with `HW_ERROR_NOT_FINITE` for an
// infinity, or a NaN unless `hw_options_set_skip_nan` leaves its row out. The message names its row and column.
hw_status hw_hull(const hw_table *points,
                  const hw_options *options,
                  hw_polytope_nd *out);

// Fills `out` with the intersection of halfspaces. Each row is d parts of a normal and then an offset, and the
// body is where every `normal . x + offset <= 0`. No interior point is needed, and the result may be flat or
// empty.
//
// Its facets, simplices, measures and queries are those of the true body. Only its vertices are rounded, each
// coordinate to the nearest double. They are in lexicographic order, and serve as its input rows.
//
// `is_used`, which may be NULL, receives a flag per plane. It is true if the plane contains a face of dimension
// d - 1. Of equal planes, only the first is marked. The facets of a solid are in the order of the marked planes.
//
// Fails with `HW_ERROR_UNBOUNDED` if the intersection is unbounded, and the message gives a direction in which it
// is. Fails with `HW_ERROR_ARGUMENT` if a normal is zero, with `HW_ERROR_LIMIT` if a corner is beyond the range
// of doubles, and as `hw_hull` does.
hw_status hw_polytope_nd_from_halfspaces(const hw_table *planes,
                                         const hw_options *options,
                                         hw_polytope_nd *out,
                                         bool *is_used);

// Returns d, the number of coordinates of a point.
size_t hw_polytope_nd_columns(const hw_polytope_nd *polytope);

// Returns k, the dimension of the smallest flat that holds it: -1 if it is empty, 0 for a point, and d for a solid.
int32_t hw_polytope_nd_dimension(const hw_polytope_nd *polytope);

// Returns the number of corners.
size_t hw_polytope_nd_vertex_count(const hw_polytope_nd *polytope);

// Returns the input row of each corner, in ascending order.
const uint32_t *hw_polytope_nd_indices(const hw_polytope_nd *polytope);

// Returns d coordinates per corner, in the same order.
const double *hw_polytope_nd_vertices(const hw_polytope_nd *polytope);

// Sets `*simplices` to k input rows per simplex of the boundary, and `*count` to the number of simplices. None is
// flat, and only corners appear. How a facet is divided is not promised. In a solid with d >= 2, the determinant
// of the vectors from a point inside to a simplex's corners is positive.
hw_status hw_polytope_nd_simplices(const hw_polytope_nd *polytope,
                                   const uint32_t **simplices,
                                   size_t *count);

// Sets `*neighbors` to k values per simplex: the simplex opposite each corner. Sets `*count` to the number of
// simplices.
hw_status hw_polytope_nd_neighbors(const hw_polytope_nd *polytope, const int32_t **neighbors, size_t *count);

// Sets `*facets` to the facet that each simplex lies in, and `*count` to the number of simplices.
hw_status hw_polytope_nd_simplex_facets(const hw_polytope_nd *polytope,
                                        const uint32_t **facets,
                                        size_t *count);

// Sets `*count` to the number of facets, `*indices` to the input rows of their corners, and `*starts` to
// `*count + 1` offsets into those. Each facet's rows ascend. Exactly coplanar simplices make one facet, so the
// 8-cube has 16.
hw_status hw_polytope_nd_facets(const hw_polytope_nd *polytope,
                                const uint32_t **indices,
                                const uint32_t **starts,
                                size_t *count);

// Sets `*planes` to d + 1 values per facet, and `*count` to the number of facets. They are the outward unit normal
// and then the offset, so `normal . x + offset` is the signed distance. The normals of a flat body lie within its
// flat. Each part of a normal is accurate to 1e-15. Barring overflow and underflow, an offset is accurate to 1e-14
// of the largest coordinate.
hw_status hw_polytope_nd_planes(const hw_polytope_nd *polytope,
                                const double **planes,
                                size_t *count);

// Sets `*equalities` to the planes that hold all of a flat body, in the same form, and `*count` to their number.
// That is d - k, or 0 if it is empty. Their normals are orthogonal to each other.
hw_status hw_polytope_nd_equalities(const hw_polytope_nd *polytope,
                                    const double **equalities,
                                    size_t *count);

// Sets `*volume` to the measure in d dimensions, which is 0 unless it is a solid. Barring overflow and underflow,
// it is accurate to 1e-12 of itself, and a whole number below 2^53 comes out whole.
hw_status hw_polytope_nd_volume(const hw_polytope_nd *polytope,
                                double *volume);

// Sets `*area` to the measure of the boundary in d - 1 dimensions, with the accuracy of the volume. A body with
// k = d - 1 counts one side, and a flatter one has none.
hw_status hw_polytope_nd_area(const hw_polytope_nd *polytope,
                              double *area);

// Writes `HW_INSIDE`, `HW_BOUNDARY` or `HW_OUTSIDE` for each row of `points`, which has d columns. The test is
// exact, and takes time in proportion to the number of facets. A flat body is all boundary.
hw_status hw_polytope_nd_locate(const hw_polytope_nd *polytope,
                                const hw_table *points,
                                uint8_t *locations);

// Writes each point's least distance below a facet's plane. Inside, that is its distance from the boundary. At the
// origin of a hull of wrenches, it is a grasp's quality.
//
// It is negative outside, and exactly 0 on the boundary. Each equality counts as two opposite planes, and an empty
// body gives minus infinity. Barring overflow and underflow, the error is at most 1e-13 of the largest coordinate
// of the point and the vertices. After simplifying only the merged facets count, so a point just outside may get
// a positive depth.
hw_status hw_polytope_nd_depth(const hw_polytope_nd *polytope,
                               const hw_table *points,
                               double *depths);

// Drops the vertices, and merges the facets, that are flat within a tolerance. `out` must not be `polytope`.
//
// `out` is the exact hull of some of the vertices, which keep their indices. It has the same dimension. Each
// dropped vertex is within the tolerance of it. The vertices of a merged facet lie at most the tolerance behind its
// plane, and no vertex lies in front. These three hold up to 1e-13 of the largest coordinate. Only the functions
// for facets, planes and depths use the merged facets. For a polytope from halfspaces, it starts from the hull of
// the rounded vertices, whose dimension may differ.
//
// Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or NaN, and with `HW_ERROR_LIMIT` if there are more
// simplices than `hw_options_set_max_simplices` allowed when the polytope was made.
hw_status hw_polytope_nd_simplify(const hw_polytope_nd *polytope,
                                  double tolerance,
                                  hw_polytope_nd *out);

// Saves the polytope. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_polytope_nd_save(const hw_polytope_nd *polytope, uint8_t *buffer, size_t capacity, size_t *size);

// Fills `out` with a saved polytope. It is checked by building it again, so this takes longer than `hw_hull` on its
// vertices. The errors are those of `hw_polygon_load`.
hw_status hw_polytope_nd_load(const uint8_t *bytes,
                              size_t size,
                              hw_polytope_nd *out);

// ==== Delaunay triangulations =======================================================================
//
// Creates an empty triangulation.
hw_triangulation *hw_triangulation_new(void);

// Frees a triangulation.
void hw_triangulation_free(hw_triangulation *triangulation);

// Fills `out` with the Delaunay triangulation of 2D points, in O(n log n) expected time. Points that lie on
// one empty circle are triangulated as a fan from their least (x, y). Collinear points give no triangles.
hw_status hw_delaunay2(const hw_points *points, const hw_options *options, hw_triangulation *out);

// Returns the number of triangles.
size_t hw_triangulation_triangle_count(const hw_triangulation *triangulation);

// Returns three input indices per triangle, counter-clockwise. This differs from `hw_polytope_triangles`,
// which gives vertex numbers.
const uint32_t *hw_triangulation_triangles(const hw_triangulation *triangulation);

// Writes six values per triangle: x and y of each corner, in the order of `hw_triangulation_triangles`.
hw_status hw_triangulation_coordinates(const hw_triangulation *triangulation, double *coordinates);

// Writes three values per triangle: the triangles across its edges from corner 0 to 1, 1 to 2 and 2 to 0. An
// edge of the convex hull gets `HW_NO_NEIGHBOR`.
hw_status hw_triangulation_triangle_neighbors(const hw_triangulation *triangulation, uint32_t *neighbors);

// Lists the points that share an edge with each input point, as in a CSR matrix. Sets `*count` to the number
// of input rows, `*offsets` to an array of `*count + 1` values, and `*indices` to the neighbours. Those of
// point i run from `indices[offsets[i]]` to `indices[offsets[i + 1] - 1]`, counter-clockwise. A point that is
// a corner of no triangle, such as a later copy of another, has none. The triangulation owns both arrays.
hw_status hw_triangulation_vertex_neighbors(const hw_triangulation *triangulation,
                                            const uint32_t **offsets,
                                            const uint32_t **indices,
                                            size_t *count);

// Writes two values per triangle: the centre of the circle through its corners, correctly rounded. One that
// lies beyond the range of doubles is infinite.
hw_status hw_triangulation_circumcenters(const hw_triangulation *triangulation, double *centers);

// Writes for each point the triangle that contains it, decided exactly, or `HW_NO_TRIANGLE`. A point on an
// edge or a corner lies in several triangles, and always gets the same one.
//
// `weights`, which may be NULL, receives three values per point: the barycentric weights of that triangle's
// corners. They are accurate to 1e-12 and never negative. A corner's weight is exactly 0 if the point is on
// the opposite edge. A point outside gets NaN.
//
// The first call builds a grid, in linear time. A point then usually takes a few steps, and O(log^2 n) at
// worst. The first point that lies among many long, thin triangles also builds an index for such points, in
// O(n log n) time.
hw_status hw_triangulation_find(const hw_triangulation *triangulation,
                                const hw_points *points,
                                uint32_t *triangles,
                                double *weights);

// Like `hw_triangulation_find`, but also finds a point that is outside by at most `tolerance`. That point
// gets the triangle and weights of the nearest point of the boundary. The distance is compared exactly,
// which takes O(log h) more steps for a boundary of h edges. If there are no triangles, nothing is found.
//
// To find points that rounding has moved off the boundary, such as those from `hw_polygon_nearest`, pass
// 1e-14 times the largest absolute coordinate, and at least 1e-323. The tolerance may be infinite. Fails
// with `HW_ERROR_ARGUMENT` if it is negative or NaN.
hw_status hw_triangulation_find_within(const hw_triangulation *triangulation,
                                       const hw_points *points,
                                       double tolerance,
                                       uint32_t *triangles,
                                       double *weights);

// Marks the slivers, or thin triangles, that can be removed from the boundary. `is_sliver` receives a flag
// per triangle. A triangle is marked if its smallest height is below `tolerance`, and either its longest
// edge or both other edges lie on the boundary. Its remaining edges then count as boundary, so removing all
// marked triangles opens no hole. Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or NaN.
hw_status hw_triangulation_rim_slivers(const hw_triangulation *triangulation,
                                       double tolerance,
                                       bool *is_sliver);

// Fills `out` with the Delaunay triangulation of some of the points, derived from `triangulation`. `indices`
// has `count` input indices of points in `triangulation`, in any order and with repeats allowed. `out` must
// not be `triangulation`. Methods: `HW_METHOD_PEEL`, `HW_METHOD_TRACE`.
hw_status hw_triangulation_subset(const hw_triangulation *triangulation,
                                  const uint32_t *indices,
                                  size_t count,
                                  const hw_options *options,
                                  hw_triangulation *out);

// Saves the triangulation. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_triangulation_save(const hw_triangulation *triangulation,
                                uint8_t *buffer,
                                size_t capacity,
                                size_t *size);

// Fills `out` with a saved triangulation. The checks and errors are those of `hw_polygon_load`.
hw_status hw_triangulation_load(const uint8_t *bytes, size_t size, hw_triangulation *out);

// ==== Delaunay simplices and lower hulls ============================================================
//
// Creates an empty tessellation, of dimension 3.
hw_tessellation *hw_tessellation_new(void);

// Frees a tessellation.
void hw_tessellation_free(hw_tessellation *tessellation);

// Fills `out` with the Delaunay tetrahedra of 3D points. Ties among points on one empty sphere are broken by a
// rule that depends only on the points, and no tetrahedron is flat. Coplanar points give no tetrahedra.
//
// Most inputs have about 7 tetrahedra per point, but some have O(n^2). Fails with `HW_ERROR_LIMIT` as soon as
// there are more than `hw_options_set_max_simplices` allows.
hw_status hw_delaunay3(const hw_points *points,
                       const hw_options *options,
                       hw_tessellation *out);

// Fills `out` with the Delaunay simplices of points with 1 to `HW_MAX_DIMENSION` coordinates, a row for each. Two
// and three columns give the simplices of `hw_delaunay2` and `hw_delaunay3`. Ties are broken by a rule that
// depends only on the points, and no simplex is flat. Points that all lie in one hyperplane give no simplices.
//
// Fails with `HW_ERROR_LIMIT` if there are too many columns, or as soon as there are more simplices than
// `hw_options_set_max_simplices` allows. Their number grows steeply with the dimension.
hw_status hw_delaunay(const hw_table *points,
                      const hw_options *options,
                      hw_tessellation *out);

// Fills `out` with the lower convex envelope of rows with 2 to `HW_MAX_DIMENSION` columns, of which the last is
// the height. Only true corners of the envelope are vertices, and vertical facets never appear.
//
// With `amounts`, a row is counts, of atoms for example, and then their total energy. It stands for itself divided
// by the sum of its counts, with no rounding. The vertices are then the stable phases of a phase diagram.
//
// The simplices fill the domain: the convex hull of the positions or compositions. Its dimension is one less than
// the columns, or two less with `amounts`. If the domain is flatter than that, as when an element is absent, the
// result is the envelope within that flat. A single position gives one simplex of one corner.
//
// Fails with `HW_ERROR_ARGUMENT` if a count is negative or a row's counts are all zero, and with `HW_ERROR_LIMIT`
// as `hw_delaunay` does.
hw_status hw_lower_hull(const hw_table *rows,
                        bool amounts,
                        const hw_options *options,
                        hw_tessellation *out);

// Returns the dimension of the simplices, which have one corner more. For Delaunay simplices it is the number of
// coordinates of a point. For a lower hull it is that of the domain, and may be 0.
size_t hw_tessellation_dimension(const hw_tessellation *tessellation);

// Returns the number of columns that `hw_tessellation_find` takes: the coordinates of a point, or the counts of a
// composition. The height of a lower hull's rows is not among them.
size_t hw_tessellation_columns(const hw_tessellation *tessellation);

// Returns the number of simplices.
size_t hw_tessellation_simplex_count(const hw_tessellation *tessellation);

// Returns d + 1 input indices per simplex. The determinant of a simplex's edges from its corner 0 is positive.
// With amounts, that is in the fractions of all counts but that of column 0. In a flat domain the simplices are
// all oriented alike.
const uint32_t *hw_tessellation_simplices(const hw_tessellation *tessellation);

// Returns d + 1 values per simplex: the simplex opposite each corner, or -1 for a facet on the convex hull.
const int32_t *hw_tessellation_neighbors(const hw_tessellation *tessellation);

// Lists the points that share an edge with each input point, as `hw_triangulation_vertex_neighbors` does. Here
// each point's neighbours are in ascending order. The tessellation owns both arrays.
hw_status hw_tessellation_vertex_neighbors(const hw_tessellation *tessellation,
                                           const uint32_t **offsets,
                                           const uint32_t **indices,
                                           size_t *count);

// Writes d values per simplex: the centre of the sphere through its corners, correctly rounded. One that lies
// beyond the range of doubles is infinite. Fails with `HW_ERROR_ARGUMENT` for a lower hull.
hw_status hw_tessellation_circumcenters(const hw_tessellation *tessellation, double *centers);

// Writes for each point the simplex that contains it, decided exactly, or -1. `points` has a row per point and
// `hw_tessellation_columns` columns. A point on a shared face gets the lowest-numbered simplex that contains it.
//
// `weights`, which may be NULL, receives d + 1 values per point: the barycentric weights of that simplex's
// corners. They are accurate to 1e-12 and never negative. A corner's weight is exactly 0 if the point is on
// the opposite facet. A point outside gets NaN.
//
// A point that is outside by at most `tolerance` gets the simplex and weights of the nearest point of the
// boundary. That point is found exactly, and its Euclidean distance is compared without rounding, which is far
// slower than finding a point inside. To find points that rounding has moved off the boundary, pass 1e-14 times
// the largest absolute coordinate. The tolerance may be infinite. If there are no simplices, nothing is found.
//
// With amounts, a point is counts in any positive scale. Its weights are then its decomposition, as shares of the
// total amount, and the tolerance is a distance between vectors of fractions. A point is outside a flat domain
// unless it lies exactly in that flat.
//
// An index is built once, in O(n log n) time. A point then takes O(log n) steps and a walk, which is short
// unless it crosses many long, thin simplices. Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or
// NaN, the table has the wrong number of columns, a count is negative or a row's counts are all zero. Fails with
// `HW_ERROR_NOT_FINITE` if a coordinate is not finite.
hw_status hw_tessellation_find(const hw_tessellation *tessellation,
                               const hw_table *points,
                               double tolerance,
                               int32_t *simplices,
                               double *weights);

// Writes how far each row lies above a lower hull. A row has `hw_tessellation_columns` values and then a height.
// With amounts, the result is the energy above the hull per unit of amount.
//
// The sign is exact: 0 on the envelope, and negative below it. The error is at most 1e-12 of the result, or of the
// largest height per unit of amount of a vertex if that is more. A row outside the domain gets NaN.
//
// Fails with `HW_ERROR_ARGUMENT` for Delaunay simplices, and for a bad table as `hw_tessellation_find` does.
hw_status hw_tessellation_heights(const hw_tessellation *tessellation,
                                  const hw_table *rows,
                                  double *heights);

// Returns the number of values that `hw_tessellation_planes` writes for each simplex. It is
// `hw_tessellation_columns` with amounts, one more for any other lower hull, and 0 for Delaunay simplices.
size_t hw_tessellation_plane_size(const hw_tessellation *tessellation);

// Writes the function that gives the height of each simplex of a lower hull, correctly rounded: a slope for each
// coordinate, and then the intercept. With amounts it is a chemical potential for each count and no intercept, and
// the energy is their dot product with the counts.
//
// If the domain is flat, many functions agree on it, and this is one of them. A value beyond the range of doubles
// is infinite. Fails with `HW_ERROR_ARGUMENT` for Delaunay simplices.
hw_status hw_tessellation_planes(const hw_tessellation *tessellation,
                                 double *planes);

// Saves the tessellation. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_tessellation_save(const hw_tessellation *tessellation,
                               uint8_t *buffer,
                               size_t capacity,
                               size_t *size);

// Fills `out` with a saved tessellation. It is checked by building it again, so this may take longer than the
// call that made it. The errors are those of `hw_polygon_load`.
hw_status hw_tessellation_load(const uint8_t *bytes, size_t size, hw_tessellation *out);

// ==== Voronoi cells =================================================================================
//
// Creates a domain, which must be set before it is used.
hw_domain *hw_domain_new(void);

// Frees a domain.
void hw_domain_free(hw_domain *domain);

// Makes the domain a box. `low` and `high` have `dimension` values, which is 2 or 3. Axis k is periodic if bit
// k of `periodic_axes` is set, with the period `high[k] - low[k]`, rounded. Otherwise it has the walls 2k, at
// `low[k]`, and 2k + 1, at `high[k]`.
//
// Fails with `HW_ERROR_ARGUMENT` if the box is inverted or flat, and with `HW_ERROR_NOT_FINITE` if a bound or a
// period is not finite.
hw_status hw_domain_set_box(hw_domain *domain,
                            size_t dimension,
                            const double *low,
                            const double *high,
                            uint32_t periodic_axes);

// Makes the domain periodic along each row of `vectors`, however skewed they are. That is a square matrix of
// `dimension` rows, which is 2 or 3.
//
// Fails with `HW_ERROR_ARGUMENT` if the rows are linearly dependent, with `HW_ERROR_NOT_FINITE` if a value is
// not finite, and with `HW_ERROR_LIMIT` if the shifts of a point's nearest images would pass 2^28, or in
// 3D about 2^26.
hw_status hw_domain_set_lattice(hw_domain *domain, size_t dimension, const double *vectors);

// Makes the domain a copy of a convex polygon. Wall k is its edge from vertex k to the next. Edges on one
// line, as `keep_ties` leaves them, are one wall with the number of the first. Fails with `HW_ERROR_ARGUMENT` if
// the polygon has no area.
hw_status hw_domain_set_polygon(hw_domain *domain,
                                const hw_polygon *polygon);

// Makes the domain a copy of a convex polytope. Wall k is its face k. The walls are exact, so a face of a
// simplified polytope that is flat only within the tolerance is several walls with one number. Fails with
// `HW_ERROR_ARGUMENT` if the polytope has no volume.
hw_status hw_domain_set_polytope(hw_domain *domain, const hw_polytope *polytope);

// Creates an empty set of cells.
hw_cells *hw_cells_new(void);

// Frees a set of cells.
void hw_cells_free(hw_cells *cells);

// Fills `out` with the Voronoi cells of 2D points, in O(n log n) expected time. Cell i is the part of the
// domain where `|x - point i|^2 - weights[i]` is least. `weights` has a value per point, or is NULL for equal
// ones. A NULL `domain` stands for the bounding box of the points. The points need not lie in the domain.
//
// Fails with `HW_ERROR_ARGUMENT` if the domain is not set or is 3D, with `HW_ERROR_NOT_FINITE` if the weight of
// a point is not finite, and with `HW_ERROR_LIMIT` if a point is 2^30 periods away.
hw_status hw_voronoi2(const hw_points *points,
                      const double *weights,
                      const hw_domain *domain,
                      const hw_options *options,
                      hw_cells *out);

// Fills `out` with the Voronoi cells of 3D points. All else is as for `hw_voronoi2`, but the domain must be 3D.
// It takes about as long as `hw_delaunay3`, and fails with `HW_ERROR_LIMIT` where that would.
hw_status hw_voronoi3(const hw_points *points,
                      const double *weights,
                      const hw_domain *domain,
                      const hw_options *options,
                      hw_cells *out);

// Returns the number of cells, which is that of the input points.
size_t hw_cells_count(const hw_cells *cells);

// Returns how many values the arrays below have per centroid, shift or corner.
size_t hw_cells_dimension(const hw_cells *cells);

// Sets `*volumes` to the volume of each cell, and `*count` to the number of cells. A volume is accurate to 1e-9
// of itself, unless it is beyond the range of normal doubles.
hw_status hw_cells_volumes(const hw_cells *cells,
                           const double **volumes,
                           size_t *count);

// Sets `*centroids` to the centroid of each cell, and `*count` to the number of cells. A centroid is accurate to
// 1e-9 of the cell's diameter, plus its own rounding. A cell without volume has its own point, which is NaN for
// a skipped row. A periodic cell lies around its point, wherever that was given.
hw_status hw_cells_centroids(const hw_cells *cells,
                             const double **centroids,
                             size_t *count);

// Sets `*count` to the number of cells, and `*starts` to an array of one value more. Cell i has the faces from
// `starts[i]` to `starts[i + 1] - 1`. In 2D they run counter-clockwise. In 3D they go by the indices of their
// neighbours, and the walls come last, unless `hw_cells_simplify` has dropped a cell between two.
hw_status hw_cells_starts(const hw_cells *cells,
                          const uint32_t **starts,
                          size_t *count);

// Sets `*neighbors` to what lies beyond each face, and `*count` to the number of faces. That is the index of a
// point, or `-1 - k` for wall k. In a periodic domain, a point may be its own neighbour, and may meet another
// through several faces.
hw_status hw_cells_neighbors(const hw_cells *cells,
                             const int32_t **neighbors,
                             size_t *count);

// Sets `*shifts` to the periodic shift of each face's neighbour, and `*count` to the number of faces. The
// neighbour lies at its point plus `shift[k]` times vector k of the domain, summed over k. A shift is 0 for a
// wall, and along an axis that is not periodic.
hw_status hw_cells_shifts(const hw_cells *cells, const int32_t **shifts, size_t *count);

// Sets `*face_areas` to the area of each face, and `*count` to the number of faces. An area is accurate to 1e-9
// of itself in 2D, and of its cell's surface in 3D, unless it is beyond the range of normal doubles.
hw_status hw_cells_face_areas(const hw_cells *cells,
                              const double **face_areas,
                              size_t *count);

// Sets `*count` to the number of faces, and `*corner_starts` to an array of one value more. Face f has the
// corners from `corner_starts[f]` to `corner_starts[f + 1] - 1`. In 2D that is just corner f.
hw_status hw_cells_corner_starts(const hw_cells *cells, const uint32_t **corner_starts, size_t *count);

// Sets `*corners` to the corners of all faces, correctly rounded, and `*count` to how many there are. In 3D
// those of a face run counter-clockwise, as seen from outside its cell. In 2D a
// face has the one where it starts, so with `hw_cells_starts` they are rings without their closing points.
// Rounding can make a very short edge run backwards, which `hw_cells_simplify` repairs.
hw_status hw_cells_corners(const hw_cells *cells, const double **corners, size_t *count);

// Fills `out` with the cells after joining the two ends of every edge shorter than `tolerance`, in all cells
// alike. The faces that vanish are dropped. Volumes and centroids stay as they were. `out` may be `cells`.
//
// With a tolerance well above the rounding, the cells become valid polygons or polyhedra that tile the domain without
// gaps. The exception is a cell that is no thicker than the tolerance. If it is left with only two faces it loses
// those too, and the cells on its two sides become neighbours. Otherwise it stays, however thin.
//
// In 3D an edge is measured between its rounded ends, and a face vanishes if fewer than three corners are left.
// A run of short edges becomes one corner, however long the run is, unless it runs around a whole period.
// Simplifying again gives what the larger of the two tolerances gives alone.
//
// A joined corner takes the place of one of those that it replaces: one on the walls, if there is any. The
// faces that end there are measured again between the rounded corners. Fails with `HW_ERROR_ARGUMENT` if the
// tolerance is negative or NaN.
hw_status hw_cells_simplify(const hw_cells *cells,
                            double tolerance,
                            hw_cells *out);

// Saves the cells. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_cells_save(const hw_cells *cells, uint8_t *buffer, size_t capacity, size_t *size);

// Fills `out` with saved cells. What is saved is their input, so this takes as long as building them. The errors
// are those of `hw_polygon_load`.
hw_status hw_cells_load(const uint8_t *bytes,
                        size_t size,
                        hw_cells *out);

// ==== Trainers ======================================================================================
//
// Creates a trainer. It copies the options, which cannot be changed later. Methods: `HW_METHOD_INTERLEAVED`,
// `HW_METHOD_CUTOFF`.
hw_trainer *hw_trainer_new(const hw_options *options);

// Frees a trainer. The results that it filled are not affected.
void hw_trainer_free(hw_trainer *trainer);

// Fills `out` as `hw_hull2` does, and learns from the frame.
hw_status hw_trainer_hull2(hw_trainer *trainer, const hw_points *points, hw_polygon *out);

// Fills `out` as `hw_maxima2` does, and learns from the frame.
hw_status hw_trainer_maxima2(hw_trainer *trainer, const hw_points *points, hw_front *out);

// Fills `out` as `hw_hull3` does, and learns from the frame. The vertices may be numbered differently.
hw_status hw_trainer_hull3(hw_trainer *trainer, const hw_points *points, hw_polytope *out);

// Fills `out` with the triangles of `hw_delaunay2`, perhaps in another order. If the points have moved only a
// little since the last frame, it repairs that frame's triangulation. Rows may turn to NaN and come back under
// `skip_nan`, and may be added or dropped at the end.
hw_status hw_trainer_delaunay2(hw_trainer *trainer,
                               const hw_points *points,
                               hw_triangulation *out);

// Fills `out` with the same cells as `hw_voronoi2`, by repairing the last frame's where that pays. Besides what
// `hw_trainer_delaunay2` allows, the weights and the domain may change, and points may wrap around a periodic
// one.
hw_status hw_trainer_voronoi2(hw_trainer *trainer,
                              const hw_points *points,
                              const double *weights,
                              const hw_domain *domain,
                              hw_cells *out);

// Fills `out` with the tetrahedra of `hw_delaunay3`, perhaps in another order. All else is as for
// `hw_trainer_delaunay2`.
hw_status hw_trainer_delaunay3(hw_trainer *trainer, const hw_points *points, hw_tessellation *out);

// Fills `out` with the same cells as `hw_voronoi3`. All else is as for `hw_trainer_voronoi2`.
hw_status hw_trainer_voronoi3(hw_trainer *trainer,
                              const hw_points *points,
                              const double *weights,
                              const hw_domain *domain,
                              hw_cells *out);

// Learns from a frame without giving a result. It learns for those of the queries above that have been made
// so far, and for cells it takes the last frame's domain and no weights. Before the first query, it learns for
// the hulls and fronts that the method and the frame allow. For a 2D frame, `points->z` must be NULL.
hw_status hw_trainer_feed(hw_trainer *trainer,
                          const hw_points *points);

// Returns whether the trainer has finished warming up for the queries made so far. `HW_METHOD_AUTO` needs 24
// frames of a hull or a front, and one of a triangulation or cells.
bool hw_trainer_is_tuned(const hw_trainer *trainer);

// Stops or resumes learning. A frozen trainer still uses what it has learned, but learns nothing new, even
// if the frames drift.
hw_status hw_trainer_set_frozen(hw_trainer *trainer, bool frozen);

// Forgets everything, as if this were a new trainer with the same options.
hw_status hw_trainer_reset(hw_trainer *trainer);

// Returns the number of frames so far, including those given to `hw_trainer_feed`.
uint64_t hw_trainer_frame_count(const hw_trainer *trainer);

// Returns the fraction, from 0 to 1, of the last frame's points that were ruled out before its result was
// built.
double hw_trainer_discarded_share(const hw_trainer *trainer);

// Returns the number of frames in which a prediction failed its exact check, so that work was repeated.
uint64_t hw_trainer_fallback_count(const hw_trainer *trainer);

// Returns how many times the frames drifted so far that learning started again.
uint64_t hw_trainer_relearn_count(const hw_trainer *trainer);

// Returns the bytes that the trainer holds.
size_t hw_trainer_memory(const hw_trainer *trainer);

// For visualisation: fills `out` with the polygon inside which `HW_METHOD_AUTO` would discard the points of
// the next 2D frame. That is a learned region, or the previous hull if the trainer is following a moving
// body. It is empty if there is neither. Its indices are meaningless.
hw_status hw_trainer_canonical_hull(const hw_trainer *trainer, hw_polygon *out);

// Saves all that the trainer has learned, and its options except for the progress callback. Every later
// release loads it, on any platform. The arguments and errors are those of `hw_polygon_save`.
hw_status hw_trainer_save(const hw_trainer *trainer, uint8_t *buffer, size_t capacity, size_t *size);

// Creates in `*out` a trainer that continues exactly as the saved one would. The caller must free it. Fails
// with `HW_ERROR_FORMAT` if the bytes are truncated, damaged or from a newer release. Even forged bytes
// cannot cause a wrong result.
hw_status hw_trainer_load(const uint8_t *bytes, size_t size, hw_trainer **out);

// ==== Accumulators ==================================================================================
//
// Creates an accumulator for a 2D hull. It copies the options, which cannot be changed later.
hw_accumulator *hw_accumulator_new_hull2(const hw_options *options);

// Like `hw_accumulator_new_hull2`, for a 2D Pareto front.
hw_accumulator *hw_accumulator_new_maxima2(const hw_options *options);

// Like `hw_accumulator_new_hull2`, for a 3D hull.
hw_accumulator *hw_accumulator_new_hull3(const hw_options *options);

// Frees an accumulator.
void hw_accumulator_free(hw_accumulator *accumulator);

// Adds a chunk of points. Their ids continue after the highest id so far, or start at 0. If the call fails,
// none of the points is added.
hw_status hw_accumulator_add(hw_accumulator *accumulator, const hw_points *points);

// Like `hw_accumulator_add`, but the ids start at `first_id`.
hw_status hw_accumulator_add_at(hw_accumulator *accumulator, const hw_points *points, uint64_t first_id);

// Adds all the points that `other` has seen, with the same ids. The two must be different handles of the
// same kind, with the same `keep_ties` and `minimize` options.
hw_status hw_accumulator_merge(hw_accumulator *accumulator, const hw_accumulator *other);

// Fills `out` with the 2D hull of the points so far. Fails with `HW_ERROR_ARGUMENT` if the accumulator is of
// another kind.
hw_status hw_accumulator_hull2(hw_accumulator *accumulator, hw_polygon *out);

// Like `hw_accumulator_hull2`, for a 2D Pareto front.
hw_status hw_accumulator_maxima2(hw_accumulator *accumulator, hw_front *out);

// Like `hw_accumulator_hull2`, for a 3D hull.
hw_status hw_accumulator_hull3(hw_accumulator *accumulator, hw_polytope *out);

// Returns the 64-bit id of each vertex or front point of the last result, in that result's order. The
// pointer stays valid until the accumulator gives its next result or is freed.
const uint64_t *hw_accumulator_ids(const hw_accumulator *accumulator);

// Returns the number of points added so far, including those from merges and those skipped for a NaN.
uint64_t hw_accumulator_point_count(const hw_accumulator *accumulator);

// Saves the accumulator, for example to merge it on another machine. It works like `hw_trainer_save`.
hw_status hw_accumulator_save(const hw_accumulator *accumulator,
                              uint8_t *buffer,
                              size_t capacity,
                              size_t *size);

// Creates in `*out` an accumulator from saved bytes. The caller must free it. It works like
// `hw_trainer_load`.
hw_status hw_accumulator_load(const uint8_t *bytes, size_t size, hw_accumulator **out);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HULLWRIGHT_H */
