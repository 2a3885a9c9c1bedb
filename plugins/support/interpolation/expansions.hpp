// Expansions in products of polynomials, and every pass over them but the translations.
//
// With phi_k(u) = phi_k0(u0) phi_k1(u1) phi_k2(u2) in a cell,
//   multipole[k0][k1][k2][input] = sum over sources of phi_k(u) strength_input,
//   field_s(u) = sum over k of local[k0][k1][k2][s] phi_k(u).
// Polynomials restrict to a child exactly, so the passes up and down add no error.
#pragma once

#include <span>
#include <vector>

#include "plugins/support/interpolation/axis_basis.hpp"
#include "plugins/support/interpolation/far_kernel.hpp"
#include "plugins/support/interpolation/parallel.hpp"

namespace ddforce::interpolation {

constexpr Index kMaxOrder = 12;

/// Coefficients in each component of an expansion.
constexpr Index term_count(Index order) { return order * order * order; }

template <class Real>
class Expansions {
 public:
  Expansions(plugin::Host host, const FarKernel& kernel, AxisBasis basis);

  const AxisBasis& basis() const { return basis_; }
  Index multipole_reals() const { return term_count(order_) * inputs_; }
  Index local_reals() const { return term_count(order_) * outputs_; }

  void points_to_multipoles(std::span<const ddf_leaf> leaves, const Vec3* places,
                            const ddf_point* points, void* multipoles);
  void multipoles_to_parents(std::span<const ddf_link> links, void* multipoles);
  void locals_to_children(std::span<const ddf_link> links, void* locals);
  void locals_to_stress(std::span<const ddf_leaf> leaves, const Vec3* places, const void* locals,
                        double* field);

  /// Says which cells `spread` is for: their edges, in core radii.
  void set_cell(const Basis& edges);
  /// The multipole that has through K0 the field that this one has through (1 + Laplacian / 4) K0.
  /// `room` holds two multipoles, and the result is the first.
  const Real* spread(const Real* multipole, Real* room) const;

 private:
  /// A term of the Laplacian: the derivative along one axis, then `outer` along another.
  struct LaplacianTerm {
    Index axis;
    Matrix<Real> outer;
  };

  /// Applies `matrix` along one axis of an expansion with `width` components.
  void along(Index axis, const Matrix<Real>& matrix, Index width, const Real* from, Real* to,
             bool add) const;
  /// Applies halves[bit of octant] along each axis, and adds the result.
  void shift(const std::array<Matrix<Real>, 2>& halves, Index octant, Index width, const Real* from,
             Real* to, Real* room) const;
  /// phi_k0(u0) phi_k1(u1), to face[(k0 * order + k1) * stride].
  void evaluate_face(Vec3 place, Real* face, Index stride) const;
  void add_sources(Index count, const Vec3* places, const ddf_point* points, Real* multipole,
                   Real* room) const;
  void add_field(Index count, const Vec3* places, const Real* local, double* field,
                 Real* room) const;

  plugin::Host host_;
  const FarKernel* kernel_;
  AxisBasis basis_;
  Index order_;
  Index inputs_;
  Index outputs_;
  Multiplier<Real> multiply_;
  std::array<Matrix<Real>, 2> up_;
  std::array<Matrix<Real>, 2> down_;
  Matrix<Real> derivative_;
  std::array<std::vector<LaplacianTerm>, 3> laplacian_;  // by the inner derivative's axis
  Scratch<Real> scratch_;
};

}  // namespace ddforce::interpolation
