// Mura's formula in three steps, for scalars and packs alike:
//   the source gives A_g,wn = -alpha_wr eps_ngr, with alpha = b (x) dx';
//   the field makes of it the distortion beta_vg = S_v : A_g;
//   and the stress is C : beta. The displacement gradient is beta itself.
#if defined(DDFORCE_ANISOTROPIC_MURA_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_MURA_INL
#undef DDFORCE_ANISOTROPIC_MURA_INL
#else
#define DDFORCE_ANISOTROPIC_MURA_INL
#endif

#include "core/simd/pack-inl.hpp"
#include "plugins/kernels/anisotropic/material.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

template <class P>
using Matrix3 = std::array<std::array<P, 3>, 3>;
/// In Voigt order. A strain's last three components are doubled, and a stress's are not.
template <class P>
using Voigt = std::array<P, 6>;

template <class P>
HWY_INLINE Voigt<P> strain_of(const Matrix3<P>& m) {
  return {m[0][0], m[1][1], m[2][2], m[1][2] + m[2][1], m[0][2] + m[2][0], m[0][1] + m[1][0]};
}

template <class P>
HWY_INLINE Matrix3<P> outer(const Vector<P>& u, const Vector<P>& v) {
  return {{{u.x * v.x, u.x * v.y, u.x * v.z},
           {u.y * v.x, u.y * v.y, u.y * v.z},
           {u.z * v.x, u.z * v.y, u.z * v.z}}};
}

/// A_g for each g.
template <class P>
HWY_INLINE std::array<Voigt<P>, 3> source_strains(const Matrix3<P>& alpha, P zero) {
  std::array<Voigt<P>, 3> strains;
#pragma GCC unroll 3
  for (Index g = 0; g < 3; ++g) {
    Matrix3<P> a;
#pragma GCC unroll 3
    for (Index w = 0; w < 3; ++w) {
      a[w][g] = zero;
      a[w][(g + 1) % 3] = alpha[w][(g + 2) % 3];
      a[w][(g + 2) % 3] = zero - alpha[w][(g + 1) % 3];
    }
    strains[g] = strain_of(a);
  }
  return strains;
}

/// A Matrix6 that multiplies packs.
template <class Real>
class PackMatrix {
 public:
  explicit PackMatrix(const Matrix6& matrix) {
    for (Index i = 0; i < 6; ++i) {
      for (Index j = 0; j < 6; ++j) rows_[i][j] = static_cast<Real>(matrix[i][j]);
    }
  }

  HWY_INLINE Voigt<Pack<Real>> operator*(const Voigt<Pack<Real>>& vector) const {
    Voigt<Pack<Real>> result;
#pragma GCC unroll 6
    for (Index i = 0; i < 6; ++i) {
      result[i] = splat(rows_[i][0]) * vector[0];
#pragma GCC unroll 5
      for (Index j = 1; j < 6; ++j)
        result[i] = hn::MulAdd(splat(rows_[i][j]), vector[j], result[i]);
    }
    return result;
  }

 private:
  std::array<Voigt<Real>, 6> rows_;
};

/// From the field's 18 components and the source's alpha.
template <class P>
HWY_INLINE Matrix3<P> distortion_of(const P* field, const Matrix3<P>& alpha) {
  const auto strains = source_strains(alpha, hn::Zero(hn::DFromV<P>{}));
  Matrix3<P> distortion;
#pragma GCC unroll 9
  for (Index vg = 0; vg < 9; ++vg) {
    P sum = field[vg / 3 * 6] * strains[vg % 3][0];
    for (Index s = 1; s < 6; ++s) sum = hn::MulAdd(field[vg / 3 * 6 + s], strains[vg % 3][s], sum);
    distortion[vg / 3][vg % 3] = sum;
  }
  return distortion;
}

/// The last step, for the stress and for the gradient. Sums of distortions may be kept in fewer
/// slots than nine, if the field does not tell them apart.
template <class Real>
struct ToStress {
  static constexpr Index kComponents = 6;
  static constexpr bool kIsEven = false;
  static constexpr Index slot_of(Index v, Index g) { return voigt(v, g); }
  static void add_slots(const Material& material, const std::array<double, 6>& strain,
                        double* field) {
    for (const double component : (material.stiffness * Stress{strain}).voigt)
      *field++ += component;
  }

  explicit ToStress(const Material& material) : stiffness(material.stiffness) {}
  HWY_INLINE Voigt<Pack<Real>> operator()(const Matrix3<Pack<Real>>& distortion) const {
    return stiffness * strain_of(distortion);
  }
  HWY_INLINE auto of_source(const Pack<Real>* field, const Matrix3<Pack<Real>>& alpha) const {
    return (*this)(distortion_of(field, alpha));
  }

  PackMatrix<Real> stiffness;
};

template <class Real>
struct ToGradient {
  static constexpr Index kComponents = 9;
  static constexpr bool kIsEven = false;
  static constexpr Index slot_of(Index v, Index g) { return 3 * v + g; }
  static void add_slots(const Material& /*material*/, const std::array<double, 9>& distortion,
                        double* field) {
    for (const double component : distortion) *field++ += component;
  }

  explicit ToGradient(const Material& /*material*/) {}
  HWY_INLINE std::array<Pack<Real>, 9> operator()(const Matrix3<Pack<Real>>& m) const {
    return {m[0][0], m[0][1], m[0][2], m[1][0], m[1][1], m[1][2], m[2][0], m[2][1], m[2][2]};
  }
  HWY_INLINE auto of_source(const Pack<Real>* field, const Matrix3<Pack<Real>>& alpha) const {
    return (*this)(distortion_of(field, alpha));
  }
};

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
