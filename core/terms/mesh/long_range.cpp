// The term `mesh`: the smooth, long-range part of a split kernel, from all sources and all their
// periodic images. The method does all of it, and shares its grid among the ranks itself.
#include "core/terms/term.hpp"

namespace ddforce {
namespace {

class LongRange final : public Term {
 public:
  explicit LongRange(Services& services) : services_(services) {}

  Demand demand(const Job& job) const override {
    return {
        .reach = {},
        .target_cost = static_cast<double>(job.plan.orders.target) * job.plan.far_field.point_cost};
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
    const double seconds = services_.report.time("far", [&] {
      job.method.call(&ddf_method::mesh_stress, std::ssize(batch.source_points),
                      batch.source_points.data(), std::ssize(batch.target_points),
                      reinterpret_cast<const double*>(batch.target_points.data()), sum.at_points[0],
                      &cost);
      // This term comes first, so the sum holds nothing else yet.
      sum.far_squares = sum.at_points.sum_of_squares(services_.team);
      sum.far_range = far_field.cutoff;
    });
    services_.report.count("work", cost);
    services_.report.cost("mesh", cost, seconds, 1);
  }

 private:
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
