// A live kernel plugin. What the plugin leaves out is done through its `tensor`.
#pragma once

#include "core/plugins/services.hpp"

namespace ddforce {

/// K at one separation, as [s][w][r].
using Tensor = std::array<double, 54>;

class Kernel {
 public:
  Kernel(Services& services, const Plugin& plugin, double tolerance);

  const Plugin& plugin() const { return plugin_; }
  const ddf_kernel_traits& traits() const { return traits_; }
  const ddf_kernel_instance* instance() const { return &instance_; }
  double tolerance() const { return tolerance_; }
  bool can_split() const;

  void tensor(std::span<const Vec3> separations, std::span<Tensor> tensors) const;
  void point_stress(const ddf_columns& items) const;
  void segment_stress(const ddf_columns& items) const;
  void core_force(std::span<const Vec3> lines, std::span<const Vec3> burgers,
                  std::span<Vec3> forces) const;

  void pack_points(std::span<const ddf_point> points, Buffer<std::byte>& packed) const;
  void sum_points(const void* split, const Buffer<std::byte>& packed,
                  std::span<const Index> sources, std::span<const Vec3> targets,
                  Stress* stress) const;

  /// Must not outlive the kernel.
  std::shared_ptr<void> create_split(double cutoff) const;

 private:
  Services& services_;
  const Plugin& plugin_;
  double tolerance_;
  ddf_kernel_traits traits_{};
  std::unique_ptr<void, void (*)(void*)> self_;
  ddf_kernel_instance instance_{};
};

/// The factor on K within a point's softening radius.
constexpr double softening_factor(double r_squared, double radius) {
  return square(std::min(1.0, r_squared / (radius * radius + 1e-30)));
}

}  // namespace ddforce
