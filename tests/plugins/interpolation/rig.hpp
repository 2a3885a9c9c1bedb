// A stand-in for the core: a host that records what is asked of it, and plugins loaded into it.
#pragma once

#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/simd/levels.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::interpolation::testing {

using Options = std::map<std::string, std::vector<double>>;

struct Material {
  std::string kernel = "isotropic";
  Options options{{"mu", {1.0}}, {"nu", {0.3}}};
  double tolerance = 1e-9;
};

inline Material copper() { return {"anisotropic", {{"stiffness", {168.4, 121.4, 75.4}}}, 1e-3}; }

/// Seeded numbers in [-1, 1].
class Random {
 public:
  double operator()() { return std::ldexp(engine_(), -31) - 1; }
  Vec3 vector() { return {(*this)(), (*this)(), (*this)()}; }
  ddf_point source(Vec3 position) {
    ddf_point point{};
    position.store(point.position);
    vector().store(point.burgers);
    vector().store(point.line);
    return point;
  }

 private:
  std::mt19937 engine_;
};

/// Tasks run in turn, last first, under as many thread numbers as `host.threads` says.
class Rig {
 public:
  explicit Rig(const Material& material = {}, int simd = widest_simd());
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  /// Makes a new instance of that method.
  void load(const std::string& name);
  /// Throws the plugin's own message.
  void check(ddf_status status) const;
  /// Calls a function of the method.
  template <class Function, class... Arguments>
  void call(Function ddf_method::*function, Arguments... arguments) const {
    check((method_->*function)(instance_.get(), arguments...));
  }

  ddf_host host{};
  ddf_kernel_instance kernel{};
  std::map<std::string, Buffer<std::byte>> tables;

 private:
  static Rig& of(const ddf_host* host) { return *static_cast<Rig*>(host->self); }
  void offer_services();

  Options options_;
  std::string message_;
  ddf_kernel_traits traits_{};
  const ddf_method* method_ = nullptr;
  std::shared_ptr<void> kernel_owner_;
  std::shared_ptr<void> instance_;
};

}  // namespace ddforce::interpolation::testing
