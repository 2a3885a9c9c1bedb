// A series method as the core sees it: plans, keeps its tables, and picks the precision.
#pragma once

#include <variant>

#include "plugins/support/series/tree_passes.hpp"
#include "plugins/support/series/tuner.hpp"

namespace ddforce::series {

template <template <class> class Translator, const Model& MethodModel>
class Method {
 public:
  Method(plugin::Host host, const ddf_kernel_instance& kernel)
      : host_(host), traits_(kernel.traits), tuner_(host, MethodModel, kernel.traits->pair_cost) {}

  void plan(const ddf_problem& problem, ddf_plan& plan) { tuner_.plan(problem, plan); }

  void prepare(const ddf_setup& setup) {
    const ddf_plan& plan = *setup.plan;
    const Basis shape = Basis::from(setup.problem->shape);
    const Key key{shape, plan.order, plan.real_bytes, plan.notes[0], host_->simd, host_->threads};
    const auto offsets = plugin::rows(setup.offsets, 3 * setup.offset_count);
    if (key == key_ && std::ranges::equal(offsets, offsets_)) return;

    key_ = {};
    const std::vector<Shot> shots = planned_shots(setup);
    if (plan.real_bytes == sizeof(float)) {
      passes_ =
          std::make_unique<Passes<float>>(host_, traits_->poisson_ratio, shape, plan.order, shots);
    } else {
      passes_ =
          std::make_unique<Passes<double>>(host_, traits_->poisson_ratio, shape, plan.order, shots);
    }
    offsets_.assign(offsets.begin(), offsets.end());
    key_ = key;
  }

  void points_to_multipoles(const auto&... arguments) {
    std::visit([&](auto& passes) { passes->points_to_multipoles(arguments...); }, passes_);
  }
  void multipoles_to_parents(const auto&... arguments) {
    std::visit([&](auto& passes) { passes->multipoles_to_parents(arguments...); }, passes_);
  }
  void multipoles_to_locals(const auto&... arguments) {
    std::visit([&](auto& passes) { passes->multipoles_to_locals(arguments...); }, passes_);
  }
  void locals_to_children(const auto&... arguments) {
    std::visit([&](auto& passes) { passes->locals_to_children(arguments...); }, passes_);
  }
  /// These methods have Cai's kernel built in, so their field is always the stress.
  void locals_to_stress(std::span<const ddf_leaf> leaves, const Vec3* places, const void* locals,
                        double* field) {
    std::visit(
        [&](auto& passes) {
          passes->locals_to_stress(leaves, places, locals, reinterpret_cast<Stress*>(field));
        },
        passes_);
  }

 private:
  template <class Real>
  using Passes = TreePasses<Real, Translator<Real>>;

  /// All that the passes depend on, besides the offsets.
  struct Key {
    Basis shape;
    Index order = 0;
    Index real_bytes = 0;
    Index error_bound = 0;
    Index simd = 0;
    Index threads = 0;

    bool operator==(const Key&) const = default;
  };

  plugin::Host host_;
  const ddf_kernel_traits* traits_;
  SeriesTuner tuner_;
  Key key_;
  std::vector<std::int32_t> offsets_;
  std::variant<std::unique_ptr<Passes<float>>, std::unique_ptr<Passes<double>>> passes_;
};

}  // namespace ddforce::series
