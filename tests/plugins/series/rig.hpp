// A method and the isotropic kernel, loaded into a host that has no tree and no threads.
#pragma once

#include <dlfcn.h>
#include <doctest/doctest.h>

#include <map>
#include <string>

#include "core/math/vec3.hpp"
#include "ddforce_plugin.h"

namespace ddforce::series::test {

inline const ddf_plugin& load_plugin(const std::string& name) {
  void* library = dlopen((PLUGIN_DIRECTORY "/" + name + ".so").c_str(), RTLD_NOW | RTLD_LOCAL);
  REQUIRE(library != nullptr);
  return *reinterpret_cast<decltype(&ddf_plugin_entry)>(dlsym(library, "ddf_plugin_entry"))();
}

/// Edges of different lengths and no right angle, with volume one.
inline Basis skewed_shape() {
  const Basis edges{{Vec3{1, 0.1, 0}, Vec3{0.45, 1.2, 0.2}, Vec3{-0.4, 0.3, 1.4}}};
  return 1 / std::cbrt(edges.determinant()) * edges;
}

class Rig {
 public:
  explicit Rig(const std::string& name, int simd = DDF_SIMD_BASELINE)
      : method(*load_plugin(name).method), kernel(*load_plugin("isotropic").kernel) {
    connect_host(simd);
    REQUIRE(kernel.create(&host, 1e-12, &kernel_self, &traits_) == DDF_OK);
    instance_ = {&kernel, kernel_self, &traits_};
    REQUIRE(method.create(&host, &instance_, &self) == DDF_OK);
    fill_uniformly(1e5);
    Basis::identity().store(problem.shape);
  }
  Rig(const Rig&) = delete;
  Rig(Rig&&) = delete;
  Rig& operator=(const Rig&) = delete;
  Rig& operator=(Rig&&) = delete;
  ~Rig() {
    method.destroy(self);
    kernel.destroy(kernel_self);
  }

  /// Describes a periodic box with this many points.
  void fill_uniformly(double points) {
    for (Index level = 0; level < std::ssize(crowding_); ++level) {
      crowding_[level] = 1 + points / std::pow(8.0, level);
    }
    problem.sources = problem.targets = static_cast<Index>(points);
    problem.target_kind = DDF_TARGETS_ON_LINES;
    problem.periodic_axes = 3;
    problem.root_size = 1e6;
    problem.levels = std::ssize(crowding_);
    problem.crowding = crowding_.data();
  }

  ddf_status make_plan(double tolerance, Index order = 0) {
    problem.tolerance = tolerance;
    problem.order = order;
    plan = {};
    plan.size = sizeof(plan);
    return method.plan(self, &problem, &plan);
  }

  ddf_method method;
  ddf_kernel kernel;
  void* self = nullptr;
  void* kernel_self = nullptr;
  ddf_host host{};
  ddf_problem problem{};
  ddf_plan plan{};
  std::map<std::string, double> options{{"mu", 1}, {"nu", 0.31}};
  std::string failure;
  bool backwards = false;  ///< runs parallel loops in another order, under other thread numbers

 private:
  static Rig& of(const ddf_host* from) { return *static_cast<Rig*>(from->self); }

  void connect_host(int simd) {
    host.size = sizeof(host);
    host.self = this;
    host.threads = 3;
    host.simd = simd;
    host.memory_limit = Index{1} << 30;
    host.fail = [](const ddf_host* from, ddf_status status, const char* message) {
      of(from).failure = message;
      return status;
    };
    host.option_numbers = [](const ddf_host* from, const char* name, const double** values) {
      if (!of(from).options.contains(name)) return Index{0};
      *values = &of(from).options[name];
      return Index{1};
    };
    host.parallel_for = [](const ddf_host* from, Index count, ddf_task task, void* user) {
      for (Index i = 0; i < count; ++i) {
        const ddf_status status = of(from).backwards
                                      ? task(user, count - 1 - i, static_cast<int>(i % 3))
                                      : task(user, i, 0);
        if (status != DDF_OK) return status;
      }
      return ddf_status{DDF_OK};
    };
  }

  ddf_kernel_traits traits_{};
  ddf_kernel_instance instance_{};
  std::array<double, 10> crowding_{};
};

}  // namespace ddforce::series::test
