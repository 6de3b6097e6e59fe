#include "plot.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

void plot(const std::string &path, const std::vector<Panel> &panels, int first_power) {
    const char *colors[] = {"#777", "#111", "#0b5394", "#b45f06"};
    double top = 0;
    for (auto &panel : panels)
        for (auto &line : panel.lines) top = std::max(top, *std::max_element(line.values.begin(), line.values.end()));
    top = 20 * std::ceil(top / 20);

    std::ofstream svg(path);
    auto text = [&](double x, double y, const std::string &content, const std::string &style = "text-anchor='middle'") {
        svg << "<text x='" << x << "' y='" << y << "' " << style << ">" << content << "</text>\n";
    };
    svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " << 300 * panels.size()
        << " 320' font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n";
    for (size_t at = 0; at < panels.size(); at++) {
        const auto &lines = panels[at].lines;
        size_t steps = lines[0].values.size();
        auto x = [&](size_t step) { return 300 * double(at) + 40 + 240 * double(step) / double(steps - 1); };
        auto y = [&](double value) { return 260 - 225 * value / top; };
        text(x(0) + 120, 20, panels[at].title + ": tests a point");
        for (int value = 0; value <= top; value += 20) {
            svg << "<path stroke='#ddd' d='M" << x(0) << " " << y(value) << "h240'/>\n";
            text(x(0) - 16, y(value) + 4, std::to_string(value));
        }
        for (size_t step = 0; step < steps; step++) text(x(step), 276, std::to_string(first_power + int(step)));
        text(x(0) + 120, 291, "log2 n");
        for (size_t line = 0; line < lines.size(); line++) {
            svg << "<polyline fill='none' stroke-width='2' stroke='" << colors[line] << "' points='";
            for (size_t step = 0; step < steps; step++) svg << x(step) << "," << y(lines[line].values[step]) << " ";
            svg << "'/>\n";
            if (at == 0)
                text(200 + 140 * double(line), 312, lines[line].name, std::string("fill='") + colors[line] + "'");
        }
    }
    svg << "</svg>\n";
}
