#include "core/mesh/mesh_sum.hpp"

namespace ddforce {

void MeshSum::prepare(const Job& job) {
  services_.report.time("tables", [&] {
    if (cutoff_ != job.plan.cutoff) {
      split_ = job.kernel.create_split(job.plan.cutoff);
      cutoff_ = job.plan.cutoff;
    }
    const ddf_setup setup{sizeof(setup), &job.problem, &job.plan, 0, nullptr, 0,
                          nullptr,       split_.get()};
    job.method.call(&ddf_method::prepare, &setup);
  });
}

void MeshSum::queue_short_range(const Job& job, const Sources& sources, const Sources& ghosts,
                                const Targets& targets, std::span<EndStress> results,
                                Backlog& backlog) {
  const Backlog::Account account{"near", "point_pairs", job.kernel.traits().split_pair_cost};
  const ShortRangeSum::Split split{job.kernel, split_.get(), cutoff_};
  services_.report.time(account.phase, [&] {
    backlog.add(account, own_pairs_.pairs(job.lattice, split, sources, targets, results));
    backlog.add(account, ghost_pairs_.pairs(job.lattice, split, ghosts, targets, results));
  });
}

FarFieldSize MeshSum::long_range(const Job& job, std::span<const ddf_point> sources,
                                 std::span<const Vec3> targets, std::span<Stress> stress) {
  FarFieldSize far{0, cutoff_};
  services_.report.time("far", [&] {
    services_.team.for_rows(std::ssize(stress), [&](Index i) { stress[i] = {}; });
    double cost = 0;
    job.method.call(&ddf_method::mesh_stress, std::ssize(sources), sources.data(),
                    std::ssize(targets), reinterpret_cast<const double*>(targets.data()),
                    reinterpret_cast<double*>(stress.data()), &cost);
    services_.report.count("work", cost);
    far.squares = services_.team.sum_rows<double>(
        std::ssize(stress), [&](double& squares, Index i) { squares += norm_squared(stress[i]); });
  });
  return far;
}

}  // namespace ddforce
