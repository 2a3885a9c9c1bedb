// Decides which table serves each level of the tree, and keeps those tables.
//
// Far from the core, K = (1 + Laplacian / 4) K0, with K0 homogeneous. So one table of K0 serves all
// cells but those that are only a few core radii wide; each size of these gets a table of K itself.
// That table holds size^2 K, which changes with the size only through the core. So it also serves
// cells a little larger or smaller, and outlasts a slow change of the box's volume.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <vector>

#include "plugins/support/interpolation/tuner.hpp"

namespace ddforce::interpolation {

/// What a table translates between. Its entries are size^2 K(size * separation).
struct Geometry {
  Basis shape;
  std::vector<Vec3> offsets;  ///< the even ones of the setup; the odd ones are their opposites
  double size = 0;
};

/// The table of one level.
struct LevelTable {
  std::span<const std::byte> bytes;
  bool homogeneous;  ///< if so, the multipoles are to be spread
};

class LevelTables {
 public:
  using Build = std::function<void(const Geometry&, plugin::TableSink)>;

  /// `layout` starts the key, and names all that `build` depends on besides kernel and geometry.
  LevelTables(plugin::Host host, const FarKernel& kernel, const Setting& setting,
              std::string layout, Build build);

  void prepare(const ddf_setup& setup);
  LevelTable at(double cell_size) const;
  Index offset_count() const { return 2 * std::ssize(geometry_.offsets); }

 private:
  double table_size(double cell_size) const;
  std::string key() const;
  void check_memory(Index table_count) const;

  plugin::Host host_;
  const FarKernel* kernel_;
  Setting setting_;
  std::string layout_;
  Build build_;
  Geometry geometry_;
  std::map<double, double> table_sizes_;    // by cell size
  std::map<double, plugin::Table> tables_;  // by table size
};

}  // namespace ddforce::interpolation
