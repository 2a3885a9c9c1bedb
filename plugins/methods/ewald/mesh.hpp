// The long-range field on one grid, in five steps:
//
//   1. each source is spread over the nodes around it, with the weights of a window (window.hpp);
//   2. an FFT takes the grid to its modes, plane by plane and then column by column (spectrum.hpp);
//   3. each mode is multiplied by the kernel's smooth part, and divided by the window's transform
//      twice, to undo steps 1 and 5 (column_filter.hpp);
//   4. the inverse FFT gives the field at the nodes;
//   5. each target gathers it from the nodes around it, with the same window.
#pragma once

#include <memory>

#include "plugins/methods/ewald/spectrum.hpp"

namespace ddforce::ewald {

class Mesh {
 public:
  /// For the plan's grid, order and precision.
  static std::unique_ptr<Mesh> make(plugin::Host host, const ddf_plan& plan);

  Mesh() = default;
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;
  virtual ~Mesh() = default;

  /// Returns the cost of this rank's part. Collective.
  virtual double add_field(const Filter& filter, std::span<const ddf_point> sources,
                           std::span<const Vec3> targets, double* field) = 0;
};

}  // namespace ddforce::ewald
