// Packs of reals as wide as the instruction set, and vectors and stresses made of them, so that
// vectorised code reads like its formula. Compiled once for each instruction set.
#if defined(DDFORCE_SIMD_PACK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_SIMD_PACK_INL
#undef DDFORCE_SIMD_PACK_INL
#else
#define DDFORCE_SIMD_PACK_INL
#endif

#include <hwy/highway.h>

#include <type_traits>

#include "core/math/vec3.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
using Tag = hn::ScalableTag<Real>;
template <class Real>
using Pack = hn::Vec<Tag<Real>>;
template <class Real>
constexpr Index kLanes = hn::MaxLanes(Tag<Real>{});

template <class Real>
HWY_INLINE Pack<Real> splat(Real value) {
  return hn::Set(Tag<Real>{}, value);
}
template <class Real>
HWY_INLINE Pack<Real> load(const Real* from) {
  return hn::LoadU(Tag<Real>{}, from);
}
template <class Real>
HWY_INLINE void store(Pack<Real> values, Real* to) {
  hn::StoreU(values, Tag<Real>{}, to);
}

template <class P>
HWY_INLINE double sum_of_lanes(P values) {
  return hn::GetLane(hn::SumOfLanes(hn::DFromV<P>{}, values));
}

/// Bit k is that of lane k.
template <class D>
HWY_INLINE unsigned bits_of(D tag, hn::Mask<D> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, mask, bytes.data());
  return bytes[0] | static_cast<unsigned>(bytes[1]) << 8;
}

/// 1 / sqrt(x), to the last bit or two.
HWY_INLINE Pack<double> inverse_sqrt(Pack<double> x) { return splat(1.0) / hn::Sqrt(x); }
HWY_INLINE Pack<float> inverse_sqrt(Pack<float> x) { return splat(1.0F) / hn::Sqrt(x); }

template <class P>
struct Vector {
  P x, y, z;

  HWY_INLINE void assign(const Vector& other) {
    x = other.x;
    y = other.y;
    z = other.z;
  }
};

template <class Real>
HWY_INLINE Vector<Pack<Real>> splat_vector(const Vector<Real>& v) {
  return {splat(v.x), splat(v.y), splat(v.z)};
}
/// From three columns that are `stride` apart.
template <class Real>
HWY_INLINE Vector<Pack<Real>> load_vector(const Real* columns, Index stride) {
  return {load(columns), load(columns + stride), load(columns + 2 * stride)};
}

template <class P>
HWY_INLINE Vector<P> operator+(const Vector<P>& u, const Vector<P>& v) {
  return {u.x + v.x, u.y + v.y, u.z + v.z};
}
template <class P>
HWY_INLINE Vector<P> operator-(const Vector<P>& u, const Vector<P>& v) {
  return {u.x - v.x, u.y - v.y, u.z - v.z};
}
template <class P>
HWY_INLINE Vector<P> operator*(P s, const Vector<P>& v) {
  return {s * v.x, s * v.y, s * v.z};
}
template <class P>
HWY_INLINE P dot(const Vector<P>& u, const Vector<P>& v) {
  return u.x * v.x + u.y * v.y + u.z * v.z;
}
template <class P>
HWY_INLINE Vector<P> cross(const Vector<P>& u, const Vector<P>& v) {
  return {u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}

template <class Mask, class P>
HWY_INLINE Vector<P> select(Mask mask, const Vector<P>& yes, const Vector<P>& no) {
  return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y),
          hn::IfThenElse(mask, yes.z, no.z)};
}

/// A symmetric tensor.
template <class P>
struct Symmetric {
  P xx, yy, zz, yz, xz, xy;

  static HWY_INLINE Symmetric zero() {
    const P none = hn::Zero(hn::DFromV<P>{});
    return {none, none, none, none, none, none};
  }
};

/// To six columns that are `stride` apart, in Voigt order.
template <class Real>
HWY_INLINE void store_symmetric(const Symmetric<Pack<Real>>& tensor, Real* columns, Index stride) {
  store(tensor.xx, columns);
  store(tensor.yy, columns + stride);
  store(tensor.zz, columns + 2 * stride);
  store(tensor.yz, columns + 3 * stride);
  store(tensor.xz, columns + 4 * stride);
  store(tensor.xy, columns + 5 * stride);
}

}  // namespace ddforce::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
