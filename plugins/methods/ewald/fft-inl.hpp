// Fourier transforms of a line of cells.
//
// All eight components of a cell take the same steps, so a vector register holds their real or
// their imaginary parts, and nothing is ever shuffled. For such short lines that is five times as
// fast as a library's transform of interleaved complex numbers.
#if defined(DDFORCE_EWALD_FFT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_EWALD_FFT_INL
#undef DDFORCE_EWALD_FFT_INL
#else
#define DDFORCE_EWALD_FFT_INL
#endif

#include <numbers>

#include "core/simd/pack-inl.hpp"
#include "plugins/methods/ewald/line_transform.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::ewald::HWY_NAMESPACE {

namespace hn = simd::HWY_NAMESPACE::hn;

template <class Real>
using NodeTag = hn::CappedTag<Real, kNode>;
/// A node is taken in slices of so many components.
template <class Real>
constexpr Index kSlice = hn::MaxLanes(NodeTag<Real>{});

/// One slice of a cell. The inverse transform is the forward one with the real and the imaginary
/// parts changing places, which is what kSwaps asks for.
template <class Real>
struct Amplitudes {
  using P = hn::Vec<NodeTag<Real>>;
  static constexpr NodeTag<Real> kTag{};

  P re, im;

  static HWY_INLINE Amplitudes all(std::complex<Real> z) {
    return {hn::Set(kTag, z.real()), hn::Set(kTag, z.imag())};
  }
  template <bool kSwaps = false>
  static HWY_INLINE Amplitudes load(const Real* cell) {
    return {hn::Load(kTag, cell + (kSwaps ? kNode : 0)),
            hn::Load(kTag, cell + (kSwaps ? 0 : kNode))};
  }
  template <bool kSwaps = false>
  HWY_INLINE void store(Real* cell) const {
    hn::Store(re, kTag, cell + (kSwaps ? kNode : 0));
    hn::Store(im, kTag, cell + (kSwaps ? 0 : kNode));
  }

  HWY_INLINE Amplitudes operator+(const Amplitudes& z) const { return {re + z.re, im + z.im}; }
  HWY_INLINE Amplitudes operator-(const Amplitudes& z) const { return {re - z.re, im - z.im}; }
  HWY_INLINE Amplitudes operator*(const Amplitudes& z) const {
    return {re * z.re - im * z.im, re * z.im + im * z.re};
  }
  HWY_INLINE Amplitudes operator*(double factor) const {
    const P all = hn::Set(kTag, static_cast<Real>(factor));
    return {all * re, all * im};
  }
  HWY_INLINE Amplitudes conjugate() const { return {re, hn::Neg(im)}; }
  /// This plus or minus i z.
  HWY_INLINE Amplitudes plus_i(const Amplitudes& z) const { return {re - z.im, im + z.re}; }
  HWY_INLINE Amplitudes minus_i(const Amplitudes& z) const { return {re + z.im, im - z.re}; }
};

/// The forward transform of two to five values.
template <class Z, std::size_t kRadix>
HWY_INLINE std::array<Z, kRadix> butterfly(const std::array<Z, kRadix>& a) {
  if constexpr (kRadix == 2) {
    return {a[0] + a[1], a[0] - a[1]};
  } else if constexpr (kRadix == 3) {
    const Z even = a[0] - (a[1] + a[2]) * 0.5;
    const Z odd = (a[1] - a[2]) * (std::numbers::sqrt3 / 2);
    return {a[0] + (a[1] + a[2]), even.minus_i(odd), even.plus_i(odd)};
  } else if constexpr (kRadix == 4) {
    return {(a[0] + a[2]) + (a[1] + a[3]), (a[0] - a[2]).minus_i(a[1] - a[3]),
            (a[0] + a[2]) - (a[1] + a[3]), (a[0] - a[2]).plus_i(a[1] - a[3])};
  } else {
    // Of one fifth of a turn, and of two.
    constexpr std::array kCosine{(std::numbers::phi - 1) / 2, -std::numbers::phi / 2};
    constexpr std::array kSine{0.95105651629515357212, 0.58778525229247312917};
    const std::array sums{a[1] + a[4], a[2] + a[3]};
    const std::array differences{a[1] - a[4], a[2] - a[3]};
    const Z even_one = a[0] + sums[0] * kCosine[0] + sums[1] * kCosine[1];
    const Z even_two = a[0] + sums[0] * kCosine[1] + sums[1] * kCosine[0];
    const Z odd_one = differences[0] * kSine[0] + differences[1] * kSine[1];
    const Z odd_two = differences[0] * kSine[1] - differences[1] * kSine[0];
    return {a[0] + sums[0] + sums[1], even_one.minus_i(odd_one), even_two.minus_i(odd_two),
            even_two.plus_i(odd_two), even_one.plus_i(odd_one)};
  }
}

/// One pass of Stockham's algorithm. It turns `count` interleaved transforms of some length into
/// kRadix times as many of the length `rest`. phases[k] is exp(-2 pi i k / (kRadix rest)).
template <class Real, bool kBackward, std::size_t kRadix>
HWY_NOINLINE void fft_pass(Index count, Index rest, const std::complex<Real>* phases,
                           Index phase_stride, const Real* from, Real* to) {
  using Z = Amplitudes<Real>;
  constexpr auto kLegs = static_cast<Index>(kRadix);
  const Index block = count * kCell;
  const auto group = [&](Index p, auto is_turned) HWY_ATTR {
    for (Index cell = 0; cell < block; cell += kCell) {
      for (Index c = cell; c < cell + kNode; c += kSlice<Real>) {
        std::array<Z, kRadix> a;
        for (Index r = 0; r < kLegs; ++r)
          a[r] = Z::template load<kBackward>(from + (p + r * rest) * block + c);
        const std::array<Z, kRadix> b = butterfly(a);
        for (Index r = 0; r < kLegs; ++r) {
          (is_turned && r > 0 ? b[r] * Z::all(phases[p * r * phase_stride]) : b[r])
              .template store<kBackward>(to + (kLegs * p + r) * block + c);
        }
      }
    }
  };
  group(0, std::false_type());
  for (Index p = 1; p < rest; ++p) group(p, std::true_type());
}

/// Two lines of cells, of which each step of a transform reads one and writes the other.
template <class Real>
struct LinePair {
  Real* cells;
  Real* other;
};

/// Of `length` cells, which divides the transform's own length.
template <class Real, bool kBackward>
HWY_INLINE void fft(const LineTransform<Real>& transform, Index length, LinePair<Real>& lines) {
  const Index unit = transform.length == length ? 1 : transform.length / length;
  for (Index count = 1, rest = length; rest > 1; std::swap(lines.cells, lines.other)) {
    const auto pass = [&](auto radix) HWY_ATTR {
      rest /= radix;
      fft_pass<Real, kBackward, radix>(count, rest, transform.phases.data(), count * unit,
                                       lines.cells, lines.other);
      count *= radix;
    };
    if (rest % 4 == 0) {
      pass(std::integral_constant<Index, 4>());
    } else if (rest % 2 == 0) {
      pass(std::integral_constant<Index, 2>());
    } else if (rest % 3 == 0) {
      pass(std::integral_constant<Index, 3>());
    } else {
      pass(std::integral_constant<Index, 5>());
    }
  }
}

/// A graded rule's matrix, from all nodes to some modes or back. With kRealNodes, a node is eight
/// reals and not a cell, and on the way back takes the real part. It makes two outputs at a time,
/// and so may write one past the end.
template <class Real, bool kBackward, bool kRealNodes>
HWY_NOINLINE void multiply(const LineTransform<Real>& transform, Range modes,
                           LinePair<Real>& lines) {
  using Z = Amplitudes<Real>;
  constexpr bool kRealIn = kRealNodes && !kBackward;
  constexpr bool kRealOut = kRealNodes && kBackward;
  const Range nodes{0, transform.nodes};
  const Range outputs = kBackward ? nodes : modes;
  const Range inputs = kBackward ? modes : nodes;
  const Index output_stride = kBackward ? 1 : transform.nodes;
  const Index input_stride = kBackward ? transform.nodes : 1;
  for (Index out = outputs.first; out < outputs.end; out += 2) {
    for (Index c = 0; c < kNode; c += kSlice<Real>) {
      std::array<Z, 2> by_cosine{Z::all(0), Z::all(0)};
      std::array<Z, 2> by_sine{Z::all(0), Z::all(0)};  // the phases have minus the sine
      for (Index in = inputs.first; in < inputs.end; ++in) {
        const Real* from = lines.cells + in * (kRealIn ? kNode : kCell) + c;
        const auto re = hn::Load(Z::kTag, from);
        const auto im = kRealIn ? re : hn::Load(Z::kTag, from + kNode);
        for (Index k = 0; k < 2; ++k) {
          const Z phase = Z::all(transform.phases[(out + k) * output_stride + in * input_stride]);
          by_cosine[k].re += phase.re * re;
          by_sine[k].re += phase.im * re;
          if constexpr (kRealIn) continue;
          by_cosine[k].im += phase.re * im;
          by_sine[k].im += phase.im * im;
        }
      }
      for (Index k = 0; k < 2; ++k) {
        const Z sum =
            kBackward ? by_cosine[k].minus_i(by_sine[k]) : by_cosine[k].plus_i(by_sine[k]);
        if constexpr (kRealOut) {
          hn::Store(sum.re, Z::kTag, lines.other + (out + k) * kNode + c);
        } else {
          sum.store(lines.other + (out + k) * kCell + c);
        }
      }
    }
  }
  std::swap(lines.cells, lines.other);
}

}  // namespace ddforce::ewald::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
