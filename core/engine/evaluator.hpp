// One evaluation, from segments to a field along targets, in the units of the plugins.
// Evaluator::evaluate is the whole of it, and the place to start reading the core.
//
// An evaluator serves one field and one kind of target. It keeps its plugins, tables and arrays
// from one evaluation to the next.
#pragma once

#include "core/engine/clipping.hpp"
#include "core/engine/distribution.hpp"
#include "core/plan/planner.hpp"

namespace ddforce {

class Evaluator {
 public:
  explicit Evaluator(Services& services) : services_(services) {}

  /// Writes the field's two moments along each of this rank's targets. Collective.
  Survey evaluate(const Request& request, FieldRows& moments);

  /// Of the last evaluation.
  const std::shared_ptr<SegmentKernel>& kernel() const { return planner_->kernel(); }

  /// A large array that is idle between evaluations, for the caller to use until the next one.
  FieldRows& idle_rows() { return sum_.along_targets; }

  /// Forgets its plugins and plans, but holds on to their tables until the next evaluation is done.
  void restart() noexcept;
  /// Forgets everything.
  void reset() noexcept;

 private:
  Survey evaluate_inside(const Request& request, FieldRows& moments);
  Planner& planner_for(const Request& request);
  Plan make_plan(const Request& request, const Survey& survey);
  std::vector<Demand> demands_of(const Job& job);
  Term& term(const TermKind* kind);
  void start_sum(const Batch& batch, Index components);
  bool is_accurate(const Request& request, const Survey& survey, const Plan& plan,
                   const FieldRows& moments);

  Services& services_;
  std::unique_ptr<Planner> planner_;
  std::unique_ptr<Distribution> distribution_;
  std::map<const TermKind*, std::unique_ptr<Term>> terms_;
  ClippedSegments clipped_sources_;
  ClippedSegments clipped_targets_;
  FieldRows along_clipped_;
  CutNetwork pieces_;
  Sum sum_;
  Margins margins_;
  std::vector<TableCache::Table> held_tables_;
};

}  // namespace ddforce
