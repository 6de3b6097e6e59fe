// Line charts of tests a point against log2 n, side by side in one SVG.
#pragma once

#include <string>
#include <vector>

struct Line {
    std::string name;
    std::vector<double> values;
};

struct Panel {
    std::string title;
    std::vector<Line> lines;
};

void plot(const std::string &path, const std::vector<Panel> &panels, int first_power);
