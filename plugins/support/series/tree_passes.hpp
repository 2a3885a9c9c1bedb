// The passes over a tree in one precision: shares the cells among threads, and finishes locals.
#pragma once

#include <vector>

#include "core/base/buffer.hpp"
#include "plugins/support/entry.hpp"
#include "plugins/support/series/cell_passes.hpp"

namespace ddforce::series {

/// A Translator<Real> is made from (simd level, order, shots), and has
///   static Polynomials polynomials(degree)    its basis, up to that degree at least;
///   Index scratch_rows() const;
///   const Row<Real>* sum(translations, multipoles, scratch) const
/// where `sum` returns one target's local rows, each channel translated by itself (see kernel_row).
template <class Real, class Translator>
class TreePasses {
 public:
  TreePasses(plugin::Host host, double poisson_ratio, const Basis& shape, Index order,
             std::span<const Shot> shots)
      : host_(host),
        passes_(cell_passes<Real>(host->simd)),
        translator_(host->simd, order, shots),
        cell_(Translator::polynomials(local_degree(order)), order, shape, poisson_ratio),
        multipole_rows_(row_count(multipole_degree(order))),
        local_rows_(row_count(local_degree(order))) {
    const Index rows = std::max(cell_.scratch_rows(), translator_.scratch_rows());
    scratch_.assign(host->threads, Buffer<Row<Real>>(rows, Row<Real>{}));
  }

  void points_to_multipoles(std::span<const ddf_leaf> leaves, const Vec3* places,
                            const ddf_point* points, void* multipoles) {
    for_each(std::ssize(leaves), [&](Index i, Row<Real>* scratch) {
      const auto [slot, first, count] = leaves[i];
      passes_.points_to_multipole(cell_, plugin::rows(places + first, count), points + first,
                                  multipole(multipoles, slot), scratch);
    });
  }

  void multipoles_to_parents(std::span<const ddf_link> links, void* multipoles) {
    for_each(std::ssize(links), [&](Index first, Row<Real>* scratch) {
      const Index parent = links[first].parent;
      if (first > 0 && links[first - 1].parent == parent) return;  // its first link does them all
      for (Index i = first; i < std::ssize(links) && links[i].parent == parent; ++i) {
        passes_.multipole_to_parent(cell_, links[i].octant, multipole(multipoles, links[i].child),
                                    multipole(multipoles, parent), scratch);
      }
    });
  }

  void multipoles_to_locals(const ddf_translations& level, const void* multipoles, void* locals) {
    for_each(level.target_count, [&](Index t, Row<Real>* scratch) {
      const Index count = level.starts[t + 1] - level.starts[t];
      if (count == 0) return;
      const Row<Real>* sum =
          translator_.sum(plugin::rows(level.translations + level.starts[t], count),
                          static_cast<const Row<Real>*>(multipoles), scratch);
      add_to_local(sum, level.cell_size, local(locals, level.targets[t]));
    });
  }

  void locals_to_children(std::span<const ddf_link> links, void* locals) {
    for_each(std::ssize(links), [&](Index i, Row<Real>* scratch) {
      const auto [parent, child, octant] = links[i];
      passes_.local_to_child(cell_, octant, local(locals, parent), local(locals, child), scratch);
    });
  }

  void locals_to_stress(std::span<const ddf_leaf> leaves, const Vec3* places, const void* locals,
                        Stress* stress) {
    for_each(std::ssize(leaves), [&](Index i, Row<Real>* scratch) {
      const auto [slot, first, count] = leaves[i];
      passes_.local_to_stress(cell_, plugin::rows(places + first, count),
                              static_cast<const Row<Real>*>(locals) + slot * local_rows_,
                              stress + first, scratch);
    });
  }

 private:
  Row<Real>* multipole(void* pool, Index slot) const {
    return static_cast<Row<Real>*>(pool) + slot * multipole_rows_;
  }
  Row<Real>* local(void* pool, Index slot) const {
    return static_cast<Row<Real>*>(pool) + slot * local_rows_;
  }

  /// Calls body(item, scratch) for every item. A task takes a few neighbours, which share data.
  template <class Body>
  void for_each(Index count, const Body& body) {
    const Index step = std::clamp<Index>(count / (16 * Index{host_->threads}), 1, 16);
    host_.parallel_for((count + step - 1) / step, [&](Index task, Index thread) {
      for (Index i = task * step; i < std::min(count, (task + 1) * step); ++i) {
        body(i, scratch_[thread].data());
      }
    });
  }

  /// Both channels of psi have been translated into coefficients of B; those of C are the trace of
  /// H. The core of radius one adds a quarter of the Laplacian to psi, as it does to R.
  void add_to_local(const Row<Real>* sum, double cell_size, Row<Real>* rows) const {
    const auto inverse_area = static_cast<Real>(1 / square(cell_size));
    for (Index i = 0; i < local_rows_; ++i) {
      const Row<Real>& row = sum[i];
      const Real laplacian = row[0] + row[1] + row[2];
      for (Index c = 0; c < kPsi; ++c) rows[i][c] += inverse_area * row[c];
      rows[i][kPsi] += inverse_area * (row[kPsi] + row[kPsiPartner] + inverse_area / 4 * laplacian);
      rows[i][kPsiPartner] += inverse_area * laplacian;
    }
  }

  plugin::Host host_;
  CellPasses<Real> passes_;
  Translator translator_;
  CellBasis<Real> cell_;
  Index multipole_rows_;
  Index local_rows_;
  std::vector<Buffer<Row<Real>>> scratch_;
};

}  // namespace ddforce::series
