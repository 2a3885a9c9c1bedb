// FFTW in either precision, with plans that free themselves, and out of the host's way.
//
// A host may bring functions of the same names: MKL's, which cannot plan our transforms, or those
// of libfftw3_omp, whose planner has no lock. Normally the plugin holds a private, static copy of
// FFTW (cmake/Fftw.cmake), and needs only a lock of its own. With the shared libraries, each
// function is looked up among the plugin's own dependencies, and FFTW's lock is switched on, since
// the host may be using the same planner.
#pragma once

#include <dlfcn.h>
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

/// Planning and destroying a plan change FFTW's global state.
inline std::mutex fftw_planner_mutex;

/// The function that this plugin was linked against. `linked` is what the dynamic linker bound its
/// name to, which is the host's if the host has one.
template <class Function>
Function* own_function(Function* linked, [[maybe_unused]] const char* name) {
#ifndef DDFORCE_FFTW_IS_PRIVATE
  Dl_info plugin{};
  if (dladdr(&fftw_planner_mutex, &plugin) == 0) return linked;
  const std::unique_ptr<void, int (*)(void*)> handle(
      dlopen(plugin.dli_fname, RTLD_NOW | RTLD_NOLOAD), dlclose);
  if (void* own = handle ? dlsym(handle.get(), name) : nullptr) {
    return reinterpret_cast<Function*>(own);
  }
#endif
  return linked;
}

/// Within Fft<Real>: FFTW's function of that name, in that precision.
#define DDF_FFTW(name)                                                                      \
  [] {                                                                                      \
    static const auto function =                                                            \
        own_function(pick(fftwf_##name, fftw_##name), pick("fftwf_" #name, "fftw_" #name)); \
    return function;                                                                        \
  }()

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
    make(DDF_FFTW(plan_guru64_dft_r2c), axes, batch, in, pairs(out));
  }
  /// Destroys its input when it runs.
  Fft(Axes axes, Axes batch, Complex* in, Real* out) {
    make(DDF_FFTW(plan_guru64_dft_c2r), axes, batch, pairs(in), out);
  }
  /// `sign` is FFTW_FORWARD or FFTW_BACKWARD.
  Fft(Axes axes, Axes batch, Complex* in, Complex* out, int sign) {
    make(DDF_FFTW(plan_guru64_dft), axes, batch, pairs(in), pairs(out), sign);
  }
  Fft(FftAxis axis, FftAxis batch, Complex* in, Complex* out, int sign)
      : Fft(Axes(&axis, 1), Axes(&batch, 1), in, out, sign) {}

  void run(Real* in, Complex* out) const { DDF_FFTW(execute_dft_r2c)(plan_.get(), in, pairs(out)); }
  void run(Complex* in, Real* out) const { DDF_FFTW(execute_dft_c2r)(plan_.get(), pairs(in), out); }
  void run(Complex* in, Complex* out) const {
    DDF_FFTW(execute_dft)(plan_.get(), pairs(in), pairs(out));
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
#ifndef DDFORCE_FFTW_IS_PRIVATE
    static std::once_flag locked;
    std::call_once(locked, DDF_FFTW(make_planner_thread_safe));
#endif
    const std::lock_guard lock(fftw_planner_mutex);
    plan_.reset(planner(static_cast<int>(axes.size()), axes.data(), static_cast<int>(batch.size()),
                        batch.data(), arguments..., FFTW_ESTIMATE));
    if (!plan_) throw Error(DDF_INTERNAL_ERROR, "FFTW cannot plan a transform");
  }

  struct Destroy {
    void operator()(Plan plan) const {
      const std::lock_guard lock(fftw_planner_mutex);
      DDF_FFTW(destroy_plan)(plan);
    }
  };
  std::unique_ptr<std::remove_pointer_t<Plan>, Destroy> plan_;
};

#undef DDF_FFTW

}  // namespace ddforce::plugin
