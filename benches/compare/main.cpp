// Prints Hullwright's speed beside its peers, as Markdown. An argument picks rows: "Maxima/front".
#include "streams.hpp"
#include "tables.hpp"

#include <cstdio>

int main(int argc, char **argv) {
    if (argc == 3 && argv[1] == std::string("--time")) return std::printf("%g\n", time_input(std::stoul(argv[2]))) < 0;
    set_filter(argc > 1 ? argv[1] : "");
    std::puts("Times are medians in ns a point unless a column says otherwise. A missed target is in bold.");
    stream_tables();
    small_tables();
    motion_tables();
    split_tables();
    diagram_tables();
    cutting_tables();
    simplifying_tables();
    dimension_tables();
    scale_tables();
    paper_tables();
}
