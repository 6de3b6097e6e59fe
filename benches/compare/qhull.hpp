// One timed run of Qhull's reentrant library.
#pragma once

#include "workloads.hpp"

struct qhT;

// The seconds that a command such as "qhull Qt" takes on these rows, or infinity if Qhull stops with an error.
// `read` is not timed. It sees the result before that is freed, unless there was an error.
double run_qhull(const Frame &rows, std::string command, const std::function<void(const qhT &)> &read = nullptr);
