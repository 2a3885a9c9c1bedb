// Sums the pairs of cells that the traversal left to be done point by point.
#pragma once

#include <functional>

#include "core/plugins/kernel.hpp"
#include "core/terms/tree/traversal.hpp"

namespace ddforce {

class NearField {
 public:
  struct Inputs {
    const Kernel& kernel;
    const RootCell& root;
    const Octree& tree;
    const Traversal& traversal;
    std::span<const Vec3> targets;
  };

  explicit NearField(const Team& team) : team_(team) {}

  /// `rows_of_cell` says which of `sources` each cell has. The calling thread runs `meanwhile` now
  /// and then.
  void add(const Inputs& in, std::span<const ddf_point> sources, std::span<const Rows> rows_of_cell,
           FieldRows& field, const std::function<void()>& meanwhile);

 private:
  struct Scratch {
    std::vector<std::pair<Coordinates, Rows>> images;
    Buffer<Index> sources;
    Buffer<Vec3> targets;
  };

  void add_to_targets(const Inputs& in, Index cell, Rows targets,
                      std::span<const Rows> rows_of_cell, double* field, Scratch& scratch) const;

  const Team& team_;
  Buffer<std::byte> packed_;
  std::vector<Scratch> scratch_;
};

}  // namespace ddforce
