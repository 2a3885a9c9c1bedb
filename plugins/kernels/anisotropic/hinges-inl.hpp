// Integrates the pairs that hinges.hpp has a rule for.
#if defined(DDFORCE_ANISOTROPIC_HINGES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_HINGES_INL
#undef DDFORCE_ANISOTROPIC_HINGES_INL
#else
#define DDFORCE_ANISOTROPIC_HINGES_INL
#endif

#include "plugins/kernels/anisotropic/hinges.hpp"
#include "plugins/kernels/anisotropic/pair_means-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class Real, class Output>
class HingeSummer {
 public:
  explicit HingeSummer(const Field& field) : means_(field.expansion().material), field_(field) {
    means_.clear(PairMeans<Real, Output>::kCapacity);
  }

  void add(const ddf_pair& pair, const Hinge& hinge) {
    const auto [u, v] = hinge.ends;
    for (const Ray& ray : std::span(hinge.rays).first(hinge.count)) {
      if (samples_.count + std::ssize(ray.rule) > Samples<Real>::kCapacity)
        drain<Output::kIsEven>(field_, samples_, *this);
      for (const auto [rho, weight] : ray.rule) {
        // On a folded pair S cancels in the mean, and rho (1 - rho) of each separation is left in
        // the other two. The potential's kernel counts twice in the mean, and cancels in those.
        const double plain = hinge.is_folded ? 0 : 1;
        const double size = hinge.is_folded ? 1 - rho : rho;
        uses_[samples_.count] = {
            count_,
            {static_cast<Real>(plain), static_cast<Real>(u * (plain - 2 * rho * ray.p)),
             static_cast<Real>(v * (plain - 2 * rho * ray.q))}};
        if (hinge.is_folded && Output::kIsEven) uses_[samples_.count].factors = {2, 0, 0};
        const Vec3 r = rho * ray.end;
        samples_.add(static_cast<Real>(r.x), static_cast<Real>(r.y), static_cast<Real>(r.z),
                     static_cast<Real>(ray.weight * weight * size), samples_.count);
      }
    }
    pairs_[count_++] = pair;
    if (count_ == PairMeans<Real, Output>::kCapacity) finish();
  }

  void finish() {
    drain<Output::kIsEven>(field_, samples_, *this);
    means_.add_field(std::span(pairs_).first(count_));
    means_.clear(std::exchange(count_, 0));
  }

  /// Takes what was looked up.
  HWY_INLINE void operator()(std::span<const int32_t> owners,
                             const Row<Real, Output::kIsEven>* rows) {
    for (const int32_t owner : owners) means_.add(uses_[owner].pair, uses_[owner].factors, *rows++);
  }

 private:
  struct Use {
    Index pair;
    std::array<Real, 3> factors;
  };

  PairMeans<Real, Output> means_;
  Samples<Real> samples_;
  const Field& field_;
  std::array<Use, Samples<Real>::kCapacity> uses_;
  std::array<ddf_pair, PairMeans<Real, Output>::kCapacity> pairs_;
  Index count_ = 0;
};

template <class Real, class Output>
void integrate_hinges(const Field& field, const HingeRules& rules, std::span<const ddf_pair> pairs,
                      std::uint8_t* is_done) {
  HingeSummer<Real, Output> summer(field);
  Hinge hinge;
  for (const ddf_pair& pair : pairs) {
    const bool has_rule = rules.plan(pair, hinge);
    if (has_rule) summer.add(pair, hinge);
    *is_done++ = static_cast<std::uint8_t>(has_rule);
  }
  summer.finish();
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
