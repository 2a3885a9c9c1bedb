// The term `mesh`: the smooth, long-range part of a split kernel, from all sources and all their
// periodic images. The method does all of it, and shares its grid among the ranks itself.
#include "core/terms/term.hpp"

namespace ddforce {
namespace {

ddf_segments view_of(const SegmentTree& pieces, Index points) {
  return {sizeof(ddf_segments), std::ssize(pieces.segments()),
          reinterpret_cast<const ddf_segment*>(pieces.segments().data()), points};
}

/// The sum over segments of a field's mean square, if it is linear along each.
double sum_of_mean_squares(const Team& team, const FieldRows& moments) {
  const Index components = moments.width() / 2;
  return team.sum_rows<double>(moments.size(), [&](double& squares, Index i) {
    const double* first = moments[i];
    const double* second = first + components;
    double own = 0;
    for (Index s = 0; s < components; ++s)
      own += square(first[s] + second[s]) + 3 * square(second[s] - first[s]);
    squares += own;
  });
}

class LongRange final : public Term {
 public:
  explicit LongRange(Services& services) : services_(services) {}

  std::vector<Demand> demands(const Job& job) const override {
    const auto points = static_cast<double>(job.plan.orders.target);
    return {{.reach = {},
             .target_cost = points * job.plan.far_field.point_cost,
             .needs_points = !takes_segments(job)}};
  }

  void add(const Job& job, const Batch& batch, Sum& sum) override {
    const ddf_plan& far_field = job.plan.far_field;
    services_.report.time("tables", [&] {
      const ddf_problem problem = job.plan.problem.view();
      const ddf_setup setup{
          sizeof(setup), &problem, &far_field, 0,
          nullptr,       0,        nullptr,    job.kernel.split(far_field.cutoff)};
      job.method.call(&ddf_method::prepare, &setup);
    });
    double cost = 0;
    const double seconds =
        services_.report.time("far", [&] { sum.far_squares = run(job, batch, sum, cost); });
    sum.far_range = far_field.cutoff;
    services_.report.count("work", cost);
    services_.report.cost("mesh", cost, seconds, 1);
  }

 private:
  static bool takes_segments(const Job& job) {
    return job.method.plugin().method.mesh_moments != nullptr;
  }

  /// Returns the squares of what it adds, summed over the target points. This term comes first, so
  /// the sum holds nothing else yet.
  double run(const Job& job, const Batch& batch, Sum& sum, double& cost) const {
    if (!takes_segments(job)) {
      job.method.call(&ddf_method::mesh_stress, std::ssize(batch.source_points),
                      batch.source_points.data(), std::ssize(batch.target_points),
                      reinterpret_cast<const double*>(batch.target_points.data()), sum.at_points[0],
                      &cost);
      return sum.at_points.sum_of_squares(services_.team);
    }
    const ddf_segments sources = view_of(batch.sources, job.plan.orders.source);
    const ddf_segments targets = view_of(batch.targets, job.plan.orders.target);
    job.method.call(&ddf_method::mesh_moments, &sources, &targets, sum.along_targets[0], &cost);
    return static_cast<double>(targets.points) *
           sum_of_mean_squares(services_.team, sum.along_targets);
  }

  Services& services_;
};

}  // namespace

const TermKind& mesh_term() {
  static const TermKind kind{.name = "mesh",
                             .families = {DDF_FAMILY_MESH},
                             .fewest_periodic_axes = 3,
                             .runs_method = true,
                             .make = make_term<LongRange>};
  return kind;
}

}  // namespace ddforce
