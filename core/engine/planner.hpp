// Finds the method that the options ask for, and its plan.
#pragma once

#include "core/plugins/method.hpp"

namespace ddforce {

class Planner {
 public:
  struct Choice {
    const Method* method;
    ddf_plan plan;
  };

  Planner(Services& services, const Kernel& kernel) : services_(services), kernel_(kernel) {}

  /// With `trees_only`, a selector is offered no others. A
  /// refusal names the methods that would do.
  Choice choose(const std::string& name, const ddf_problem& problem, bool trees_only);

 private:
  const Method& instance(const Plugin& plugin);
  /// Those that can do the job; the reasons of the rest are added to `refusals`.
  std::vector<Choice> candidates(const ddf_problem& problem, std::string& refusals);
  Choice select(const Method& selector, const ddf_problem& problem, bool trees_only);

  Services& services_;
  const Kernel& kernel_;
  std::map<std::string, std::unique_ptr<Method>> methods_;
  std::string last_choice_;
};

}  // namespace ddforce
