// The C library's functions set errno. Those of Rust's runtime do not, so this fails if they replace them.
#include <hullwright.h>

#include <errno.h>
#include <math.h>

int main(void) {
    hw_polygon_free(hw_polygon_new());
    errno = 0;
    if (!isnan(sqrt(-1)) || errno != EDOM) return 1;
    errno = 0;
    return !isnan(fmod(1, 0)) || errno != EDOM;
}
