// Times a trainer beside the one-shot call, on a walking figure or on a recording, and animates the hulls.
#define _POSIX_C_SOURCE 200809L
#include "animation.h"
#include "walker.h"

#include <time.h>

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *times, size_t count) {
    qsort(times, count, sizeof *times, ascending);
    return times[count / 2];
}

typedef struct results {
    hw_polygon *polygon;
    hw_polytope *polytope;
} results;

// Without a trainer, it makes the one-shot call. Returns the microseconds taken.
static double time_hull(hw_trainer *trainer, const hw_points *points, bool in_space, results out) {
    double start = microseconds();
    if (in_space)
        check(trainer ? hw_trainer_hull3(trainer, points, out.polytope) : hw_hull3(points, NULL, out.polytope));
    else
        check(trainer ? hw_trainer_hull2(trainer, points, out.polygon) : hw_hull2(points, NULL, out.polygon));
    return microseconds() - start;
}

// Prints the median times over the second half of the frames, and returns how many times faster the trainer is.
static double compare(const point_file *file, bool in_space) {
    results out[2] = {{hw_polygon_new(), hw_polytope_new()}, {hw_polygon_new(), hw_polytope_new()}};
    hw_trainer *trainer = hw_trainer_new(NULL);
    double *times = calloc(2 * file->frames, sizeof *times), *trained = times + file->frames;
    if (!times || !trainer) perror("demo"), exit(EXIT_FAILURE);
    for (size_t frame = 0; frame < file->frames; frame++) {
        hw_points points = point_file_frame(file, frame);
        // The two take turns to go first, and so to find the frame out of the cache.
        if (frame % 2) times[frame] = time_hull(NULL, &points, in_space, out[0]);
        trained[frame] = time_hull(trainer, &points, in_space, out[1]);
        if (frame % 2 == 0) times[frame] = time_hull(NULL, &points, in_space, out[0]);
    }
    size_t first = file->frames / 2;
    double once = median(times + first, file->frames - first), tuned = median(trained + first, file->frames - first);
    printf("hull in %s: %zu vertices in the last frame\n", in_space ? "space" : "the plane",
           in_space ? hw_polytope_vertex_count(out[1].polytope) : hw_polygon_count(out[1].polygon));
    printf("  one-shot %10.1f us a frame\n  trainer  %10.1f us a frame, %.1f times as fast\n", once, tuned,
           once / tuned);
    printf("  %.1f %% of the last frame discarded; fallbacks %llu, memory %zu kB\n",
           100 * hw_trainer_discarded_share(trainer), (unsigned long long)hw_trainer_fallback_count(trainer),
           hw_trainer_memory(trainer) / 1000);
    for (int side = 0; side < 2; side++) hw_polygon_free(out[side].polygon), hw_polytope_free(out[side].polytope);
    hw_trainer_free(trainer);
    free(times);
    return once / tuned;
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) return fputs("usage: demo PICTURE.svg [FRAMES.npy]\n", stderr), 2;
    point_file file;
    if (argc == 2 && !(file = walker(240, 10000)).values) return perror("demo"), 1;
    if (argc == 3 && !point_file_read(argv[2], &file)) return 1;
    printf("%zu frames of %zu points\n", file.frames, file.count);
    if (file.frames < 3) puts("too few frames for a trainer to pay");

    double gain = compare(&file, false);
    if (file.dimension == 3) gain = compare(&file, true);
    char caption[200];
    snprintf(caption, sizeof caption,
             "The exact hull of %zu moving points. A trainer is %.1f times as fast as one-shot calls.", file.count,
             gain);
    bool is_drawn = animate(argv[1], &file, caption);
    if (is_drawn)
        printf("wrote %s\n", argv[1]);
    else
        perror(argv[1]);
    point_file_free(&file);
    return !is_drawn;
}
