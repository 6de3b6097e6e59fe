// The library in a hard host: a capped address space, a fork, a small stack, packed structs, or an odd
// floating-point environment.
#define _GNU_SOURCE
#include <hullwright.h>

#include <fenv.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXPECT(condition) \
    if (!(condition)) exit(printf("line %d: %s (%s)\n", __LINE__, #condition, hw_last_error()) != 0)

static hw_points ring, sphere, cloud;
static uint32_t *colors;
static double *centers;
static int32_t *found;
static hw_options *options;
static hw_polygon *polygon;
static hw_front *front;
static hw_polytope *parent, *parts[2];
static hw_triangulation *triangulation;
static hw_tessellation *tessellation;
static hw_polytope_nd *polytope_nd;
static hw_table records;
static hw_domain *channel, *torus;
static hw_cells *cells;
static hw_trainer *trainer;
static hw_accumulator *accumulator;

static void make_inputs(size_t count) {
    double *flat = malloc(2 * count * sizeof *flat), *round = malloc(3 * (count / 5) * sizeof *round);
    colors = malloc(count * sizeof *colors);
    // There are fewer than two triangles for each point.
    centers = malloc(4 * (count / 5) * sizeof *centers);
    EXPECT(flat && round && colors && centers);
    for (size_t i = 0; i < count; i++) {
        double angle = 2.399963229728653 * (double)i, z = 1 - (2.0 * (double)i + 1) / (double)(count / 5);
        flat[2 * i] = cos(angle), flat[2 * i + 1] = sin(angle), colors[i] = (uint32_t)rand() % 2;
        if (i < count / 5)
            round[3 * i] = sqrt(1 - z * z) * cos(angle), round[3 * i + 1] = sqrt(1 - z * z) * sin(angle),
                      round[3 * i + 2] = z;
    }
    ring = hw_points_xy(flat, count), sphere = hw_points_xyz(round, count / 5);
    options = hw_options_new(), polygon = hw_polygon_new(), front = hw_front_new(),
    triangulation = hw_triangulation_new();
    parent = hw_polytope_new(), parts[0] = hw_polytope_new(), parts[1] = hw_polytope_new();
    EXPECT(!hw_options_set_threads(options, 2) && !hw_hull3(&sphere, NULL, parent));
    channel = hw_domain_new(), cells = hw_cells_new();
    EXPECT(!hw_domain_set_box(channel, 2, (double[]){-1, -1}, (double[]){1, 1}, 1));
    size_t atoms = count / 32;
    double *scattered = malloc(3 * atoms * sizeof *scattered);
    found = malloc(atoms * sizeof *found), tessellation = hw_tessellation_new(), torus = hw_domain_new();
    EXPECT(scattered && found && !hw_domain_set_box(torus, 3, (double[]){0, 0, 0}, (double[]){1, 1, 1}, 7));
    for (size_t i = 0; i < 3 * atoms; i++) scattered[i] = rand() / (double)RAND_MAX;
    cloud = hw_points_xyz(scattered, atoms);
    // Some of the same numbers, in rows of six.
    records = (hw_table){scattered, atoms / 64, 6, 6 * sizeof(double), sizeof(double), HW_F64};
    polytope_nd = hw_polytope_nd_new();
    trainer = hw_trainer_new(options), accumulator = hw_accumulator_new_hull2(options);
}

// Reads every array that the cells compute on demand, simplifying them on the way.
static hw_status read_cells(void) {
    const double *reals;
    const uint32_t *starts;
    size_t count;
    hw_status status = hw_cells_centroids(cells, &reals, &count);
    // This needs the neighbours, shifts, face areas and corners.
    if (!status) status = hw_cells_simplify(cells, 1e-9, cells);
    return status ? status : hw_cells_corner_starts(cells, &starts, &count);
}

static hw_status read_triangulation(void) {
    const uint32_t *offsets, *indices;
    size_t count;
    hw_status status = hw_triangulation_vertex_neighbors(triangulation, &offsets, &indices, &count);
    return status ? status : hw_triangulation_circumcenters(triangulation, centers);
}

static hw_status read_tessellation(void) {
    const uint32_t *offsets, *indices;
    size_t count;
    hw_table queries = {cloud.x, cloud.count, 3, 3 * sizeof(double), sizeof(double), HW_F64};
    hw_status status = hw_tessellation_vertex_neighbors(tessellation, &offsets, &indices, &count);
    // `centers` has room for four weights per query.
    return status ? status : hw_tessellation_find(tessellation, &queries, 0, found, centers);
}

static hw_status read_polytope_nd(void) {
    const double *planes;
    size_t count;
    double volume;
    hw_status status = hw_polytope_nd_planes(polytope_nd, &planes, &count);
    return status ? status : hw_polytope_nd_volume(polytope_nd, &volume);
}

enum { CALLS = 22 };

static hw_status call(int number) {
    hw_halfspace_index *index = NULL;
    hw_status status;
    switch (number) {
    case 0: return hw_hull2(&ring, options, polygon);
    case 1: return hw_maxima2(&ring, options, front);
    case 2: return hw_hull3(&sphere, options, parts[0]);
    case 3: return hw_polytope_split(parent, colors, sphere.count, options, parts, 2);
    case 4: return hw_delaunay2(&sphere, options, triangulation);
    case 5: return hw_trainer_hull2(trainer, &ring, polygon);
    case 6: return hw_accumulator_add(accumulator, &ring);
    case 7: return hw_polytope_merge((const hw_polytope *[]){parent, parts[1]}, 2, options, parts[0]);
    case 8: return hw_voronoi2(&sphere, NULL, channel, options, cells);
    case 9: return read_cells();
    case 10: return hw_trainer_delaunay2(trainer, &sphere, triangulation);
    case 11: return read_triangulation();
    case 12: return hw_trainer_voronoi2(trainer, &sphere, NULL, channel, cells);
    case 13: return hw_delaunay3(&cloud, options, tessellation);
    case 14: return read_tessellation();
    case 15: return hw_voronoi3(&cloud, NULL, torus, options, cells);
    case 16: return read_cells();
    case 17: return hw_trainer_voronoi3(trainer, &cloud, NULL, torus, cells);
    case 18: return hw_hull(&records, options, polytope_nd);
    case 19: return read_polytope_nd();
    case 20: return hw_delaunay(&records, options, tessellation);
    default:
        status = hw_halfspace_index_build(parent, options, &index);
        if (!status) status = hw_halfspace_index_hull(index, (double[]){0, 0, 1, 0.5}, parts[1]);
        hw_halfspace_index_free(index);
        return status;
    }
}

static size_t sizes(void) {
    return hw_polygon_count(polygon) + hw_front_count(front) + hw_polytope_vertex_count(parts[0]) +
           3 * hw_polytope_vertex_count(parts[1]) + hw_triangulation_triangle_count(triangulation) +
           hw_tessellation_simplex_count(tessellation) + hw_cells_count(cells) + hw_trainer_frame_count(trainer) +
           hw_accumulator_point_count(accumulator) + hw_polytope_nd_vertex_count(polytope_nd);
}

static void *call_all(void *unused) {
    for (int number = 0; number < CALLS; number++) EXPECT(call(number) == HW_OK);
    EXPECT(hw_polygon_count(polygon) == ring.count && hw_polytope_vertex_count(parts[0]) == sphere.count);
    return unused;
}

// Raises the cap until each call fits. On the way there is room for the data but not for a thread.
static void capped(void) {
    for (int number = 0; number < CALLS; number++) {
        struct rlimit open, cap;
        unsigned long pages;
        FILE *statm = fopen("/proc/self/statm", "r");
        EXPECT(statm && fscanf(statm, "%lu", &pages) == 1 && !fclose(statm) && !getrlimit(RLIMIT_AS, &open));
        cap = open, cap.rlim_cur = pages * (rlim_t)sysconf(_SC_PAGESIZE);
        size_t before = sizes(), refusals = 0;
        // The steps widen, so that a call that needs much memory is not repeated thousands of times.
        for (;; cap.rlim_cur += 200000 * (1 + refusals / 24), refusals++) {
            EXPECT(!setrlimit(RLIMIT_AS, &cap));
            hw_status status = call(number);
            if (status == HW_OK) break;
            EXPECT(status == HW_ERROR_MEMORY && strstr(hw_last_error(), "memory") && sizes() == before);
        }
        EXPECT(!setrlimit(RLIMIT_AS, &open) && refusals > 0);
    }
    call_all(NULL);
}

static void forked(void) {
    call_all(NULL);
    pid_t child = fork();
    if (child == 0) alarm(60), call_all(NULL), _exit(0);
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static void on_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    EXPECT(!hw_options_set_threads(options, 1) && !pthread_attr_init(&attributes) &&
           !pthread_attr_setstacksize(&attributes, 256 << 10));
    EXPECT(!pthread_create(&thread, &attributes, call_all, NULL) && !pthread_join(thread, NULL));
}

// Coordinates at odd addresses, with y before x, and the last of them at the very end of the memory.
static void packed(void) {
    unsigned char *records = malloc(17 * ring.count);
    EXPECT(records);
    for (size_t i = 0; i < 2 * ring.count; i++)
        memcpy(records + 17 * (i / 2) + (i % 2 ? 1 : 9), (const double *)ring.x + i, 8);
    hw_points view = {records + 9, records + 1, NULL, ring.count, 17, HW_F64};
    hw_polygon *other = hw_polygon_new();
    EXPECT(!hw_hull2(&ring, NULL, polygon) && !hw_hull2(&view, NULL, other) && hw_polygon_count(other) == ring.count);
    EXPECT(!memcmp(hw_polygon_indices(polygon), hw_polygon_indices(other), ring.count * sizeof(uint32_t)));
}

static void rounding_and_trapping(void) {
    const int roundings[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}, traps = FE_ALL_EXCEPT;
    for (int i = 0; i < 3; i++) {
        EXPECT(!feclearexcept(traps) && !fesetround(roundings[i]) && feenableexcept(traps) != -1);
        call_all(NULL);
        EXPECT(fegetround() == roundings[i] && !fetestexcept(traps) && fedisableexcept(traps) == traps);
    }
}

// Large buffers come from the heap itself here, where advice would outlast them.
static void on_the_heap(void) {
    char line[512];
    EXPECT(mallopt(M_MMAP_MAX, 0) && mallopt(M_TRIM_THRESHOLD, -1));
    call_all(NULL);
    FILE *maps = fopen("/proc/self/smaps", "r");
    bool is_heap = false, has_seen_heap = false;
    while (maps && fgets(line, sizeof line, maps)) {
        is_heap |= strstr(line, "[heap]") != NULL;
        if (strncmp(line, "VmFlags:", 8)) continue;
        EXPECT(!is_heap || (!strstr(line, " hg") && !strstr(line, " nh")));
        has_seen_heap |= is_heap, is_heap = false;
    }
    EXPECT(has_seen_heap && !fclose(maps));
}

int main(int argc, char **argv) {
    EXPECT(argc == 3);
    // Freed memory goes back to the system and threads get no arena, so that the cap is felt.
    mallopt(M_MMAP_THRESHOLD, 1 << 16);
    mallopt(M_ARENA_MAX, 1);
    make_inputs(strtoul(argv[2], NULL, 10));
    if (!strcmp(argv[1], "capped"))
        capped();
    else if (!strcmp(argv[1], "forked"))
        forked();
    else if (!strcmp(argv[1], "stack"))
        on_small_stack();
    else if (!strcmp(argv[1], "floats"))
        rounding_and_trapping();
    else if (!strcmp(argv[1], "heap"))
        on_the_heap();
    else
        packed();
    return puts("all hold") < 0;
}
