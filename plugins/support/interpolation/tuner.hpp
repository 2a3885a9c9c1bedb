// Chooses the order, the separation and the precision that meet a tolerance at the least cost.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "plugins/support/interpolation/error_probe.hpp"

namespace ddforce::interpolation {

/// What the passes are made for. It travels from plan to prepare in the ddf_plan.
struct Setting {
  Index order = 0;
  Index real_bytes = 0;
  Index accuracy_bits = 0;

  static Setting of(const ddf_plan& plan) { return {plan.order, plan.real_bytes, plan.notes[0]}; }
  bool operator==(const Setting&) const = default;

  /// The relative error aimed at: a power of two, so that like tolerances share their tables.
  double accuracy() const { return std::ldexp(1.0, -static_cast<int>(accuracy_bits)); }
};

/// How many offsets one gives by symmetry, at most: in the table, and while it is built.
struct Multiplicity {
  double stored = 2;
  double built = 2;
};

/// A setting and a stencil that a method is asked to put a price on.
struct Candidate {
  Setting setting;
  double offsets;       ///< about how many the stencil has
  double needed_order;  ///< the order, not rounded up, at which interpolation has that accuracy
  double inputs;
  double functions;
  double sample_cost;  ///< of the kernel's tensor at one separation
  Multiplicity multiplicity;
};

struct Estimate {
  double translation_cost;
  double transform_cost;  ///< of getting one cell into and out of the translations
  double table_bytes;
  double build_cost;
  double build_bytes = 0;  ///< needed beside the table while it is built

  double peak_bytes() const { return table_bytes + build_bytes; }
};

/// What tells the two methods apart before anything is built.
struct Scheme {
  const char* name;
  double min_tolerance;
  AxisBasis (*basis)(Index order);
  Estimate (*estimate)(const Candidate& candidate);
  /// Null for a method that uses no symmetry but the kernel's oddness.
  Multiplicity (*multiplicity)(const FarKernel& kernel, const Basis& shape) = nullptr;
  bool takes_order = false;  ///< as in ddf_plan
};

class InterpolationTuner {
 public:
  InterpolationTuner(plugin::Host host, const FarKernel& kernel, const Scheme& scheme);

  void plan(const ddf_problem& problem, ddf_plan& plan);

 private:
  struct Order {
    double error_factor;  ///< the relative error, over the stencil's coefficient
    double noise_factor;  ///< the relative error from rounding, over the machine epsilon
  };
  struct Choice {
    Setting setting;
    Index separation;
    double near_cells;
    Estimate estimate;
  };

  void follow(const Basis& shape);
  const ProbedSeparations& probes_for(const Basis& shape);
  double error(const ProbedSeparation& probed, Index order) const;
  double needed_order(const ProbedSeparation& probed, double accuracy) const;
  Choice choice(const ProbedSeparations& probes, Index separation, Index order, double accuracy,
                double tolerance) const;
  Choice for_order(const ddf_problem& problem, const ProbedSeparations& probes) const;
  Choice for_tolerance(const ddf_problem& problem, const ProbedSeparations& probes) const;
  void describe(const ddf_problem& problem, const Choice& choice, ddf_plan& plan) const;

  plugin::Host host_;
  const FarKernel* kernel_;
  Scheme scheme_;
  std::array<Order, kMaxOrder + 1> orders_{};
  std::map<std::array<double, 9>, ProbedSeparations> probed_;
  Basis shape_;
  Multiplicity multiplicity_;
  double shape_age_ = 0;   // in evaluations
  double table_life_ = 0;  // likewise
};

}  // namespace ddforce::interpolation
