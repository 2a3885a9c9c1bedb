#include "core/engine/distribution.hpp"

#include "core/parallel/ghosts.hpp"

namespace ddforce {
namespace {

/// A reach that takes in those of all the terms.
Reach widest_reach(std::span<const Demand> demands) {
  Reach widest;
  for (const Demand& demand : demands) {
    const Reach reach = demand.reach.value_or(Reach{});
    widest = {std::max(widest.gap, reach.gap),
              std::max(widest.target_lengths, reach.target_lengths),
              std::max(widest.source_lengths, reach.source_lengths)};
  }
  return widest;
}

}  // namespace

Batch Distribution::distribute(const Job& job, CutNetwork& pieces,
                               std::span<const Demand> demands) {
  const Plan& plan = job.plan;
  Share& share = targets(pieces);
  services_.report.time("exchange", [&] {
    send(plan.root, pieces.sources.all(), equal_numbers(plan.root, pieces.sources.all()), sources_);
    const auto given = pieces.targets().all();
    if (&share != &sources_) send(plan.root, given, equal_numbers(plan.root, given), share);
    if (services_.ranks.size() == 1) return;
    fetch_ghosts(plan.lattice, share.tree, demands);
    if (const std::optional<Partition> better = equal_work(plan, share.tree, demands)) {
      send(plan.root, given, *better, share);
      fetch_ghosts(plan.lattice, share.tree, demands);
    }
  });

  // A tree sorts single points into its cells, so each must lie in the box. Without one, a point
  // stays with its piece, by which it is found.
  services_.report.time("sort", [&] {
    source_points_.clear();
    target_points_.clear();
    if (std::ranges::none_of(demands, &Demand::needs_points)) return;
    const Lattice wrapping = plan.tree ? plan.lattice : Lattice();
    make_source_points(services_.team, sources_.tree.segments(), plan.orders.source, wrapping,
                       source_points_);
    make_target_points(services_.team, share.tree.segments(), plan.orders.target, wrapping,
                       target_points_);
  });
  services_.report.count("pieces", sources_.tree.segments().size());
  services_.report.count("points", sources_.tree.segments().size() * plan.orders.source);
  services_.report.count("ghosts", ghosts_.segments().size());
  return {sources_.tree, ghosts_, share.tree, source_points_, target_points_};
}

void Distribution::collect(const Plan& plan, Sum& sum, CutNetwork& pieces, FieldRows& moments) {
  const Team& team = services_.team;
  services_.report.time("far", [&] {
    const auto& rule = gauss_rule(plan.orders.target);
    team.for_rows(sum.at_points.size() / plan.orders.target, [&](Index i) {
      add_moments(rule, sum.at_points.width(), sum.at_points[i * plan.orders.target],
                  sum.along_targets[i]);
    });
  });
  services_.report.time("exchange", [&] {
    Share& share = targets(pieces);
    share.shuffle.add_back(
        sum.along_targets, [&](Index i) { return share.tree.original_row(i); },
        pieces.targets().start_moments(team, moments));
    pieces.targets().merge(team, moments);
  });
}

Partition Distribution::equal_numbers(const RootCell& root, std::span<const Segment> pieces) const {
  const KeySample keys(services_.ranks, services_.team, std::ssize(pieces),
                       [&](Index i) { return root.key(pieces[i].middle()); });
  return Partition(services_.ranks, {keys.weighted()});
}

// One piece from each of a thousand runs in the tree's order gives the work to a few percent.
std::optional<Partition> Distribution::equal_work(const Plan& plan, const SegmentTree& targets,
                                                  std::span<const Demand> demands) const {
  const Index count = std::ssize(targets.segments());
  const Index runs = std::min<Index>(count, 1024);
  Buffer<KeyedRow> keys(runs);
  std::vector<double> work(runs);
  services_.team.for_each(runs, [&](Index run, int /*thread*/) {
    const Index target = (2 * run + 1) * count / (2 * runs);
    keys[run] = {plan.root.key(targets.segments()[target].middle()), run};
    work[run] = work_of(plan, targets, target, demands) * static_cast<double>(count) /
                static_cast<double>(runs);
  });
  if (!is_unbalanced(services_.ranks, std::accumulate(work.begin(), work.end(), 0.0)))
    return std::nullopt;

  Buffer<KeyedRow> scratch;
  sort_by_key(services_.team, keys, scratch);
  std::vector<double> before{0};
  for (const KeyedRow& key : keys) before.push_back(before.back() + work[key.row]);
  return Partition(services_.ranks, {{keys, before}});
}

double Distribution::work_of(const Plan& plan, const SegmentTree& targets, Index target,
                             std::span<const Demand> demands) const {
  double work = 0;
  for (const Demand& demand : demands) {
    work += demand.target_cost;
    if (!demand.reach) continue;
    for (const SegmentTree* sources : {&sources_.tree, &ghosts_}) {
      sources->for_each_near(
          plan.lattice, targets.segments()[target], *demand.reach,
          [&](Index /*source*/, Vec3 /*shift*/) { work += demand.neighbour_cost; });
    }
  }
  return work;
}

void Distribution::send(const RootCell& root, std::span<const Segment> pieces,
                        const Partition& partition, Share& share) {
  const std::span<const Segment> held = share.shuffle.send(
      partition, pieces, [&](const Segment& piece) { return root.key(piece.middle()); });
  services_.report.time("sort", [&] { share.tree.build(services_.team, held); });
}

void Distribution::fetch_ghosts(const Lattice& lattice, const SegmentTree& targets,
                                std::span<const Demand> demands) {
  const auto selection =
      select_ghosts(services_.ranks, lattice, sources_.tree, targets, widest_reach(demands));
  ghosts_.build(services_.team,
                services_.ranks.exchange(pack_ghosts(selection, sources_.tree.segments())).rows);
}

}  // namespace ddforce
