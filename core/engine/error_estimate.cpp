#include "core/engine/error_estimate.hpp"

#include "core/base/hash.hpp"
#include "core/engine/evaluator.hpp"
#include "core/plan/node_sketch.hpp"

namespace ddforce {
namespace {

/// The error in the force on one end of a segment.
struct Miss {
  std::uint64_t node;
  Vec3 force;
};

/// Sends each end to a rank that its node picks, and sums the squared errors of the nodes.
double sum_of_nodal_squares(Communicator& ranks, Buffer<Miss> misses) {
  const auto owner = [&](const Miss& miss) { return miss.node % ranks.size(); };
  Parcels<Miss> out{std::move(misses), std::vector<Index>(ranks.size())};
  std::ranges::stable_sort(out.rows, {}, owner);
  for (const Miss& miss : out.rows) ++out.counts[owner(miss)];
  std::map<std::uint64_t, Vec3> nodes;
  for (const Miss& miss : ranks.exchange(out).rows) nodes[miss.node] += miss.force;
  double squares = 0;
  for (const auto& [node, force] : nodes) squares += norm_squared(force);
  return ranks.sum(squares);
}

}  // namespace

double estimate_error(Services& services, const Request& forces, const ErrorBudget& budget,
                      std::span<const EndStress> stress, Index samples) {
  const Lattice& lattice = forces.lattice;
  const Census census = Census::take(services, lattice, forces.sources);
  if (census.length == 0 || census.burgers_squared == 0) return 0;
  // A node is in the sample, with all of its segments on all ranks, if its name is small.
  const double fraction = std::min(static_cast<double>(samples) / census.count, 1.0);
  const auto is_sampled = [&](Vec3 x) { return unit_fraction(node_name(lattice, x)) < fraction; };
  std::vector<Index> rows;
  std::vector<Segment> sample;
  for (Index i = 0; i < std::ssize(forces.sources); ++i) {
    if (!is_sampled(forces.sources[i].start) && !is_sampled(forces.sources[i].end())) continue;
    rows.push_back(i);
    sample.push_back(forces.sources[i]);
  }

  const auto tighter = [](double tolerance) { return std::max(tolerance / 100, 1e-13); };
  FieldRows reference;
  Evaluator(services).evaluate(
      {.field = kStressField,
       .lattice = lattice,
       .body = forces.body,
       .box = forces.box,
       .sources = forces.sources,
       .kind = Request::Targets::kSegments,
       .targets = sample,
       .method = "auto",
       .budget = ErrorBudget{tighter(budget.kernel), tighter(budget.quadrature),
                             tighter(budget.far_field)}},
      reference);

  Buffer<Miss> misses;
  for (Index k = 0; k < std::ssize(sample); ++k) {
    const EndStress miss = stress[rows[k]] - reference.as<EndStress>()[k];
    for (const auto& [end, part] :
         {std::pair(sample[k].start, miss.first), {sample[k].end(), miss.second}}) {
      if (is_sampled(end)) misses.push_back({node_name(lattice, end), force_from(part, sample[k])});
    }
  }
  const double error =
      std::sqrt(sum_of_nodal_squares(services.ranks, std::move(misses)) / fraction);
  return error / std::max(nodal_force_norm(services, lattice, forces.sources, stress),
                          census.force_floor(lattice) * std::sqrt(census.count));
}

}  // namespace ddforce
