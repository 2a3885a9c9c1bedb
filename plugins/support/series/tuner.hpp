// Chooses the stencil, the orders and the precision that meet a tolerance at the least cost.
#pragma once

#include <vector>

#include "plugins/support/host.hpp"
#include "plugins/support/series/expansion.hpp"

namespace ddforce::series {

/// What the tuner must know of a method.
struct Model {
  double min_tolerance;
  Index max_order;
  double error_factor;  ///< over that of ErrorLaw, for the terms that its translations leave out
  double (*translation_cost)(const Shot& shot);  ///< in single precision
  Index (*table_reals)(const Shot& shot);
  double cell_cost_factor;  ///< of the passes within cells, which grows with the basis's terms
};

class SeriesTuner {
 public:
  SeriesTuner(plugin::Host host, const Model& model, double pair_cost)
      : host_(host), model_(&model), pair_cost_(pair_cost) {}

  void plan(const ddf_problem& problem, ddf_plan& plan);

  /// One stencil, with all that does not depend on the network.
  struct Option {
    ddf_plan plan;
    double near_cells;
    double table_bytes;
  };

 private:
  /// All that the options depend on.
  struct Request {
    Basis shape;
    double tolerance = 0;
    double budget = 0;
    Index order = 0;

    bool operator==(const Request&) const = default;
  };

  void list_options(const ddf_problem& problem);

  plugin::Host host_;
  const Model* model_;
  double pair_cost_;

  Request request_;
  std::vector<Option> options_;
};

/// The translation for each of the setup's offsets, as its plan meant it.
std::vector<Shot> planned_shots(const ddf_setup& setup);

}  // namespace ddforce::series
