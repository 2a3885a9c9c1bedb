#include "core/engine/evaluator.hpp"

#include "core/plan/margins.hpp"

namespace ddforce {

Survey Evaluator::evaluate(const Request& request, FieldRows& moments) {
  if (!request.body.has_faces()) return evaluate_inside(request, moments);
  const bool is_same = request.kind == Request::Targets::kSources;
  ClippedSegments& targets = is_same ? clipped_sources_ : clipped_targets_;
  services_.report.time("sort", [&] {
    clipped_sources_.clip(request.lattice, request.body, request.sources, true);
    if (!is_same) targets.clip(request.lattice, request.body, request.targets, false);
  });
  Request inside = request;
  inside.sources = clipped_sources_.segments();
  inside.targets = targets.segments();
  const Survey survey = evaluate_inside(inside, along_clipped_);
  targets.restore(services_.team, along_clipped_, moments);
  return survey;
}

Survey Evaluator::evaluate_inside(const Request& request, FieldRows& moments) try {
  // After a failure, some ranks may have restarted and others not.
  if (services_.ranks.max(planner_ ? 0 : 1) > 0) restart();
  Survey survey;
  services_.report.time("plan", [&] { survey = Survey::take(services_, request, pieces_); });

  for (bool is_done = false; !is_done;) {
    Planner& planner = planner_for(request);
    moments.assign_zeros(services_.team, std::ssize(request.targets), 2 * request.field.components);
    if (survey.is_empty()) break;

    const Plan plan = make_plan(request, survey);
    const Job job = planner.job(plan);
    const Batch batch = distribution_->distribute(job, pieces_, demands_of(job));
    start_sum(batch, request.field.components);
    for (const TermKind* kind : plan.terms) term(kind).add(job, batch, sum_);
    distribution_->collect(plan, sum_, pieces_, moments);
    is_done = is_accurate(request, survey, plan, moments);
  }
  held_tables_.clear();
  return survey;
} catch (const Error&) {
  restart();  // the ranks may have stopped at different places, with different tables
  throw;
} catch (...) {
  reset();  // memory is short
  throw;
}

// Kernels and methods are made for one accuracy, so a new budget takes a new planner.
Planner& Evaluator::planner_for(const Request& request) {
  const ErrorBudget budget = budget_for(services_.registry, request, margins_);
  if (!planner_ || kernel()->budget() != budget) {
    planner_.reset();
    terms_.clear();
    services_.report.time(
        "tables", [&] { planner_ = std::make_unique<Planner>(services_, request.field, budget); });
  }
  if (!distribution_) distribution_ = std::make_unique<Distribution>(services_);
  services_.report.choose("kernel", Value::word(kernel()->plugin().name));
  services_.report.count("passes", 1);
  return *planner_;
}

Plan Evaluator::make_plan(const Request& request, const Survey& survey) {
  Report& report = services_.report;
  Plan plan;
  try {
    report.time("plan", [&] { plan = planner_->make_plan(request, survey); });
  } catch (const Error& error) {
    if (error.status() != DDF_UNSUPPORTED || margins_.far == 1) throw;
    throw Error(DDF_UNSUPPORTED, "the terms of this sum nearly cancel, so that tol takes ",
                std::exchange(margins_, {}).far, " times the usual accuracy; ", error.what());
  }
  const ddf_plan& far_field = plan.far_field;
  const double core_radius = services_.options.number("core_radius");
  report.choose("method", Value::word(plan.method));
  report.choose("order", Value::integer(static_cast<double>(far_field.order)));
  report.choose("real_bytes", Value::integer(static_cast<double>(far_field.real_bytes)));
  report.choose("gauss_points", Value::integer(static_cast<double>(plan.orders.source)));
  report.choose("grid", Value::reals({far_field.grid, far_field.grid + 3}));
  report.choose("cutoff", Value::real(far_field.cutoff * core_radius));
  report.choose("piece_length", Value::real(survey.longest_piece * core_radius));
  report.choose("predicted_time", Value::real(1e-9 * far_field.total_cost));
  report.choose("predicted_setup", Value::real(1e-9 * far_field.setup_cost));
  return plan;
}

Term& Evaluator::term(const TermKind* kind) {
  std::unique_ptr<Term>& made = terms_[kind];
  if (!made) made = kind->make(services_);
  return *made;
}

std::vector<Demand> Evaluator::demands_of(const Job& job) {
  std::vector<Demand> demands;
  for (const TermKind* kind : job.plan.terms)
    std::ranges::copy(term(kind).demands(job), std::back_inserter(demands));
  return demands;
}

void Evaluator::start_sum(const Batch& batch, Index components) {
  services_.report.time("sort", [&] {
    sum_.at_points.assign_zeros(services_.team, std::ssize(batch.target_points), components);
    sum_.along_targets.assign_zeros(services_.team, std::ssize(batch.targets.segments()),
                                    2 * components);
  });
  sum_.far_squares = 0;
  sum_.image_squares = 0;
  sum_.far_range = std::numeric_limits<double>::infinity();
}

bool Evaluator::is_accurate(const Request& request, const Survey& survey, const Plan& plan,
                            const FieldRows& moments) {
  if (request.budget) return true;
  Margins needed;
  services_.report.time(
      "plan", [&] { needed = measure_margins(services_, request, survey, plan, sum_, moments); });
  if (adjust_margins(margins_, needed)) return true;
  services_.log.write(DDF_LOG_DEBUG, "the terms nearly cancel: evaluating again with margins of ",
                      margins_.near, " near and ", margins_.far, " far");
  return false;
}

void Evaluator::restart() noexcept {
  try {
    if (planner_) held_tables_ = services_.tables.resident();
  } catch (const std::bad_alloc&) {
    held_tables_.clear();
  }
  terms_.clear();
  distribution_.reset();
  planner_.reset();
}

void Evaluator::reset() noexcept {
  restart();
  held_tables_.clear();
  clipped_sources_ = {};
  clipped_targets_ = {};
  along_clipped_ = {};
  pieces_ = {};
  sum_ = {};
  margins_ = {};
}

}  // namespace ddforce
