// The groups of tables, and the timings that one borrows from another.
#pragma once

#include <cstddef>
#include <cstdint>

void stream_tables();
void small_tables();
void motion_tables();
void split_tables();
void diagram_tables();
void cutting_tables();
void simplifying_tables();
void dimension_tables();
void scale_tables();
void paper_tables();

double time_split(size_t color_count, uint32_t threads);
double time_input(size_t number);
