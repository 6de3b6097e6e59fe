#ifndef CHECK_H
#define CHECK_H

#include <hullwright.h>

#include <stdio.h>
#include <stdlib.h>

// Ends the program with the cause if a call failed. A NULL from a _new function surfaces here too.
static inline void check(hw_status status) {
    if (status == HW_OK) return;
    fprintf(stderr, "error: %s\n", hw_last_error());
    exit(EXIT_FAILURE);
}

#endif
