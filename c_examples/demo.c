// Times a trainer on a generated stream or on a recording, and draws what it learned.
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include "reader/point_file.h"

#include <math.h>
#include <time.h>

#define MOST_DRAWN 6000

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }

// A lopsided swarm whose members stray from their homes.
static point_file generate(size_t frames, size_t count) {
    point_file file = {calloc(frames * count * 2, sizeof(double)), frames, count, 2};
    if (!file.values) perror("demo"), exit(EXIT_FAILURE);
    for (size_t i = 0; i < count; i++) {
        double angle = 6.283185307179586 * uniform(), radius = sqrt(-log(uniform())) * (1 + 0.3 * sin(3 * angle));
        for (size_t frame = 0; frame < frames; frame++) {
            double *point = file.values + 2 * (frame * count + i);
            point[0] = 1.5 * radius * cos(angle) + 0.3 * uniform();
            point[1] = radius * sin(angle) + 0.3 * uniform();
        }
    }
    return file;
}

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

typedef hw_status query(hw_trainer *, const hw_points *, void *out);

static hw_status planar_hull(hw_trainer *trainer, const hw_points *points, void *out) {
    return hw_trainer_hull2(trainer, points, out);
}

static hw_status spatial_hull(hw_trainer *trainer, const hw_points *points, void *out) {
    return hw_trainer_hull3(trainer, points, out);
}

// Leaves the last frame's result in `out`. The caller frees the trainer.
static hw_trainer *train(const char *title, query *ask, const point_file *file, void *out) {
    hw_trainer *trainer = hw_trainer_new(NULL);
    double *times = calloc(file->frames, sizeof *times);
    if (!times) perror("demo"), exit(EXIT_FAILURE);
    size_t learning = 0;
    for (size_t frame = 0; frame < file->frames; frame++) {
        hw_points points = point_file_frame(file, frame);
        learning += learning == frame && !hw_trainer_is_tuned(trainer);
        double start = microseconds();
        check(ask(trainer, &points, out));
        times[frame] = microseconds() - start;
    }
    printf("%s\n  before learning %10.1f us a frame\n", title, median(times, file->frames < 4 ? file->frames : 4));
    if (learning < file->frames)
        printf("  after learning  %10.1f us a frame\n", median(times + learning, file->frames - learning));
    else
        puts("  too few frames to finish learning");
    printf("  %.2f %% of the last frame discarded; fallbacks %llu, re-learnings %llu, memory %zu kB\n",
           100 * hw_trainer_discarded_share(trainer), (unsigned long long)hw_trainer_fallback_count(trainer),
           (unsigned long long)hw_trainer_relearn_count(trainer), hw_trainer_memory(trainer) / 1000);
    free(times);
    return trainer;
}

typedef struct canvas {
    FILE *svg;
    double low[2], high[2];
} canvas;

static double pixel(const canvas *canvas, const double *point, int axis) {
    double span = canvas->high[axis] / 2 - canvas->low[axis] / 2;
    double share = span > 0 ? (point[axis] / 2 - canvas->low[axis] / 2) / span : 0.5;
    return axis == 0 ? 20 + 760 * share : 540 - 490 * share;
}

static void draw_polygon(const canvas *canvas, const hw_polygon *polygon, const char *style) {
    fprintf(canvas->svg, "<polygon %s points='", style);
    for (size_t i = 0; i < hw_polygon_count(polygon); i++) {
        const double *vertex = hw_polygon_vertices(polygon) + 2 * i;
        fprintf(canvas->svg, "%.1f,%.1f ", pixel(canvas, vertex, 0), pixel(canvas, vertex, 1));
    }
    fputs("'/>\n", canvas->svg);
}

static bool draw(const char *path, const point_file *file, const hw_polygon *shape, const hw_polygon *hull) {
    canvas canvas = {fopen(path, "w"), {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    if (!canvas.svg) return false;
    for (size_t i = 0; i < 2 * hw_polygon_count(hull); i++) {
        canvas.low[i % 2] = fmin(canvas.low[i % 2], hw_polygon_vertices(hull)[i]);
        canvas.high[i % 2] = fmax(canvas.high[i % 2], hw_polygon_vertices(hull)[i]);
    }
    fputs(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 800 560' font-family='sans-serif' font-size='16'>\n"
        "<rect width='800' height='560' fill='white'/>\n<text x='20' y='28' fill='#0b5394'>exact hull</text>\n"
        "<text x='120' y='28' fill='#b45f06'>learned shape: all inside it is discarded in one pass (drawn "
        "thinned)</text>\n",
        canvas.svg);
    draw_polygon(&canvas, shape, "fill='#fdebd3' stroke='#b45f06'");
    fputs("<path stroke='#555' stroke-width='2.4' stroke-linecap='round' d='", canvas.svg);
    for (size_t i = 0; i < file->count; i++) {
        const double *point = file->values + ((file->frames - 1) * file->count + i) * file->dimension;
        hw_points one = hw_points_xy(point, 1);
        uint8_t location;
        check(hw_polygon_locate(shape, &one, &location));
        size_t thinning = 1 + file->count / MOST_DRAWN;
        bool is_drawn = i % thinning == 0 || (location != HW_INSIDE && hw_polygon_count(shape) > 0);
        if (is_drawn) fprintf(canvas.svg, "M%.0f %.0fh.1", pixel(&canvas, point, 0), pixel(&canvas, point, 1));
    }
    fputs("'/>\n", canvas.svg);
    draw_polygon(&canvas, hull, "fill='none' stroke='#0b5394' stroke-width='2'");
    fputs("</svg>\n", canvas.svg);
    return fclose(canvas.svg) == 0;
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) return fputs("usage: demo PICTURE.svg [FRAMES.npy]\n", stderr), 2;
    point_file file;
    if (argc == 2)
        file = generate(48, 200000);
    else if (!point_file_read(argv[2], &file))
        return 1;
    printf("%zu frames of %zu points\n", file.frames, file.count);

    hw_polygon *hull = hw_polygon_new(), *shape = hw_polygon_new();
    hw_trainer *trainer = train("hull in the plane", planar_hull, &file, hull);
    check(hw_trainer_canonical_hull(trainer, shape));
    if (file.dimension == 3) {
        hw_polytope *polytope = hw_polytope_new();
        hw_trainer_free(train("hull in space", spatial_hull, &file, polytope));
        hw_polytope_free(polytope);
    }
    if (!draw(argv[1], &file, shape, hull)) return perror(argv[1]), 1;
    printf("wrote %s\n", argv[1]);

    hw_trainer_free(trainer);
    hw_polygon_free(shape);
    hw_polygon_free(hull);
    point_file_free(&file);
    return 0;
}
