// The modes on which the kernel's smooth part acts, column by column, and how a slab comes by them.
//
// A transform makes every axis periodic. In a slab, whose third axis is open, the grid has only the
// planes that hold points, and each column is padded with zeros until its false images do no harm.
//
// A wave of wavenumber k in the plane dies out along the normal as a function of k z. The smooth
// part of the kernel equals the whole beyond the cutoff c, and has no waves beyond B / c. So at the
// height z = c the kernel's wave of k = B / c is negligible, and any wave is once k z = B, whatever
// the kernel. A column therefore needs a gap of B / k to its images. That is long for a few
// columns, and 2 c on average.
//
// The column with k = 0 is the field of uniform sheets, which never dies out: it is a step,
// sign(z). Its odd harmonics alone make a square wave, which equals that step within half a period.
// So that column is twice as long, and drops its even harmonics.
#pragma once

#include <numbers>
#include <vector>

#include "ddforce_plugin.h"
#include "plugins/methods/ewald/layout.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::ewald {

/// Where the grid lies, and which of its modes count. It may change from one evaluation to the
/// next.
class Band {
 public:
  Band() = default;
  Band(const ddf_problem& problem, const ddf_plan& plan, double bandwidth);

  /// Of the nodes: two for the shortest wave in the band, and along an open axis some more.
  static double widest_spacing(double cutoff, double bandwidth, bool is_open) {
    return std::numbers::pi * cutoff / bandwidth / (is_open ? errors::kFinerAcrossSlab : 1);
  }
  /// The planes that the windows of a slab's points cover.
  static Index planes_of_slab(double thickness, double spacing, Index width) {
    return static_cast<Index>(std::ceil(thickness / spacing)) + width;
  }

  /// The cell that the grid fills.
  const Basis& cell() const { return cell_; }
  Vec3 corner() const { return corner_; }

  /// Those that meet one half of the ball |k| <= B / c. The frequencies of half a length are left
  /// out, as they have no opposite.
  void find_columns(std::vector<Column>& columns) const;

  /// Between neighbouring modes, in units of 1 / cutoff, where columns have this length.
  Basis steps(Index length) const { return {{steps_[0], steps_[1], steps_[2] / padding(length)}}; }
  /// The cutoff over the volume that then repeats.
  double scale(Index length) const { return cutoff_ / cell_.determinant() / padding(length); }
  bool keeps_odd_harmonics(const Column& column) const {
    return is_slab_ && column.i == 0 && column.j == 0;
  }

 private:
  double padding(Index length) const {
    return static_cast<double>(length) / static_cast<double>(nodes_[2]);
  }
  Index length_in_slab(double wavenumber) const;

  std::array<Index, 3> nodes_{};
  Basis cell_{};
  Vec3 corner_;
  Basis steps_{};
  double cutoff_ = 0;
  double bandwidth_ = 0;

  bool is_slab_ = false;
  double thickness_ = 0;
  double reach_of_core_ = 0;
};

}  // namespace ddforce::ewald
