// FFTW in either precision, with plans that free themselves and a planner that is safe beside the
// host's own use of it.
#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>

#include "core/base/error.hpp"

namespace ddforce::plugin {

/// A length, and the input and output strides, in reals or complex numbers.
using FftAxis = fftw_iodim64;

/// A batch of transforms. Planning only estimates: it touches no data, and gives the same plan and
/// so the same bits in every run. The arrays of `run` must be aligned as those of the plan were.
template <class Real>
class Fft {
  static constexpr bool kSingle = std::is_same_v<Real, float>;
  using Plan = std::conditional_t<kSingle, fftwf_plan, fftw_plan>;
  using Pair = std::conditional_t<kSingle, fftwf_complex, fftw_complex>;

 public:
  using Complex = std::complex<Real>;
  using Axes = std::span<const FftAxis>;

  Fft() = default;
  Fft(Axes axes, Axes batch, Real* in, Complex* out) {
    make(pick(fftwf_plan_guru64_dft_r2c, fftw_plan_guru64_dft_r2c), axes, batch, in, pairs(out));
  }
  /// Destroys its input when it runs.
  Fft(Axes axes, Axes batch, Complex* in, Real* out) {
    make(pick(fftwf_plan_guru64_dft_c2r, fftw_plan_guru64_dft_c2r), axes, batch, pairs(in), out);
  }
  /// `sign` is FFTW_FORWARD or FFTW_BACKWARD.
  Fft(Axes axes, Axes batch, Complex* in, Complex* out, int sign) {
    make(pick(fftwf_plan_guru64_dft, fftw_plan_guru64_dft), axes, batch, pairs(in), pairs(out),
         sign);
  }
  Fft(FftAxis axis, FftAxis batch, Complex* in, Complex* out, int sign)
      : Fft(Axes(&axis, 1), Axes(&batch, 1), in, out, sign) {}

  void run(Real* in, Complex* out) const {
    pick(fftwf_execute_dft_r2c, fftw_execute_dft_r2c)(plan_.get(), in, pairs(out));
  }
  void run(Complex* in, Real* out) const {
    pick(fftwf_execute_dft_c2r, fftw_execute_dft_c2r)(plan_.get(), pairs(in), out);
  }
  void run(Complex* in, Complex* out) const {
    pick(fftwf_execute_dft, fftw_execute_dft)(plan_.get(), pairs(in), pairs(out));
  }

 private:
  template <class Single, class Double>
  static auto pick(Single* single, Double* twice) {
    if constexpr (kSingle) {
      return single;
    } else {
      return twice;
    }
  }
  static Pair* pairs(Complex* data) { return reinterpret_cast<Pair*>(data); }

  template <class Planner, class... Arguments>
  void make(Planner planner, Axes axes, Axes batch, Arguments... arguments) {
    static std::once_flag locked;
    std::call_once(locked, pick(fftwf_make_planner_thread_safe, fftw_make_planner_thread_safe));
    plan_.reset(planner(static_cast<int>(axes.size()), axes.data(), static_cast<int>(batch.size()),
                        batch.data(), arguments..., FFTW_ESTIMATE));
    if (!plan_) throw Error(DDF_INTERNAL_ERROR, "FFTW cannot plan a transform");
  }

  struct Destroy {
    void operator()(Plan plan) const { pick(fftwf_destroy_plan, fftw_destroy_plan)(plan); }
  };
  std::unique_ptr<std::remove_pointer_t<Plan>, Destroy> plan_;
};

}  // namespace ddforce::plugin
