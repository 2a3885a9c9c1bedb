// The modes on which the kernel's smooth part acts, and the transform that each line and column
// takes to reach them.
//
// They fill the ball |k| <= B / c, where c is the cutoff and B the kernel's bandwidth. Those of a
// real field come in conjugate pairs, so only the half with no negative angle along a row is kept.
//
// Along an open edge, the rule depends on the wavenumber q that the earlier edges have given. A
// wave dies out along the edge as a function of q z. The smooth part of the kernel equals the whole
// beyond c, and has no waves beyond B / c. So at the distance z = c the wave of q = B / c is
// negligible, and any wave is once q z = B, whatever the kernel. An FFT therefore needs a gap of
// B / q to its false images, which is about 2 c on average. Where that would be long, the graded
// rule of line_transform.hpp takes over, for a singularity at the distance q.
#pragma once

#include <map>
#include <span>

#include "ddforce_plugin.h"
#include "plugins/methods/ewald/line_transform.hpp"

namespace ddforce::ewald {

/// All that a band depends on.
struct BandRecipe {
  Basis hull;
  Basis steps;
  std::array<Index, 3> nodes;
  Index periodic_axes;
  double cutoff;
  double bandwidth;
  double tolerance;
  Index degree;  ///< of the field

  bool operator==(const BandRecipe&) const = default;
};

template <class Real>
class Band {
 public:
  using Transform = LineTransform<Real>;

  /// It has a column for each of its `modes`.
  struct Line {
    const Transform* transform;
    Range modes;
    Range columns;
  };

  /// Wavevectors are in units of 1 / cutoff.
  struct Column {
    const Transform* transform;
    Range modes;
    Vec3 base;  ///< the wavevector at the angle zero
    double weight;
  };

  Band(const BandRecipe& recipe, const Window& window);
  Band(const Band&) = delete;
  Band& operator=(const Band&) = delete;

  const BandRecipe& recipe() const { return recipe_; }
  /// Line i is its mode middle() + i.
  const Transform& along_rows() const { return *along_rows_; }
  std::span<const Line> lines() const { return lines_; }
  std::span<const Column> columns() const { return columns_; }
  /// The wavevector of one radian a node along a column.
  Vec3 column_step() const { return radian_[2]; }
  /// The most that any transform takes.
  Index room() const { return room_; }

 private:
  /// `wavenumber` is the length of the wavevector that the earlier edges have given.
  const Transform& transform_for(Index axis, double wavenumber);
  const Transform& keep(Index axis, Index name, const auto& make);
  void add_line(Vec3 base, double weight);
  Column column_at(Vec3 base, double weight);

  BandRecipe recipe_;
  const Window& window_;
  Basis radian_;
  /// By the edge, and the FFT's length or else the power of two in the graded rule's closeness.
  std::map<std::pair<Index, Index>, Transform> transforms_;
  const Transform* along_rows_ = nullptr;
  std::vector<Line> lines_;
  std::vector<Column> columns_;
  Index room_ = 0;
};

}  // namespace ddforce::ewald
