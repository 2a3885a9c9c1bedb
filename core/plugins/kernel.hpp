// A live kernel plugin, for one field and at one accuracy.
//
// A kernel need only give its tensor K. Whatever else it leaves out is done here through K, plainly
// and slowly, so that the rest of the core sees every kernel as complete.
#pragma once

#include <optional>
#include <valarray>

#include "core/field/field.hpp"
#include "core/plugins/services.hpp"

namespace ddforce {

/// K at one separation, or a sum of such, as [component][burgers][line].
using Tensor = std::valarray<double>;

inline double norm(const Tensor& tensor) { return std::sqrt((tensor * tensor).sum()); }

class Kernel {
 public:
  /// `field` is one of the plugin's. Collective.
  Kernel(Services& services, const Plugin& plugin, const ddf_field& field, double tolerance);
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;

  const Plugin& plugin() const { return plugin_; }
  const ddf_kernel_traits& traits() const { return traits_; }
  const ddf_kernel_instance* instance() const { return &instance_; }
  const ddf_field& field() const { return *traits_.field; }
  Index components() const { return field().components; }
  Index tensor_size() const { return 9 * components(); }

  /// K at each separation, a row for each.
  FieldRows tensors(std::span<const Vec3> separations) const;
  /// The sum of weights[i] K(separations[i]).
  Tensor weighted_sum(std::span<const Vec3> separations, std::span<const double> weights) const;
  Tensor tensor(Vec3 separation) const { return weighted_sum({&separation, 1}, std::array{1.0}); }

  /// How fast the distant K changes with direction: r |grad K| / (sqrt(3) |K|), as a root mean
  /// square. It is also the relative change of K for a unit strain. It is about 2 in an isotropic
  /// solid, and larger in a crystal whose field is sharply peaked.
  double sharpness() const;

  // As in ddf_kernel.
  void point_field(const ddf_columns& items) const;
  void segment_field(const ddf_columns& items) const;
  void core_force(std::span<const Vec3> lines, std::span<const Vec3> burgers,
                  std::span<Vec3> forces) const;
  void pack_points(std::span<const ddf_point> points, Buffer<std::byte>& packed) const;
  void sum_points(const void* split, const Buffer<std::byte>& packed,
                  std::span<const Index> sources, std::span<const Vec3> targets,
                  double* values) const;

  /// The field under a uniform stress, both in the host's units.
  std::vector<double> uniform_field(std::vector<double> stress) const;

  /// As in ddf_kernel. Throws if the plugin has none, as there is no stand-in.
  std::vector<double> plane_waves(std::span<const Vec3> directions) const;

  /// Nor is there one for sum_pairs. That of integrate_pairs does none.
  bool sums_pairs() const {
    return plugin_.kernel.sum_pairs != nullptr && traits_.summed_pair_cost[1] > 0;
  }
  void sum_pairs(const void* split, std::array<Index, 2> points,
                 std::span<const ddf_pair> pairs) const;
  void integrate_pairs(std::span<const ddf_pair> pairs, std::uint8_t* is_done) const;

  bool can_split() const;
  /// Its split into a long-range and a short-range part, which lasts until another cutoff is asked
  /// for. Collective.
  const void* split(double cutoff);

 private:
  /// These add the field of one source to `values`, whose components are `stride` apart.
  void add_point(Vec3 separation, Vec3 burgers, Vec3 line, double* values, Index stride) const;
  void add_segment(Vec3 separation, Vec3 burgers, Vec3 line, double* values, Index stride) const;
  void fill_columns(const ddf_columns& items, decltype(&Kernel::add_point) add) const;
  void write_tensors(std::span<const Vec3> separations, double* tensors) const;

  using Handle = std::unique_ptr<void, void (*)(void*)>;

  Services& services_;
  const Plugin& plugin_;
  double tolerance_;
  ddf_kernel_traits traits_{};
  std::string fingerprint_;
  Handle self_;
  ddf_kernel_instance instance_{};
  Handle split_;
  double cutoff_ = 0;
  mutable std::optional<double> sharpness_;
};

}  // namespace ddforce
