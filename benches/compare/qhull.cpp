#include "qhull.hpp"

#include "measure.hpp"

#include <libqhull_r/qhull_ra.h>

double run_qhull(const Frame &rows, std::string command, const std::function<void(const qhT &)> &read) {
    static FILE *quiet = std::fopen("/dev/null", "w");
    // Qhull makes its own copy before it scales, lifts or dualises the input.
    double *values = const_cast<double *>(rows.values.data());
    qhT state;
    int failure = 0, unfreed, columns = int(rows.dimension), count = int(rows.count());
    double taken = seconds([&] {
        qh_zero(&state, quiet);
        failure = qh_new_qhull(&state, columns, count, values, false, command.data(), nullptr, quiet);
    });
    if (read && !failure) read(state);
    qh_freeqhull(&state, !qh_ALL);
    qh_memfreeshort(&state, &unfreed, &unfreed);
    return failure ? INFINITY : taken;
}
