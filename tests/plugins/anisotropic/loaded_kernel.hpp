// The plugin behind a minimal host, so that each of its functions can be called on its own.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/math/vec3.hpp"
#include "core/simd/levels.hpp"
#include "ddforce_plugin.h"

namespace ddforce::testing {

using Options = std::map<std::string, std::vector<double>>;
using Tensor = std::array<double, 54>;

/// A source at the origin, and a target.
struct Item {
  Vec3 separation;
  Vec3 line;
  Vec3 burgers;
};

/// Failures are thrown as Error. Tables are shared by all kernels of the process.
class LoadedKernel {
 public:
  LoadedKernel(Options options, double tolerance, int simd = DDF_SIMD_AVX2,
               Index memory_limit = Index{1} << 30);
  LoadedKernel(const LoadedKernel&) = delete;
  LoadedKernel& operator=(const LoadedKernel&) = delete;
  LoadedKernel(LoadedKernel&&) = delete;
  LoadedKernel& operator=(LoadedKernel&&) = delete;
  ~LoadedKernel();

  /// A host with too little memory for any table, so that the kernel sums its series.
  static constexpr Index kNoRoom = 1024;
  static Index tables_built();

  const ddf_kernel_traits& traits() const { return traits_; }
  std::vector<Tensor> tensors(std::span<const Vec3> separations) const;
  std::vector<Stress> point_stress(std::span<const Item> items) const;
  std::vector<Stress> segment_stress(std::span<const Item> items) const;
  std::vector<Stress> sum_points(std::span<const ddf_point> points,
                                 std::span<const Vec3> targets) const;
  Vec3 core_force(Vec3 line, Vec3 burgers) const;

  /// From now on sum_points leaves out the long-range part.
  void split(double cutoff);
  void long_range(const ddf_modes& modes) const;

 private:
  void check(ddf_status status) const;
  std::vector<Stress> stress_by(decltype(ddf_kernel::point_stress) function,
                                std::span<const Item> items) const;

  Options options_;
  std::string failure_;
  ddf_host host_{};
  ddf_kernel_traits traits_{};
  const ddf_kernel* functions_;
  void* self_ = nullptr;
  void* split_ = nullptr;
};

}  // namespace ddforce::testing
