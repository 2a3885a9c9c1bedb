// The means of R_,ijk over a pair of segments, in closed form.
//
// Take x along the second segment, and z normal to both. The separation r then sweeps a
// parallelogram in a plane of constant z, and R^2 = x^2 + y^2 + h^2 with h^2 = z^2 + 1. All but one
// of the R_,ijk are derivatives in x or y, so integration by parts turns their means into means
// along the four edges, which are elementary. The last, R_,zzz, follows from the others and from
// the mean of 1 / R^3, which is the parallelogram's solid angle over its area and h.
//
// A thin parallelogram loses digits, as the square of its length over its width. One of no width
// has formulas of its own. Each pair takes the kind that promises the smaller error.
#if defined(DDFORCE_ISOTROPIC_CLOSED_FORM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_CLOSED_FORM_INL
#undef DDFORCE_ISOTROPIC_CLOSED_FORM_INL
#else
#define DDFORCE_ISOTROPIC_CLOSED_FORM_INL
#endif

#include <hwy/contrib/math/math-inl.h>

#include "plugins/kernels/isotropic/derivatives-inl.hpp"
#include "plugins/support/models/errors.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE::closed_form {

using P = Pack<double>;

/// A pair's own axes. In them the first segment is (run, rise, 0), and the second (length, 0, 0).
template <class Q>
struct Frame {
  Vector<Q> along, across, normal;
  Q run, rise, length;

  HWY_INLINE Vector<Q> to_own(const Vector<Q>& v) const {
    return {dot(v, along), dot(v, across), dot(v, normal)};
  }
  HWY_INLINE std::array<Q, 6> from_own(const Symmetric<Q>& s) const {
    const Vector<Q> a = s.xx * along + s.xy * across + s.xz * normal;
    const Vector<Q> b = s.xy * along + s.yy * across + s.yz * normal;
    const Vector<Q> c = s.xz * along + s.yz * across + s.zz * normal;
    const Vector<Q> row_x = along.x * a + across.x * b + normal.x * c;
    return {row_x.x,
            along.y * a.y + across.y * b.y + normal.y * c.y,
            along.z * a.z + across.z * b.z + normal.z * c.z,
            along.y * a.z + across.y * b.z + normal.y * c.z,
            row_x.z,
            row_x.y};
  }
};

/// r = (x + u run - v length, y + u rise, z).
struct Parallelogram : Frame<P> {
  P x, y, z;
  P first_length;
  hn::Mask<Tag<double>> is_flat;  ///< it is taken to have no width
  P error;                        ///< to be expected, relative to the field at the farthest corner

  HWY_INLINE void fit(const Vector<P>& offset, const Vector<P>& first, const Vector<P>& second) {
    // These divisions are exact for a segment and itself, whose width is then exactly zero.
    const P second_squared = dot(second, second);
    const P ratio = dot(first, second) / second_squared;
    const P place = dot(offset, second) / second_squared;
    const Vector<P> tilt = first - ratio * second;
    const Vector<P> side = offset - place * second;
    length = hn::Sqrt(second_squared);
    first_length = hn::Sqrt(dot(first, first));
    along.assign(splat(1.0) / length * second);
    x = place * length;
    run = ratio * length;
    rise = hn::Sqrt(dot(tilt, tilt));
    judge(dot(side, side));

    // A flat one lies in the plane y = 0. Any such plane will do if the segments share a line.
    const auto is_aside = dot(side, side) > splat(1e-28) * x * x + splat(1e-100);
    const P on_x = hn::IfThenElseZero(hn::Abs(along.x) < splat(0.6), splat(1.0));
    const Vector<P> aside = select(is_aside, side, {on_x, splat(1.0) - on_x, splat(0.0)});
    const Vector<P> in_plane = select(is_flat, cross(aside, along), tilt);
    across.assign(inverse_sqrt(dot(in_plane, in_plane)) * in_plane);
    normal.assign(cross(along, across));
    y = hn::IfThenZeroElse(is_flat, dot(side, across));
    z = dot(side, normal);
    rise = hn::IfThenZeroElse(is_flat, rise);
  }

 private:
  /// See errors::kClosedFormRounding.
  HWY_INLINE void judge(P side_squared) {
    const P half_span = splat(0.5) * (length + first_length);
    const P gap = hn::ZeroIfNegative(hn::Abs(x) - half_span);
    const P overlap = hn::ZeroIfNegative(half_span - hn::Abs(x));
    const P height = hn::Sqrt(side_squared + splat(1.0));
    const P reach = hn::Abs(x) + half_span + height;
    const P inverse_nearest = splat(1.0) / hn::Max(hn::Max(gap, height - rise), splat(1.0));
    const P smallness = reach / hn::Min(length, first_length);
    const P rounding = splat(errors::kClosedFormRounding) * smallness * smallness *
                       (smallness + reach * inverse_nearest);
    const P slenderness = first_length / rise;
    const P as_it_is = rounding * slenderness * slenderness;
    const P flattened =
        rounding * reach / height + splat(errors::kClosedFormFlattening) * rise * inverse_nearest *
                                        (splat(1.0) + overlap * inverse_nearest) * smallness;
    is_flat = flattened < as_it_is;
    error = hn::IfThenElse(is_flat, flattened, as_it_is);
  }
};

struct Corner {
  P x, y, distance;
};

/// The functions whose means along the edges are needed: 1 / R, and derivatives of R.
enum Function : Index { kInverse, kX, kY, kXX, kXY, kYY, kXZ, kYZ, kZZ };

/// A point of an edge is s (cosine, sine) + q (-sine, cosine).
class Edge {
 public:
  HWY_INLINE void integrate(const Corner& from, const Corner& to, P along_x, P along_y, P length,
                            P inverse_length, P z) {
    const P start = along_x * from.x + along_y * from.y;
    const P end = start + length;
    const P q = along_x * from.y - along_y * from.x;
    const P sum = from.distance + to.distance;
    const P product = from.distance * to.distance;
    offset_squared_ = q * q + z * z + splat(1.0);
    const auto [top, bottom] = line_denominator(start, end, offset_squared_, product);
    const P shared = splat(1.0) / (product * top * sum);
    cubic_[0] = shared * sum * sum * bottom;
    cubic_[1] = (start + end) * shared * top;
    simple_[0] = length * (sum + length) * shared * product * sum * bottom;  // until `finish`
    simple_[1] = cubic_[1] * product;
    simple_[2] = splat(0.5) * sum;
    cosine_ = along_x;
    sine_ = along_y;
    q_ = q;
    middle_ = start + splat(0.5) * length;
    inverse_length_ = inverse_length;
  }

  /// The rest, which waits for a logarithm.
  HWY_INLINE void finish() {
    simple_[0] = inverse_length_ * hn::Log1p(Tag<double>{}, simple_[0]);
    simple_[2] = splat(0.5) * (simple_[2] + middle_ * simple_[1] - offset_squared_ * simple_[0]);
    cubic_[2] = simple_[0] - offset_squared_ * cubic_[0];
    cubic_[3] = simple_[1] - offset_squared_ * cubic_[1];
  }

  /// The mean of a function; with kWeighted, of that times the place along the edge, from -1/2 to
  /// 1/2.
  template <bool kWeighted>
  HWY_INLINE P mean(Function f, P z) const {
    const auto of = [this](const auto& means, Index n) HWY_ATTR {
      return kWeighted ? inverse_length_ * (means[n + 1] - middle_ * means[n]) : means[n];
    };
    const P inverse = of(simple_, 0);
    const std::array<P, 3> c{of(cubic_, 0), of(cubic_, 1), of(cubic_, 2)};
    switch (f) {
      case kInverse:
        return inverse;
      case kX:
        return times_x(inverse, of(simple_, 1));
      case kY:
        return times_y(inverse, of(simple_, 1));
      case kXX:
        return inverse - times_x(times_x(c[0], c[1]), times_x(c[1], c[2]));
      case kXY:
        return hn::Neg(times_y(times_x(c[0], c[1]), times_x(c[1], c[2])));
      case kYY:
        return inverse - times_y(times_y(c[0], c[1]), times_y(c[1], c[2]));
      case kXZ:
        return hn::Neg(z * times_x(c[0], c[1]));
      case kYZ:
        return hn::Neg(z * times_y(c[0], c[1]));
      default:
        return inverse - z * z * c[0];
    }
  }

 private:
  /// The mean of x or y times a function, from its own and from that of s times it.
  HWY_INLINE P times_x(P own, P with_s) const { return cosine_ * with_s - sine_ * q_ * own; }
  HWY_INLINE P times_y(P own, P with_s) const { return sine_ * with_s + cosine_ * q_ * own; }

  std::array<P, 3> simple_;  // the means of s^n / R
  std::array<P, 4> cubic_;   // and of s^n / R^3
  P cosine_, sine_, q_, middle_, offset_squared_, inverse_length_;
};

/// Of the parallelogram, seen from the height h, by van Oosterom and Strackee's formula for each of
/// its two triangles. `volume` is h times its area.
HWY_INLINE P solid_angle(const std::array<Corner, 4>& corners, P h_squared, P volume) {
  const auto inner = [&](const Corner& a, const Corner& b) {
    return a.x * b.x + a.y * b.y + h_squared;
  };
  const auto denominator = [&](const Corner& a, const Corner& b, const Corner& c) {
    return (a.distance * c.distance + inner(a, c)) * b.distance + inner(a, b) * c.distance +
           inner(b, c) * a.distance;
  };
  const P one = denominator(corners[0], corners[1], corners[3]);
  const P other = denominator(corners[0], corners[2], corners[3]);
  const P real = one * other - volume * volume;
  const P half = hn::Atan(Tag<double>{}, volume * (one + other) / real) +
                 hn::IfThenElseZero(real < splat(0.0), splat(std::numbers::pi));
  return half + half;
}

/// Of one function over the parallelogram: its mean, and those of u and of v times it.
struct Means {
  P plain, u, v;
};

class Boundary {
 public:
  HWY_INLINE void integrate(const Parallelogram& shape) {
    h_squared_ = shape.z * shape.z + splat(1.0);
    for (Index k = 0; k < 4; ++k) {
      const P u = splat(k % 2 == 0 ? -0.5 : 0.5);
      const P v = splat(k < 2 ? -0.5 : 0.5);
      const P x = shape.x + u * shape.run - v * shape.length;
      const P y = shape.y + u * shape.rise;
      corners_[k].x = x;
      corners_[k].y = y;
      corners_[k].distance = hn::Sqrt(x * x + y * y + h_squared_);
    }
    const P length = hn::IfThenElse(shape.is_flat, hn::Abs(shape.run), shape.first_length);
    const P inverse_length = splat(1.0) / length;
    z_ = shape.z;
    run_ = shape.run;
    per_length_ = splat(-1.0) / shape.length;
    per_rise_ = hn::IfThenZeroElse(shape.is_flat, splat(1.0) / shape.rise);
    for (Index side = 0; side < 2; ++side) {
      at_v_[side].integrate(corners_[2 * side], corners_[2 * side + 1], shape.run * inverse_length,
                            shape.rise * inverse_length, length, inverse_length, z_);
      at_u_[side].integrate(corners_[side], corners_[side + 2], splat(-1.0), splat(0.0),
                            shape.length, hn::Neg(per_length_), z_);
    }
  }

  HWY_INLINE void finish(const Parallelogram& shape) {
    for (Index side = 0; side < 2; ++side) {
      at_v_[side].finish();
      at_u_[side].finish();
    }
    const P volume = hn::Sqrt(h_squared_) * shape.length * shape.rise;
    cube_of_open_ = solid_angle(corners_, h_squared_, volume) / volume;
  }

  HWY_INLINE void third_derivatives(const Parallelogram& shape, PairMeans<P>& result) const {
    const P z = shape.z;
    const P unused = splat(0.0);  // in place of a mean that only an unused result needs
    const P x_of_inverse = in_x(kInverse, unused).plain;
    const P y_of_inverse = in_y(kInverse, unused).plain;
    const Means xx = in_x(kX, unused);
    const Means cubic = inverse_cube(shape, xx, x_of_inverse, y_of_inverse);
    // By Euler's theorem, with x d/dx + y d/dy taking 1 / R to h^2 / R^3 - 1 / R.
    const P laplacian = across(at_u_, kInverse, unused).v + across(at_v_, kInverse, unused).v +
                        shape.x * x_of_inverse + shape.y * y_of_inverse;
    const P yy = laplacian - xx.plain;
    const P zz = laplacian - (h_squared_ + z * z) * cubic.plain;
    const P yz = z * y_of_inverse;

    const auto put = [&](Third c, const Means& means) {
      result.plain[c] = means.plain;
      result.along[0][c] = means.u;
      result.along[1][c] = means.v;
    };
    put(kXXX, in_x(kXX, xx.plain));
    put(kXXY, in_x(kXY, in_x(kY, unused).plain));
    put(kXYY, in_x(kYY, yy));
    put(kXXZ, in_x(kXZ, z * x_of_inverse));
    put(kXYZ, in_x(kYZ, yz));
    put(kXZZ, in_x(kZZ, zz));
    put(kYYY, in_y(kYY, yy));
    put(kYYZ, in_y(kYZ, yz));
    put(kYZZ, in_y(kZZ, zz));

    // R_,xxz + R_,yyz = z / R^3 - 3 z h^2 / R^5, and R_,zzz = 3 z^3 / R^5 - 3 z / R^3.
    const P share = z * z / h_squared_;
    const auto complete = [&](Thirds<P>& d, P of_cube) {
      d[kYYZ] = hn::IfThenElse(shape.is_flat, hn::Neg(z * of_cube), d[kYYZ]);
      d[kZZZ] = (share - splat(3.0)) * z * of_cube - share * (d[kXXZ] + d[kYYZ]);
    };
    complete(result.plain, cubic.plain);
    complete(result.along[0], cubic.u);
    complete(result.along[1], cubic.v);
  }

 private:
  /// Of a function's derivative in v, from the edges on which v is constant. `mean` is its own.
  /// With the other two edges, u and v change places.
  HWY_INLINE Means across(const std::array<Edge, 2>& edges, Function f, P mean) const {
    const P low = edges[0].mean<false>(f, z_);
    const P high = edges[1].mean<false>(f, z_);
    return {high - low, edges[1].mean<true>(f, z_) - edges[0].mean<true>(f, z_),
            splat(0.5) * (high + low) - mean};
  }

  /// Likewise in x, from d/dv = -length d/dx.
  HWY_INLINE Means in_x(Function f, P mean) const {
    const Means v = across(at_v_, f, mean);
    return {per_length_ * v.plain, per_length_ * v.u, per_length_ * v.v};
  }

  /// And in y, from d/du = run d/dx + rise d/dy.
  HWY_INLINE Means in_y(Function f, P mean) const {
    const Means u = across(at_u_, f, mean);
    const Means x = in_x(f, mean);
    return {per_rise_ * (u.plain - run_ * x.plain), per_rise_ * (u.v - run_ * x.u),
            per_rise_ * (u.u - run_ * x.v)};
  }

  /// Of 1 / R^3. Those of x and of y times it are minus the derivatives of 1 / R, and where y = 0
  /// it is R_,xx / h^2.
  HWY_INLINE Means inverse_cube(const Parallelogram& shape, const Means& xx, P x_of_inverse,
                                P y_of_inverse) const {
    const P scale = splat(1.0) / h_squared_;
    const P plain = hn::IfThenElse(shape.is_flat, scale * xx.plain, cube_of_open_);
    const P u = hn::IfThenElse(shape.is_flat, scale * xx.u,
                               hn::Neg(per_rise_ * (y_of_inverse + shape.y * plain)));
    return {plain, u, hn::Neg(per_length_ * (x_of_inverse + shape.x * plain + run_ * u))};
  }

  std::array<Corner, 4> corners_;
  std::array<Edge, 2> at_u_;  // the edges on which u is -1/2 and 1/2
  std::array<Edge, 2> at_v_;
  P z_, h_squared_, run_, per_length_, per_rise_;
  P cube_of_open_;  // the mean of 1 / R^3, unless the shape is flat
};

/// All that the stress needs of a pair. No digits are lost from here on, so it may be in single
/// precision.
template <class Q>
struct Solution {
  Frame<Q> frame;
  PairMeans<Q> means;
};

/// Copies a struct of packs of doubles to the lanes from `lane` on of the like struct of reals.
template <class Real, class From, class To>
HWY_INLINE void copy_to_lanes(const From& from, Index lane, To& to) {
  const hn::Rebind<Real, Tag<double>> tag;
  for (std::size_t k = 0; k < sizeof(From) / sizeof(P); ++k) {
    hn::StoreU(blocks::load_as(tag, reinterpret_cast<const double*>(&from) + k * kLanes<double>),
               tag, reinterpret_cast<Real*>(&to) + k * kLanes<Real> + lane);
  }
}

template <class Real, class Q = Pack<Real>>
HWY_INLINE void add_stress(double edge_factor, const PairPack<Real>& pairs,
                           const Solution<Q>& solution, unsigned wanted) {
  const auto& [frame, means] = solution;
  const Q none = splat<Real>(0);
  for (Index target = 0; target < 2; ++target) {
    LineSource<Q> source;
    source.assign({target == 0 ? frame.length : frame.run, target == 0 ? none : frame.rise, none},
                  frame.to_own(pairs.burgers(1 - target)), edge_factor, target == 0 ? 1 : -1);
    pairs.add_moments(target, frame.from_own(source.stress(means.plain)),
                      frame.from_own(source.stress(means.along[target])), wanted);
  }
}

/// Sixteen pairs go through each step together, so that the processor overlaps their long chains.
template <class Real>
HWY_FLATTEN void integrate_pairs(double edge_factor, double tolerance,
                                 std::span<const ddf_pair> pairs, std::uint8_t* is_done) {
  constexpr Index kAtOnce = 16;
  constexpr Index kWidth = kLanes<double>;
  std::array<Parallelogram, kAtOnce / kWidth> shapes;
  std::array<Boundary, kAtOnce / kWidth> boundaries;
  std::array<Solution<Pack<Real>>, kAtOnce / kLanes<Real>> solutions{};
  for (Index first = 0; first < std::ssize(pairs); first += kAtOnce) {
    const auto some = pairs.subspan(first, std::min(kAtOnce, std::ssize(pairs) - first));
    const Index packs = (std::ssize(some) + kWidth - 1) / kWidth;
    unsigned good = 0;
    for (Index k = 0; k < packs; ++k) {
      PairPack<double> pack;
      pack.load(some.subspan(k * kWidth));
      shapes[k].fit(pack.offset(), pack.line(0), pack.line(1));
      good |= bits_of(Tag<double>{}, shapes[k].error < splat(tolerance)) << k * kWidth;
    }
    for (Index k = 0; k < packs; ++k) boundaries[k].integrate(shapes[k]);
    for (Index k = 0; k < packs; ++k) boundaries[k].finish(shapes[k]);
    for (Index k = 0; k < packs; ++k) {
      PairMeans<P> means;
      boundaries[k].third_derivatives(shapes[k], means);
      auto& solution = solutions[k * kWidth / kLanes<Real>];
      copy_to_lanes<Real, Frame<P>>(shapes[k], k * kWidth % kLanes<Real>, solution.frame);
      copy_to_lanes<Real>(means, k * kWidth % kLanes<Real>, solution.means);
    }
    for (Index row = 0; row < std::ssize(some); row += kLanes<Real>) {
      PairPack<Real> pack;
      pack.load(some.subspan(row));
      add_stress(edge_factor, pack, solutions[row / kLanes<Real>], good >> row);
    }
    for (Index row = 0; row < std::ssize(some); ++row) is_done[first + row] = good >> row & 1;
  }
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE::closed_form
HWY_AFTER_NAMESPACE();

#endif
