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
    double cost = 0;
    job.method.call(&ddf_method::mesh_stress, std::ssize(sources.points), sources.points.data(),
                    std::ssize(targets.points),
                    reinterpret_cast<const double*>(targets.points.data()),
                    reinterpret_cast<double*>(stress.data()), &cost);
    report.count("work", cost);
    far.squares = services_.team.sum_rows<double>(
        std::ssize(stress), [&](double& squares, Index i) { squares += norm_squared(stress[i]); });
  });

  report.time("near", [&] {
    const ShortRangeSum::Split split{job.kernel, split_.get(), cutoff_};
    const Index pairs = short_range_.add(job.lattice, split, sources, targets, stress) +
                        short_range_.add(job.lattice, split, ghosts, targets, stress);
    report.count("point_pairs", pairs);
    report.count("work", static_cast<double>(pairs) * job.kernel.traits().split_pair_cost);
  });
  return far;
}

}  // namespace ddforce
