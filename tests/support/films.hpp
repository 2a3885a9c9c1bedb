// Films with lines that meet their faces in every way.
#pragma once

#include "tests/support/scenes.hpp"

namespace ddforce::tests {

/// Open along the third edge.
inline Network film(const Basis& edges) { return in_box(edges, {true, true, false}); }

/// An oblique film whose lines are all closed, or end on a face or beyond.
inline Network awkward_film(double scale = 1) {
  Network network = film(scale * Basis{{Vec3{200, 0, 0}, Vec3{60, 170, 0}, Vec3{20, -10, 80}}});
  const auto add = [&](std::vector<Vec3> corners, Vec3 burgers, bool closed) {
    for (Vec3& corner : corners) corner = scale * corner;
    add_polyline(network, corners, burgers, closed);
  };
  add({{30, 30, 0}, {45, 20, 30}, {40, 40, 55}, {70, 45, 80}}, {0.6, 0, 0.8}, false);   // through
  add({{120, 20, -15}, {130, 40, 20}, {165, 45, 25}, {170, 20, -9}}, {0, 1, 0}, true);  // beyond
  add({{90, 90, 80}, {140, 100, 80}, {110, 130, 60}}, {0.8, 0, -0.6}, true);            // in a face
  add({{150, 120, 0.4}, {210, 135, 0.01}, {190, 160, 1.5}}, {0.6, 0.8, 0}, true);       // grazing
  add({{80, 140, 30}, {100, 150, 45}, {75, 160, 50}}, {0, 0.6, 0.8}, true);             // buried
  add({{10, 100, 5e-4 / scale}, {-15, 110, 20}, {-5, 125, 0}}, {1, 0, 0}, false);       // touching
  return network;
}

}  // namespace ddforce::tests
