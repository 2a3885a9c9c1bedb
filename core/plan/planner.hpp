// The second step of an evaluation: from the survey to a plan.
//
// Every method that could serve is asked what it would do and at what cost, and the one that the
// request names, or a selector such as `auto`, settles which is taken. A planner serves one error
// budget, and holds the live kernel and methods for it.
#pragma once

#include "core/periodic/image_table.hpp"
#include "core/plan/steady_problem.hpp"
#include "core/terms/term.hpp"

namespace ddforce {

/// How the request's tolerance is shared out.
ErrorBudget budget_for(Registry& registry, const Request& request, Margins margins);

class Planner {
 public:
  /// Collective, as is `make_plan`.
  Planner(Services& services, const ddf_field& field, const ErrorBudget& budget);

  /// A refusal names the methods that would do.
  Plan make_plan(const Request& request, const Survey& survey);

  const std::shared_ptr<SegmentKernel>& kernel() const { return kernel_; }
  Job job(const Plan& plan) const { return {plan, *kernel_, *methods_.at(plan.method)}; }

 private:
  struct Offer {
    const Method* method;
    ddf_plan plan;
  };

  Plan plan_with(const Request& request, const Survey& survey, Index points, SteadyProblem& steady,
                 bool trees_only);
  const Method& instance(const Plugin& plugin);
  Offer offer_of(const Plugin& plugin, const ddf_problem& problem);
  /// Of all that can do the job; the reasons of the rest are added to `refusals`.
  std::vector<Offer> all_offers(const ddf_problem& problem, std::string& refusals);
  Offer select(const Method& selector, const ddf_problem& problem, bool trees_only);
  Offer choose(const std::string& name, const ddf_problem& problem, bool trees_only);
  /// Adds to `cost` that of any images which the method did not expect to sum.
  TreePlan plan_tree(const Plan& plan, int depth, double& cost);
  void announce(const Plan& plan, double cost);

  Services& services_;
  std::shared_ptr<SegmentKernel> kernel_;  // a frozen network may keep it longer
  std::map<std::string, std::unique_ptr<Method>> methods_;
  SteadyProblem mesh_problem_;
  SteadyProblem tree_problem_;
  CellStencil stencil_;
  NearImages near_images_;
  std::string announced_method_;
  double announced_cost_ = 0;
};

}  // namespace ddforce
