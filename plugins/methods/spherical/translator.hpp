// Multipole to local in O(p^3): turn the z axis towards the target, translate along it, turn back.
#pragma once

#include <span>
#include <vector>

#include "core/base/buffer.hpp"
#include "ddforce_plugin.h"
#include "plugins/methods/spherical/harmonics.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::spherical {

using series::Row;

/// The largest m that is translated.
constexpr Index max_azimuth(Index order) {
  return std::min(order + 1, errors::spherical_azimuth(order));
}

/// A number for the sine and one for the cosine of an order m.
template <class Value>
struct Pair {
  Value sine;
  Value cosine;
};

/// What depends on one offset, at distance d.
template <class Real>
struct Aim {
  Row<Real> scale;  ///< 1 / d, and d for the kernel R
  Index order;
  Index max_azimuth;
  Index phases;  ///< where its phases start
  Index tilts;   ///< where its tilts start
};

template <class Real>
struct Tables {
  Index order = 0;
  Buffer<Aim<Real>> aims;
  /// sin(m phi) and cos(m phi), for the turn about z.
  std::vector<Pair<Real>> phases;
  /// The turn about y, which mixes no sine with a cosine, times d^-n. Each degree n in turn has a
  /// block [m before, up to n][m after, up to min(n, max_azimuth)].
  std::vector<Pair<Real>> tilts;
  /// The axial factors at distance one, as [m][n][j] with width() values of n and of j.
  Buffer<Row<Real>> axial;

  Index width() const { return series::local_degree(order) + 1; }
};

/// Adds the translations to `local`, whose row -1 must exist. `turned` has 4 width()^2 rows.
template <class Real>
using Shoot = void(const Tables<Real>& tables, std::span<const ddf_translation> translations,
                   const Row<Real>* multipoles, Row<Real>* local, Row<Real>* turned);

template <class Real>
Shoot<Real>* pick_shoot(int simd);

/// See series::TreePasses.
template <class Real>
class Translator {
 public:
  Translator(int simd, Index order, std::span<const series::Shot> shots);

  static series::Polynomials polynomials(Index degree) { return solid_harmonics(degree); }
  Index scratch_rows() const { return 1 + 5 * tables_.width() * tables_.width(); }
  const Row<Real>* sum(std::span<const ddf_translation> translations, const Row<Real>* multipoles,
                       Row<Real>* scratch) const;

 private:
  Tables<Real> tables_;
  Shoot<Real>* shoot_;
};

}  // namespace ddforce::spherical
