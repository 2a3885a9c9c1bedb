// The long-range field on one grid, in five steps:
//
//   1. each source is spread over the nodes around it, with the weights of a window (window.hpp);
//   2. Fourier transforms take the grid to its modes (spectrum.hpp, band.hpp);
//   3. each mode is multiplied by the kernel's smooth part, and divided by the window's transform
//      twice, to undo steps 1 and 5 (transforms.hpp);
//   4. the inverse transforms give the field at the nodes;
//   5. each target gathers it from the nodes around it, with the same window.
#pragma once

#include <memory>

#include "plugins/methods/ewald/transforms.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::ewald {

class Mesh {
 public:
  /// For the plan's grid, order and precision.
  static std::unique_ptr<Mesh> make(plugin::Host host, const ddf_plan& plan, const Layers& layers);

  Mesh() = default;
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;
  virtual ~Mesh() = default;

  /// The first node lies at `corner`. It keeps whatever has not changed.
  virtual void place(const BandRecipe& recipe, Vec3 corner) = 0;
  /// Collective.
  virtual void add_field(const Filter& filter, const ddf_segments& sources,
                         const ddf_segments& targets, double* moments) = 0;
};

}  // namespace ddforce::ewald
