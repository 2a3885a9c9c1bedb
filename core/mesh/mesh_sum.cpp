#include "core/mesh/mesh_sum.hpp"

namespace ddforce {

FarFieldSize MeshSum::evaluate(const Job& job, const Sources& sources, const Sources& ghosts,
                               const Targets& targets, std::span<Stress> stress) {
  Report& report = services_.report;
  report.time("tables", [&] {
    if (cutoff_ != job.plan.cutoff) {
      split_ = job.kernel.create_split(job.plan.cutoff);
      cutoff_ = job.plan.cutoff;
    }
    const ddf_setup setup{sizeof(setup), &job.problem, &job.plan, 0, nullptr, 0,
                          nullptr,       split_.get()};
    job.method.call(&ddf_method::prepare, &setup);
  });

  FarFieldSize far{0, cutoff_};
  report.time("far", [&] {
    services_.team.for_rows(std::ssize(stress), [&](Index i) { stress[i] = {}; });
    job.method.call(&ddf_method::mesh_stress, std::ssize(sources.points), sources.points.data(),
                    std::ssize(targets.points),
                    reinterpret_cast<const double*>(targets.points.data()),
                    reinterpret_cast<double*>(stress.data()));
    far.squares = services_.team.sum_rows<double>(
        std::ssize(stress), [&](double& squares, Index i) { squares += norm_squared(stress[i]); });
  });

  report.time("near", [&] {
    const ShortRangeSum::Split split{job.kernel, split_.get(), cutoff_};
    const Index pairs = short_range_.add(job.lattice, split, sources, targets, stress) +
                        short_range_.add(job.lattice, split, ghosts, targets, stress);
    report.count("point_pairs", pairs);
    report.count("work", static_cast<double>(pairs) * job.kernel.traits().split_pair_cost +
                             job.plan.point_cost * static_cast<double>(stress.size()) +
                             job.plan.cell_cost / services_.ranks.size() *
                                 static_cast<double>(job.plan.grid[0] * job.plan.grid[1] *
                                                     job.plan.grid[2]));
  });
  return far;
}

}  // namespace ddforce
