// The long-range field on one grid: spread, transform, filter, transform back, gather.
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
