// Single sources, whole segments and Fourier modes; and the table of all the routines.
#include "plugins/kernels/isotropic/vectorised.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/kernels/isotropic/vectorised.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "plugins/kernels/isotropic/closed_form-inl.hpp"
#include "plugins/kernels/isotropic/gradient-inl.hpp"
#include "plugins/kernels/isotropic/pair_sums-inl.hpp"
#include "plugins/kernels/isotropic/self-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

template <class Formula>
void point_field(double edge_factor, const ddf_columns& items) {
  using P = Pack<double>;
  for (Index i = 0; i < items.count; i += kLanes<double>) {
    const auto r = load_vector(items.separation + i, items.stride);
    const auto source = Formula::template Source<P>::of(
        splat(kQuarterOverPi / 2) * load_vector(items.burgers + i, items.stride),
        load_vector(items.line + i, items.stride), splat(edge_factor), splat(0.5));
    const P inverse = inverse_sqrt(dot(r, r) + splat(1.0));
    typename Formula::template RadialFactors<double> factors;
    factors.compute(radial<Formula::kRadialOrder>(inverse, splat(1.0)), inverse,
                    0.25 / edge_factor);
    auto sum = Formula::template Sum<P>::zero();
    add_point(r, factors, source, sum);
    store_columns(sum.total(), items.stress + i, items.stride);
  }
}

/// The integrals of s^n / R^3 and s^n / R^5 along a segment, where R^2 = s^2 + offset_squared and
/// s runs from `start - length` to `start`. None divides by the offset, so none loses digits on the
/// segment's own line.
struct LineIntegrals {
  using P = Pack<double>;
  std::array<P, 2> cubic;
  std::array<P, 3> quintic;
  P growth;  ///< the integral of 1 / R is ln(1 + growth)

  HWY_INLINE void compute(P start, P length, P offset_squared) {
    const P end = start - length;
    const P r1_squared = start * start + offset_squared;
    const P r2_squared = end * end + offset_squared;
    const P product = hn::Sqrt(r1_squared * r2_squared);
    const P sum_squared = r1_squared + r2_squared + product + product;
    const P sum = hn::Sqrt(sum_squared);
    const auto [top, bottom] = line_denominator(start, end, offset_squared, product);
    const P shared = splat(1.0) / (product * top * sum);
    const P inverse_product = shared * top * sum;
    const P inverse_q = shared * product * sum * bottom;
    const P inverse_squares = (r1_squared + r2_squared) * inverse_product * inverse_product;
    const P third = splat(1.0 / 3);
    growth = length * (sum + length) * inverse_q;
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

/// The formula of a point source, integrated along the segment.
HWY_INLINE std::array<Pack<double>, 6> line_field(StressFormula /*field*/, double edge_factor,
                                                  const Vector<Pack<double>>& b,
                                                  const LineFrame& frame,
                                                  const LineIntegrals& integrals) {
  using P = Pack<double>;
  const auto& [cubic, quintic, growth] = integrals;
  const Vector<P>& t = frame.t;
  const Vector<P>& d = frame.d;
  const Vector<P> edge = splat(kQuarterOverPi * edge_factor) * cross(b, t);
  const P g0 = splat(-2.0) * cubic[0] - splat(3.0) * quintic[0];
  const P g1 = splat(-2.0) * cubic[1] - splat(3.0) * quintic[1];
  const P edge_d = dot(edge, d);
  const P radial_weight = splat(1.5) * edge_d;
  auto sum = StressSum<P>::zero();
  sum.add(cross(g0 * d + g1 * t, splat(kQuarterOverPi / 2) * b) +
              radial_weight * (quintic[1] * d + quintic[2] * t) - cubic[1] * edge,
          t);
  sum.add(radial_weight * (quintic[0] * d + quintic[1] * t) - cubic[0] * edge, d);
  sum.pressure = edge_d * (g0 + cubic[0]);
  return sum.total();
}

HWY_INLINE std::array<Pack<double>, 9> line_field(GradientFormula /*field*/, double edge_factor,
                                                  const Vector<Pack<double>>& burgers,
                                                  const LineFrame& frame,
                                                  const LineIntegrals& integrals) {
  using P = Pack<double>;
  const auto& [cubic, quintic, growth] = integrals;
  const Vector<P>& t = frame.t;
  const Vector<P>& d = frame.d;
  const Vector<P> b = splat(kQuarterOverPi / 2) * burgers;
  const P k = splat(edge_factor);
  std::array<P, 2> first;  // the integrals of c1 and c2, and of s times each
  std::array<P, 2> second;
  for (Index n = 0; n < 2; ++n) {
    const P g = splat(-2.0) * cubic[n] - splat(3.0) * quintic[n];
    first[n] = g + k * cubic[n];
    second[n] = k * (g + cubic[n]) - g;
  }
  const P b_d = dot(b, d);
  const P b_t = dot(b, t);
  const Vector<P> outer =
      (quintic[0] * b_d + quintic[1] * b_t) * d + (quintic[1] * b_d + quintic[2] * b_t) * t;
  auto sum = GradientSum<P>::zero();
  sum.turn.assign((first[0] * b_d + first[1] * b_t) * t);
  sum.add(second[0] * d + second[1] * t, cross(b, t));
  sum.add(first[0] * b - splat(3.0) * k * outer, cross(d, t));
  return sum.total();
}

/// R_,ij = d_ij / R - r_i r_j / R^3, integrated along the segment.
HWY_INLINE std::array<Pack<double>, 9> line_field(PotentialFormula /*field*/, double edge_factor,
                                                  const Vector<Pack<double>>& burgers,
                                                  const LineFrame& frame,
                                                  const LineIntegrals& integrals) {
  using P = Pack<double>;
  const auto& [cubic, quintic, growth] = integrals;
  const Vector<P>& t = frame.t;
  const Vector<P>& d = frame.d;
  const P simple = hn::Log1p(Tag<double>{}, growth);
  const P along = simple - (dot(d, d) + splat(1.0)) * cubic[0];  // the integral of s^2 / R^3
  const auto source = potential_source(burgers, t, edge_factor);
  const P b_d = dot(source.burgers, d);
  const P b_t = dot(source.burgers, t);
  auto sum = PotentialSum<P>::zero();
  source.add_to(sum, simple + simple + cubic[0],
                simple * source.burgers - (cubic[0] * b_d + cubic[1] * b_t) * d -
                    (cubic[1] * b_d + along * b_t) * t);
  return sum.total();
}

/// In three short loops, so that the processor overlaps their square roots and divisions.
template <class Formula>
void segment_field(double edge_factor, const ddf_columns& items) {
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
      const auto burgers = load_vector(items.burgers + row(i), items.stride);
      store_columns(line_field(Formula{}, edge_factor, burgers, frames[i], integrals[i]),
                    items.stress + row(i), items.stride);
    }
  }
}

/// Clenshaw's recurrence for the filter.
template <class Real, class P = Pack<Real>>
HWY_INLINE P filter_at(const Split& split, P k_squared) {
  P x = k_squared * splat<Real>(1 / split.band_squared);
  if (split.is_in_root) x = hn::Sqrt(x);
  x = x + x - splat<Real>(1);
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
HWY_INLINE std::array<P, 6> mode_field(StressFormula /*field*/, const Vector<P>& k,
                                       P inverse_k_squared, P edge_factor, P scale, const Real* nye,
                                       Index stride) {
  const Vector<P> scaled = scale * k;
  const auto x = cross(scaled, load_vector(nye, 3 * stride));
  const auto y = cross(scaled, load_vector(nye + stride, 3 * stride));
  const auto z = cross(scaled, load_vector(nye + 2 * stride, 3 * stride));
  const P edge_k = edge_factor * (x.x + y.y + z.z);
  StressSum<P> sum{{x.x, y.y, z.z, y.z + z.y, x.z + z.x, x.y + y.x}, edge_k + edge_k};
  sum.add((edge_k * inverse_k_squared) * k, k);
  return sum.total();
}

/// The formula of gradient-inl.hpp, with k in place of r, g = 1, D^2 R = 0 and D^3 R = 1 / k^2.
template <class Real, class P = Pack<Real>>
HWY_INLINE std::array<P, 9> mode_field(GradientFormula /*field*/, const Vector<P>& k,
                                       P inverse_k_squared, P edge_factor, P scale, const Real* nye,
                                       Index stride) {
  const Vector<P> scaled = scale * k;
  const auto x = load_vector(nye, stride);
  const auto y = load_vector(nye + 3 * stride, stride);
  const auto z = load_vector(nye + 6 * stride, stride);
  GradientSum<P> sum{{{cross(scaled, x), cross(scaled, y), cross(scaled, z)}},
                     scaled.x * x + scaled.y * y + scaled.z * z};
  const Vector<P> edge{y.z - z.y, z.x - x.z, x.y - y.x};
  sum.add(k, (edge_factor - splat<Real>(1)) * scale * edge -
                 edge_factor * inverse_k_squared * cross(k, sum.turn));
  return sum.total();
}

/// The formula of potential-inl.hpp, with k_i k_j / k^2 in place of R_,ij / 8 pi.
template <class Real, class P = Pack<Real>>
HWY_INLINE std::array<P, 9> mode_field(PotentialFormula /*field*/, const Vector<P>& k,
                                       P inverse_k_squared, P edge_factor, P scale, const Real* nye,
                                       Index stride) {
  const P direct = (edge_factor + edge_factor) * scale;
  const P transposed = scale + scale - direct;
  PotentialSum<P> sum = PotentialSum<P>::zero();
  std::array<Vector<P>, 3> rows;
  for (Index i = 0; i < 3; ++i) {
    rows[i].assign(load_vector(nye + 3 * i * stride, stride));
    sum.rows[i].assign(direct * rows[i] + transposed * load_vector(nye + i * stride, 3 * stride));
  }
  sum.add(inverse_k_squared * k, hn::Neg(direct) * (k.x * rows[0] + k.y * rows[1] + k.z * rows[2]));
  sum.diagonal = hn::Neg(scale) * (rows[0].x + rows[1].y + rows[2].z);
  return sum.total();
}

/// R transforms to -8 pi filter / k^4, and each derivative brings a factor i k. So a field is
/// filter / k^2 times mode_field, and times i if it is odd. The potential's degree is higher by
/// one, which in these units leaves a factor of the cutoff.
template <class Formula, class Real>
void long_range_in(double edge_factor, const Split& split, const ddf_modes& modes) {
  constexpr bool kIsEven = std::is_same_v<Formula, PotentialFormula>;
  const auto* wavevector = static_cast<const Real*>(modes.wavevector);
  const auto* nye = static_cast<const Real*>(modes.nye);
  auto* field = static_cast<Real*>(modes.stress);
  const Index stride = modes.stride;
  const auto edge = splat<Real>(edge_factor);
  for (Index i = 0; i < modes.count; i += kLanes<Real>) {
    const auto k = load_vector(wavevector + i, stride);
    const auto k_squared = dot(k, k);
    const auto inverse = hn::IfThenElseZero(
        k_squared > splat<Real>(0), splat<Real>(1) / hn::Max(k_squared, splat<Real>(1e-36)));
    auto scale = filter_at<Real>(split, k_squared) * inverse;
    if constexpr (kIsEven) scale *= splat<Real>(split.cutoff);
    const auto real = mode_field(Formula{}, k, inverse, edge, kIsEven ? scale : hn::Neg(scale),
                                 nye + (kIsEven ? 0 : 9 * stride) + i, stride);
    store_columns(real, field + i, stride);
    store_columns(mode_field(Formula{}, k, inverse, edge, scale,
                             nye + (kIsEven ? 9 * stride : 0) + i, stride),
                  field + std::ssize(real) * stride + i, stride);
  }
}

template <class Formula>
void long_range(double edge_factor, const Split& split, const ddf_modes& modes) {
  (modes.real_bytes == 4 ? long_range_in<Formula, float>
                         : long_range_in<Formula, double>)(edge_factor, split, modes);
}

/// The core hands over segments with themselves apart from other pairs.
template <class Real>
void integrate_pairs(double edge_factor, double tolerance, std::span<const ddf_pair> pairs,
                     std::uint8_t* is_done) {
  if (std::ranges::all_of(pairs, is_segment_with_itself))
    return integrate_selves<Real>(edge_factor, tolerance, pairs, is_done);
  closed_form::integrate_pairs<Real>(edge_factor, tolerance, pairs, is_done);
}

template <class Real>
void integrate_potentials(double edge_factor, double /*tolerance*/, std::span<const ddf_pair> pairs,
                          std::uint8_t* is_done) {
  if (!std::ranges::all_of(pairs, is_segment_with_itself)) return;
  integrate_own_potentials<Real>(edge_factor, pairs);
  std::fill_n(is_done, pairs.size(), 1);
}

template <class Formula, class Real>
Routines routines_for() {
  return {point_field<Formula>,
          segment_field<Formula>,
          pack_points<Formula, Real>,
          sum_points<Formula, Real>,
          nullptr,
          nullptr,
          long_range<Formula>,
          sizeof(PackedPoint<Formula, Real>)};
}

template <class Real>
Routines routines_in(FieldKind kind) {
  if (kind == FieldKind::kGradient) return routines_for<GradientFormula, Real>();
  const bool is_stress = kind == FieldKind::kStress;
  Routines routines =
      is_stress ? routines_for<StressFormula, Real>() : routines_for<PotentialFormula, Real>();
  routines.sum_pairs =
      is_stress ? sum_pairs<StressOfPairs, Real> : sum_pairs<PotentialOfPairs, Real>;
  routines.integrate_pairs = is_stress ? integrate_pairs<Real> : integrate_potentials<Real>;
  return routines;
}

Routines routines(bool single_precision, FieldKind kind) {
  return single_precision ? routines_in<float>(kind) : routines_in<double>(kind);
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::isotropic {

Routines pick_routines(int simd, bool single_precision, FieldKind kind) {
  return DDF_PICK_SIMD(simd, routines)(single_precision, kind);
}

}  // namespace ddforce::isotropic
#endif
