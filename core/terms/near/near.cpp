#include "core/terms/near/near.hpp"

namespace ddforce {
namespace {

SearchRule rule_for(const Job& job) {
  const Plan& plan = job.plan;
  SearchRule rule{job.kernel.orders().reach(plan.orders.source)};
  // The same on any number of ranks, although only a rank's own pairs are mutual.
  if (plan.by_pairs) {
    rule.close.target_lengths = rule.close.source_lengths =
        std::max(rule.close.target_lengths, rule.close.source_lengths);
  }
  if (!plan.tree) {
    rule.cutoff = plan.far_field.cutoff;
    rule.spread = outermost_point(plan.orders.source);
  }
  return rule;
}

class Near final : public Term {
 public:
  explicit Near(Services& services) : services_(services) {}

  std::vector<Demand> demands(const Job& job) const override {
    const Plan& plan = job.plan;
    const SearchRule rule = rule_for(job);
    const auto point_pairs = static_cast<double>(plan.orders.source * plan.orders.target);
    std::vector<Demand> all{{rule.close, job.kernel.traits().exact_pair_cost / 2}};
    if (!plan.tree) {
      all.push_back({.reach = Reach{rule.cutoff},
                     .neighbour_cost = point_pairs * plan.problem.fields.near_cost,
                     .needs_points = !plan.by_pairs});
    }
    return all;
  }

  void add(const Job& job, const Batch& batch, Sum& sum) override {
    const void* split = job.plan.tree ? nullptr : job.kernel.split(job.plan.far_field.cutoff);
    std::unique_ptr<near::Summer>& summer = job.plan.by_pairs ? by_pairs_ : by_points_;
    if (!summer) summer = (job.plan.by_pairs ? near::sum_by_pairs : near::sum_by_points)(services_);
    Report& report = services_.report;
    const SearchRule rule = rule_for(job);
    near::Counts counts;
    const double seconds = report.time(job.plan.tree ? "close" : "near", [&] {
      for (const SegmentTree* sources : {&batch.sources, &batch.ghosts}) {
        if (sources->leaf_count() > 0)
          counts += summer->add(job, batch, *sources, rule, split, sum);
      }
    });

    const double close_cost = job.kernel.traits().exact_pair_cost / 2;
    const double pair_cost = job.plan.problem.fields.near_cost;
    report.choose("close_reach", Value::real(rule.close(1, 1)));
    report.count("close_pairs", counts.close);
    report.count("point_pairs", counts.points);
    report.count("work", counts.work);
    if (job.plan.tree) return report.cost("close_pair", close_cost, seconds, counts.close);
    // The two kinds are summed together, so they share the time as planned.
    const double pace = counts.work > 0 ? seconds / counts.work : 0;
    report.cost("close_pair", close_cost, pace * close_cost, 1);
    report.cost("pair", pair_cost, pace * pair_cost, 1);
  }

 private:
  Services& services_;
  std::unique_ptr<near::Summer> by_pairs_;
  std::unique_ptr<near::Summer> by_points_;
};

}  // namespace

const TermKind& near_term() {
  static const TermKind kind{.name = "near",
                             .families = {DDF_FAMILY_DIRECT, DDF_FAMILY_TREE, DDF_FAMILY_MESH},
                             .make = make_term<Near>};
  return kind;
}

}  // namespace ddforce
