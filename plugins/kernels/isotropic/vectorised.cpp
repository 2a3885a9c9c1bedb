// With D = (1/R) d/dR, any radial R has
//   R_,ijk = D^2 R (d_ij r_k + d_jk r_i + d_ki r_j) + D^3 R r_i r_j r_k,
//   R_,ipp = g r_i,   where g = 5 D^2 R + r^2 D^3 R.
// For R = sqrt(r^2 + 1), D^2 R = -1/R^3 and D^3 R = 3/R^5. With A = b x dl the stress is
//   g/8pi [(r x b) dl + dl (r x b)]
//     + 1/(4pi (1-nu)) [D^2 R (A r + r A) + (A.r) (D^3 R r r + (D^2 R - g) I)].
#include "plugins/kernels/isotropic/vectorised.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/kernels/isotropic/vectorised.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

constexpr double kQuarterOverPi = std::numbers::inv_pi / 4;

/// A sum of terms u v + v u, and of multiples of the identity.
template <class P>
struct StressSum {
  Symmetric<P> pairs;  // the diagonal is halved
  P pressure;

  static HWY_INLINE StressSum zero() { return {Symmetric<P>::zero(), hn::Zero(hn::DFromV<P>{})}; }

  HWY_INLINE void add(const Vector<P>& u, const Vector<P>& v) {
    pairs.xx += u.x * v.x;
    pairs.yy += u.y * v.y;
    pairs.zz += u.z * v.z;
    pairs.yz = pairs.yz + u.y * v.z + u.z * v.y;
    pairs.xz = pairs.xz + u.x * v.z + u.z * v.x;
    pairs.xy = pairs.xy + u.x * v.y + u.y * v.x;
  }
  HWY_INLINE Symmetric<P> total() const {
    return {pairs.xx + pairs.xx - pressure,
            pairs.yy + pairs.yy - pressure,
            pairs.zz + pairs.zz - pressure,
            pairs.yz,
            pairs.xz,
            pairs.xy};
  }
};

/// The vectors of a source, scaled as in PackedPoint.
template <class P>
struct Source {
  Vector<P> burgers, line, edge;
};

/// D^2 R and R^2 D^3 R, which are of one size and so stay within the range of a float.
template <class P>
struct Radial {
  P second, third, inverse_squared;
};

template <class Real>
HWY_INLINE Radial<Pack<Real>> radial(Pack<Real> r_squared, Pack<Real> weight) {
  const auto inverse = inverse_sqrt(r_squared + splat<Real>(1));
  const auto inverse_squared = inverse * inverse;
  const auto inverse_cubed = weight * inverse * inverse_squared;
  return {splat<Real>(-1) * inverse_cubed, splat<Real>(3) * inverse_cubed, inverse_squared};
}

template <class Real, class P = Pack<Real>>
HWY_INLINE void add_point(const Vector<P>& r, const Radial<P>& f, const Source<P>& source,
                          StressSum<P>& sum) {
  const P g = splat<Real>(5) * f.second + f.third * (splat<Real>(1) - f.inverse_squared);
  const P edge_r = dot(source.edge, r);
  sum.add(g * cross(r, source.burgers), source.line);
  sum.add(f.second * source.edge + (splat<Real>(0.5) * edge_r * f.inverse_squared * f.third) * r,
          r);
  sum.pressure += edge_r * (g - f.second);
}

/// Takes the long-range part out of f, which leaves nothing beyond the cutoff.
template <class Real>
struct ShortRange {
  using P = Pack<Real>;
  std::array<Real, 24> coefficients{};
  Index degree;
  Real scale;  // 1 / Rc^2

  explicit ShortRange(const Split& split)
      : degree(std::ssize(split.second_derivative) - 1), scale(1 / split.radius_squared) {
    for (Index k = 0; k <= degree; ++k) {
      coefficients.at(k) = split.second_derivative[k] * std::pow(split.radius_squared, -1.5);
    }
  }

  HWY_INLINE Radial<P> operator()(P r_squared, const Radial<P>& f) const {
    const P ratio = r_squared * splat(scale) + splat(scale);
    const P x = splat<Real>(1) - ratio;
    P slope = splat(coefficients[degree]);
    P value = slope * x + splat(coefficients[degree - 1]);
    for (Index k = degree - 2; k >= 0; --k) {
      slope = slope * x + value;
      value = value * x + splat(coefficients[k]);
    }
    const auto inside = x > splat<Real>(0);
    return {hn::IfThenElseZero(inside, f.second - value),
            hn::IfThenElseZero(inside, f.third + (ratio + ratio) * slope), f.inverse_squared};
  }
};

struct FullRange {
  template <class P>
  HWY_INLINE Radial<P> operator()(P /*r_squared*/, const Radial<P>& f) const {
    return f;
  }
};

/// One pack of targets against a list of sources.
template <class Real, class Range>
HWY_INLINE void sum_tile(const PackedPoint<Real>* packed, std::span<const Index> sources,
                         std::span<const Vec3> targets, Stress* stress, const Range& range) {
  using P = Pack<Real>;
  constexpr Index kWidth = kLanes<Real>;
  std::array<Real, 6 * kWidth> columns;
  for (Index lane = 0; lane < kWidth; ++lane) {
    const Vec3 target = targets[std::min(lane, std::ssize(targets) - 1)];
    for (Index axis = 0; axis < 3; ++axis) {
      columns[axis * kWidth + lane] = static_cast<Real>(target[axis]);
      columns[(3 + axis) * kWidth + lane] = target[axis] - columns[axis * kWidth + lane];
    }
  }
  const Vector<P> high = load_vector(columns.data(), kWidth);
  const Vector<P> low = load_vector(columns.data() + 3 * kWidth, kWidth);

  // Two short loops, since a processor overlaps the long chain of the first only if it is short.
  constexpr Index kAtOnce = 32;
  std::array<Vector<P>, kAtOnce> r;
  std::array<Radial<P>, kAtOnce> f;
  auto sum = StressSum<P>::zero();
  for (Index first = 0; first < std::ssize(sources); first += kAtOnce) {
    const Index count = std::min(kAtOnce, std::ssize(sources) - first);
    for (Index i = 0; i < count; ++i) {
      const PackedPoint<Real>& point = packed[sources[first + i]];
      r[i] = high - splat_vector(point.high.data());
      if constexpr (std::is_same_v<Real, float>)
        r[i] = r[i] + (low - splat_vector(point.low.data()));
      const P r_squared = dot(r[i], r[i]);
      const P soft = hn::Min(splat<Real>(1), r_squared * splat(point.inverse_softening_squared));
      f[i] = range(r_squared, radial<Real>(r_squared, soft * soft));
    }
    for (Index i = 0; i < count; ++i) {
      const PackedPoint<Real>& point = packed[sources[first + i]];
      const Source<P> source{splat_vector(point.burgers.data()), splat_vector(point.line.data()),
                             splat_vector(point.edge.data())};
      add_point<Real>(r[i], f[i], source, sum);
    }
  }

  store_symmetric(sum.total(), columns.data(), kWidth);
  for (Index lane = 0; lane < std::ssize(targets); ++lane) {
    for (Index s = 0; s < 6; ++s) stress[lane][s] += columns[s * kWidth + lane];
  }
}

template <class Real, class Range>
void sum_tiles(const PointSum& sum, const Range& range) {
  // A run of sources stays in the cache, and is short enough to be added up in single precision.
  constexpr std::size_t kRun = 384;
  const auto* packed = static_cast<const PackedPoint<Real>*>(sum.packed);
  for (std::size_t first = 0; first < sum.sources.size(); first += kRun) {
    const auto sources = sum.sources.subspan(first, std::min(kRun, sum.sources.size() - first));
    for (std::size_t tile = 0; tile < sum.targets.size(); tile += kLanes<Real>) {
      const auto count = std::min<std::size_t>(kLanes<Real>, sum.targets.size() - tile);
      sum_tile(packed, sources, sum.targets.subspan(tile, count), &sum.stress[tile], range);
    }
  }
}

template <class Real>
void sum_points(const PointSum& sum) {
  if (sum.split == nullptr) {
    sum_tiles<Real>(sum, FullRange{});
  } else {
    sum_tiles<Real>(sum, ShortRange<Real>(*sum.split));
  }
}

HWY_INLINE Source<Pack<double>> make_source(double edge_factor, const Vector<Pack<double>>& burgers,
                                            const Vector<Pack<double>>& line) {
  return {splat(kQuarterOverPi / 2) * burgers,
          {line.x, line.y, line.z},
          splat(kQuarterOverPi * edge_factor) * cross(burgers, line)};
}

void point_stress(double edge_factor, const ddf_columns& items) {
  for (Index i = 0; i < items.count; i += kLanes<double>) {
    const auto r = load_vector(items.separation + i, items.stride);
    const auto source = make_source(edge_factor, load_vector(items.burgers + i, items.stride),
                                    load_vector(items.line + i, items.stride));
    auto sum = StressSum<Pack<double>>::zero();
    add_point<double>(r, radial<double>(dot(r, r), splat(1.0)), source, sum);
    store_symmetric(sum.total(), items.stress + i, items.stride);
  }
}

/// The integrals of s^n / R^3 and s^n / R^5 along a segment, where R^2 = s^2 + offset_squared and
/// s runs from `start - length` to `start`. None divides by the offset, so none loses digits on the
/// segment's own line.
struct LineIntegrals {
  using P = Pack<double>;
  std::array<P, 2> cubic;
  std::array<P, 3> quintic;

  HWY_INLINE void compute(P start, P length, P offset_squared) {
    const P end = start - length;
    const P r1_squared = start * start + offset_squared;
    const P r2_squared = end * end + offset_squared;
    const P product = hn::Sqrt(r1_squared * r2_squared);
    const P sum_squared = r1_squared + r2_squared + product + product;
    const P sum = hn::Sqrt(sum_squared);
    // q = R1 R2 + s1 s2 + offset^2 = top / bottom, in the form that does not cancel.
    const P ends = start * end;
    const auto beside = ends < splat(0.0);
    const P bottom = hn::IfThenElse(beside, product - ends, splat(1.0));
    const P top = hn::IfThenElse(beside, offset_squared * (r1_squared + end * end + bottom),
                                 product + ends + offset_squared);
    const P shared = splat(1.0) / (product * top * sum);
    const P inverse_product = shared * top * sum;
    const P inverse_q = shared * product * sum * bottom;
    const P inverse_squares = (r1_squared + r2_squared) * inverse_product * inverse_product;
    const P third = splat(1.0 / 3);
    cubic[0] = length * sum * inverse_product * inverse_q;
    cubic[1] = length * (start + end) * shared * top;
    quintic[0] = third * cubic[0] *
                 (inverse_squares + inverse_product * (sum_squared * inverse_q - splat(1.0)));
    quintic[1] = third * cubic[1] * (inverse_squares + inverse_product);
    quintic[2] = cubic[0] - offset_squared * quintic[0];
  }
};

/// A target as seen from a segment: r = d + s t, with d normal to the tangent t.
struct LineFrame {
  using P = Pack<double>;
  Vector<P> t, d;
  P start, length;

  // In place and by component: a copy of the whole goes through the stack in small parts.
  HWY_INLINE void compute(const Vector<P>& r, const Vector<P>& line) {
    const P length_squared = dot(line, line) + splat(1e-300);
    const P inverse_length = inverse_sqrt(length_squared);
    const P along = inverse_length * dot(r, line);
    t.assign(inverse_length * line);
    d.assign(r - along * inverse_length * line);
    start = along;
    length = length_squared * inverse_length;
  }
};

/// The formula at the top of the file, integrated along the source.
HWY_INLINE Symmetric<Pack<double>> line_stress(const Source<Pack<double>>& source,
                                               const Vector<Pack<double>>& d,
                                               const LineIntegrals& integrals) {
  using P = Pack<double>;
  const auto& [cubic, quintic] = integrals;
  const Vector<P>& t = source.line;
  const P g0 = splat(-2.0) * cubic[0] - splat(3.0) * quintic[0];
  const P g1 = splat(-2.0) * cubic[1] - splat(3.0) * quintic[1];
  const P edge_d = dot(source.edge, d);
  const P radial_weight = splat(1.5) * edge_d;
  auto sum = StressSum<P>::zero();
  sum.add(cross(g0 * d + g1 * t, source.burgers) +
              radial_weight * (quintic[1] * d + quintic[2] * t) - cubic[1] * source.edge,
          t);
  sum.add(radial_weight * (quintic[0] * d + quintic[1] * t) - cubic[0] * source.edge, d);
  sum.pressure = edge_d * (g0 + cubic[0]);
  return sum.total();
}

/// In three short loops, so that the processor overlaps their square roots and divisions.
void segment_stress(double edge_factor, const ddf_columns& items) {
  constexpr Index kAtOnce = 16;
  std::array<LineFrame, kAtOnce> frames;
  std::array<LineIntegrals, kAtOnce> integrals;
  for (Index first = 0; first < items.count; first += kAtOnce * kLanes<double>) {
    const Index count =
        std::min(kAtOnce, (items.count - first + kLanes<double> - 1) / kLanes<double>);
    const auto row = [first](Index pack) { return first + pack * kLanes<double>; };
    for (Index i = 0; i < count; ++i) {
      frames[i].compute(load_vector(items.separation + row(i), items.stride),
                        load_vector(items.line + row(i), items.stride));
    }
    for (Index i = 0; i < count; ++i) {
      integrals[i].compute(frames[i].start, frames[i].length,
                           dot(frames[i].d, frames[i].d) + splat(1.0));
    }
    for (Index i = 0; i < count; ++i) {
      const auto source =
          make_source(edge_factor, load_vector(items.burgers + row(i), items.stride), frames[i].t);
      store_symmetric(line_stress(source, frames[i].d, integrals[i]), items.stress + row(i),
                      items.stride);
    }
  }
}

/// Clenshaw's recurrence for the filter.
template <class Real, class P = Pack<Real>>
HWY_INLINE P filter_at(const Split& split, P k_squared) {
  const P x = k_squared * splat<Real>(2 / split.band_squared) - splat<Real>(1);
  const P clamped = hn::Min(x, splat<Real>(1));
  P current = splat<Real>(0);
  P later = current;
  for (Index n = std::ssize(split.filter) - 1; n > 0; --n) {
    const P next = (clamped + clamped) * current + (splat<Real>(split.filter[n]) - later);
    later = current;
    current = next;
  }
  return hn::IfThenElseZero(x < splat<Real>(1),
                            clamped * current + splat<Real>(split.filter[0]) - later);
}

/// (k x q + its transpose) + 2/(1-nu) (A.k) (k k / k^2 - I), where A_i = eps_imk q_mk.
template <class Real, class P = Pack<Real>>
HWY_INLINE Symmetric<P> mode_stress(const Vector<P>& k, P inverse_k_squared, P edge_factor, P scale,
                                    const Real* nye, Index stride) {
  const Vector<P> scaled = scale * k;
  const auto x = cross(scaled, load_vector(nye, 3 * stride));
  const auto y = cross(scaled, load_vector(nye + stride, 3 * stride));
  const auto z = cross(scaled, load_vector(nye + 2 * stride, 3 * stride));
  const P edge_k = edge_factor * (x.x + y.y + z.z);
  StressSum<P> sum{{x.x, y.y, z.z, y.z + z.y, x.z + z.x, x.y + y.x}, edge_k + edge_k};
  sum.add((edge_k * inverse_k_squared) * k, k);
  return sum.total();
}

/// R_,ijk transforms to 8 pi i filter k_i k_j k_k / k^4, so the stress is i filter / k^2 times
/// mode_stress.
template <class Real>
void long_range_in(double edge_factor, const Split& split, const ddf_modes& modes) {
  const auto* wavevector = static_cast<const Real*>(modes.wavevector);
  const auto* nye = static_cast<const Real*>(modes.nye);
  auto* stress = static_cast<Real*>(modes.stress);
  const Index stride = modes.stride;
  const auto edge = splat<Real>(edge_factor);
  for (Index i = 0; i < modes.count; i += kLanes<Real>) {
    const auto k = load_vector(wavevector + i, stride);
    const auto k_squared = dot(k, k);
    const auto inverse = splat<Real>(1) / hn::Max(k_squared, splat<Real>(1e-18));
    const auto scale = filter_at<Real>(split, k_squared) * inverse;
    store_symmetric(mode_stress(k, inverse, edge, hn::Neg(scale), nye + 9 * stride + i, stride),
                    stress + i, stride);
    store_symmetric(mode_stress(k, inverse, edge, scale, nye + i, stride), stress + 6 * stride + i,
                    stride);
  }
}

void long_range(double edge_factor, const Split& split, const ddf_modes& modes) {
  (modes.real_bytes == 4 ? long_range_in<float> : long_range_in<double>)(edge_factor, split, modes);
}

Routines routines(bool single_precision) {
  return {point_stress, segment_stress, single_precision ? sum_points<float> : sum_points<double>,
          long_range, single_precision ? kLanes<float> : kLanes<double>};
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::isotropic {

Routines pick_routines(int simd, bool single_precision) {
  return DDF_PICK_SIMD(simd, routines)(single_precision);
}

}  // namespace ddforce::isotropic
#endif
