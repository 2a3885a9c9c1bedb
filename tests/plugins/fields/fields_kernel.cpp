// A kernel with fields of its own, which nothing else in ddforce knows of.
//
// Two are linear in the stress of the kernel `isotropic`, which this one calls: the nine components
// of the strain, and the pressure. The third is even and of degree -1: b_w dx_r / R. The fourth is
// only a description, of a kind that no periodic box can sum. The class has no core force, and no
// closed form for segments.
#include <dlfcn.h>

#include <vector>

#include "plugins/support/entry.hpp"

namespace ddforce::tests {
namespace {

constexpr ddf_field kStrain{sizeof(ddf_field), "strain", 9, -1, -2, 0, "The strain, by rows"};
constexpr ddf_field kPressure{sizeof(ddf_field), "pressure", 1, -1, -2, 1, "The pressure"};
constexpr ddf_field kPotential{sizeof(ddf_field), "potential", 9, 1, -1, 0, "b dx / R"};
constexpr ddf_field kSlowAndOdd{sizeof(ddf_field), "slow", 1, -1, -1, 0, "Odd, and falls as 1 / r"};

const ddf_kernel& isotropic() {
  void* library = dlopen(DDFORCE_ISOTROPIC, RTLD_NOW);
  return *reinterpret_cast<const ddf_plugin* (*)()>(dlsym(library, "ddf_plugin_entry"))()->kernel;
}

class Fields {
 public:
  static constexpr std::array kFields{&kStrain, &kPressure, &kPotential, &kSlowAndOdd};
  using Split = std::shared_ptr<void>;

  Fields(plugin::Host host, double tolerance, const ddf_field& field) : field_(field) {
    void* self = nullptr;
    traits_.size = sizeof(traits_);
    plugin::check(inner_.create(host.get(), tolerance, &self, &traits_));
    self_.reset(self, inner_.destroy);
    for (Index c = 0; c < field.components; ++c) weights_.push_back(weights_of(c));
  }

  void describe(ddf_kernel_traits& traits) const {
    traits = traits_;
    traits.isotropic = 0;
    if (&field_ != &kPotential) return;
    traits.packed_bytes = sizeof(ddf_point);
    traits.split_bandwidth = 0;
  }

  void tensor(std::span<const Vec3> separations, double* tensors) const {
    for (const Vec3& r : separations) {
      std::fill_n(tensors, 9 * field_.components, 0.0);
      if (&field_ == &kPotential) {
        for (Index c = 0; c < 9; ++c) tensors[10 * c] = 1 / std::sqrt(norm_squared(r) + 1);
      } else {
        std::array<double, 54> stress{};
        plugin::check(inner_.tensor(self_.get(), 1, &r.x, stress.data()));
        add_field(stress.data(), 9, tensors);
      }
      tensors += 9 * field_.components;
    }
  }

  void pack_points(std::span<const ddf_point> points, void* packed) const {
    if (&field_ == &kPotential) {
      std::ranges::copy(points, static_cast<ddf_point*>(packed));
    } else {
      plugin::check(inner_.pack_points(self_.get(), std::ssize(points), points.data(), packed));
    }
  }

  void sum_points(const void* split, const void* packed, std::span<const Index> sources,
                  std::span<const Vec3> targets, double* field) const {
    if (&field_ == &kPotential)
      return sum_potential(static_cast<const ddf_point*>(packed), sources, targets, field);
    std::vector<double> stress(6 * targets.size());
    plugin::check(inner_.sum_points(
        self_.get(), split == nullptr ? nullptr : static_cast<const Split*>(split)->get(), packed,
        std::ssize(sources), sources.data(), std::ssize(targets), &targets[0].x, stress.data()));
    for (Index i = 0; i < std::ssize(targets); ++i)
      add_field(&stress[6 * i], 1, field + i * field_.components);
  }

  Split create_split(double cutoff) const {
    void* split = nullptr;
    plugin::check(inner_.create_split(self_.get(), cutoff, &split));
    return {split, inner_.destroy_split};
  }

  void long_range(const Split& split, const ddf_modes& modes) const {
    modes.real_bytes == 4 ? long_range_in<float>(split, modes)
                          : long_range_in<double>(split, modes);
  }

 private:
  /// Of the stress's components in one of the field's.
  Stress weights_of(Index c) const {
    const Stress trace{{1, 1, 1, 0, 0, 0}};
    if (&field_ == &kPressure) return -1.0 / 3 * trace;
    Stress own;
    const bool is_normal = c / 3 == c % 3;
    own[field_.components == 6 ? c : is_normal ? c / 3 : 6 - c / 3 - c % 3] = 1;
    if (field_.components == 6) return own;
    const double nu = traits_.poisson_ratio;
    return 0.5 * (own - (is_normal ? nu / (1 + nu) : 0) * trace);
  }

  /// From the stress as [component][width] to the field likewise.
  template <class Real>
  void add_field(const Real* stress, Index width, Real* field) const {
    for (const Stress& weights : weights_) {
      for (Index i = 0; i < 6 * width; ++i)
        field[i % width] += static_cast<Real>(weights[i / width]) * stress[i];
      field += width;
    }
  }

  static void sum_potential(const ddf_point* points, std::span<const Index> sources,
                            std::span<const Vec3> targets, double* field) {
    for (const Vec3 target : targets) {
      for (const Index source : sources) {
        const ddf_point& point = points[source];
        const double squared = norm_squared(target - Vec3::from(point.position));
        const double weight =
            square(std::min(1.0, squared / square(point.softening))) / std::sqrt(squared + 1);
        for (Index c = 0; c < 9; ++c) field[c] += weight * point.burgers[c / 3] * point.line[c % 3];
      }
      field += 9;
    }
  }

  template <class Real>
  void long_range_in(const Split& split, ddf_modes modes) const {
    std::vector<Real> stress(12 * modes.stride);
    auto* field = static_cast<Real*>(std::exchange(modes.stress, stress.data()));
    plugin::check(inner_.long_range(self_.get(), split.get(), &modes));
    std::fill_n(field, 2 * field_.components * modes.stride, Real{0});
    for (const Index part : {0, 1})
      add_field(&stress[part * 6 * modes.stride], modes.stride,
                field + part * field_.components * modes.stride);
  }

  const ddf_field& field_;
  const ddf_kernel& inner_ = isotropic();
  ddf_kernel_traits traits_{};
  std::shared_ptr<void> self_;
  std::vector<Stress> weights_;
};

constexpr ddf_kernel kKernel = plugin::kernel_table<Fields>();
constexpr ddf_plugin kPlugin = plugin::plugin_table("fields", "For tests", kKernel);

}  // namespace
}  // namespace ddforce::tests

const ddf_plugin* ddf_plugin_entry() { return &ddforce::tests::kPlugin; }
