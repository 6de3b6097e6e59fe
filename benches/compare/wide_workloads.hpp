// The benchmark inputs of four or more dimensions. docs/timings.md defines each.
#pragma once

#include "workloads.hpp"

// The shape is "cube", "gauss" or "sphere".
Frame cloud(const std::string &shape, size_t count, size_t dimension);

// The integer points of a cube, `side` of them each way.
Frame integer_grid(size_t side, size_t dimension);

// Stretched along the first axis, and then turned so that no axis stays in place. The results are rounded.
Frame stretched_and_turned(Frame frame, double stretch);

Frame moved(Frame frame, double distance);

// Rows of a normal and an offset, for planes that touch the unit sphere.
Frame tangent_planes(size_t count, size_t dimension);

enum class Grasped { sphere, box };

// Four grasps each of 4 to 10 contacts. A row is the force and torque of one of the 8 edges of a friction cone.
std::vector<Frame> grasps(Grasped object);

// Turns rows of counts and a total energy into the fractions of all counts but the first, and the energy per atom.
Frame fractions_of(const Frame &amounts);
