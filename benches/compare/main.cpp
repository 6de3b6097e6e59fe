// Prints Hullwright's speed beside its peers, as Markdown. An argument picks rows: "Maxima/front".
#include "streams.hpp"

#include <cstdio>

int main(int argc, char **argv) {
    set_filter(argc > 1 ? argv[1] : "");
    std::puts("Times are medians in ns a point unless a column says otherwise. A missed target is in bold.");
    stream_tables();
    split_tables();
    scale_tables();
    paper_tables();
}
