// The softened field less its long-range part, as look-ups in the kernel's three tables.
//
// A softened sample is not taken from the short-range table. The core may subtract the softened
// field again, and the errors of two tables would not cancel.
#if defined(DDFORCE_ANISOTROPIC_SOFTENED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_SOFTENED_INL
#undef DDFORCE_ANISOTROPIC_SOFTENED_INL
#else
#define DDFORCE_ANISOTROPIC_SOFTENED_INL
#endif

#include "plugins/kernels/anisotropic/lookup-inl.hpp"
#include "plugins/kernels/anisotropic/split.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class Real, bool kIsEven>
class SoftenedSamples {
 public:
  /// Without a split, the long-range part is zero.
  SoftenedSamples(const Field& whole, const Split* split)
      : whole_(whole),
        split_(split),
        cutoff_squared_(split != nullptr ? static_cast<Real>(square(split->cutoff)) : 0),
        zoom_(split != nullptr ? static_cast<Real>(1 / split->smooth_radius) : 0) {}

  /// Of at most Samples::kCapacity between two drains. It writes each sample and then keeps it or
  /// not, as a branch on its distance would be mispredicted.
  HWY_INLINE void add(Real x, Real y, Real z, Real softening_squared, Real weight, Index owner) {
    const Real r_squared = x * x + y * y + z * z;
    const bool is_inside = r_squared < cutoff_squared_;
    if (r_squared >= softening_squared) {
      if (split_ == nullptr) return of_whole_.add(x, y, z, weight, owner);
      return of_short_.add_if(is_inside, x, y, z, weight, owner);
    }
    const Real part = r_squared / softening_squared;
    const Real factor = part * part - static_cast<Real>(split_ != nullptr && !is_inside);
    of_whole_.add_if(factor != 0, x, y, z, factor * weight, owner);
    of_long_.add_if(is_inside, zoom_ * x, zoom_ * y, zoom_ * z,
                    -zoom_ * (kIsEven ? 1 : zoom_) * weight, owner);
  }

  /// Empties them into take(owners, weighted values).
  template <class Take>
  HWY_INLINE void look_up(Take& take) {
    drain<kIsEven>(whole_, of_whole_, take);
    if (split_ == nullptr) return;
    drain<kIsEven>(split_->short_range, of_short_, take);
    drain<kIsEven>(split_->long_range, of_long_, take);
  }

 private:
  const Field& whole_;
  const Split* split_;
  Real cutoff_squared_;
  Real zoom_;
  Samples<Real> of_whole_, of_short_, of_long_;
};

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
