#include "core/tree/tree_sum.hpp"

#include <numeric>

#include "core/periodic/distant_images.hpp"

namespace ddforce {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

double smallest_translating_size(const Job& job) {
  return job.method.family() == DDF_FAMILY_TREE ? job.plan.min_size : kInfinity;
}

}  // namespace

TreeSum::TreeSum(Services& services)
    : services_(services),
      sources_(services.team, services.ranks),
      targets_(services.team, services.ranks),
      expansions_(services.team),
      near_field_(services.team) {}

FarFieldSize TreeSum::evaluate(const Job& job, std::span<ddf_point> sources,
                               std::span<Vec3> targets, std::span<Stress> stress) {
  Report& report = services_.report;
  report.time("sort", [&] {
    const Basis shape = Basis::from(job.problem.shape);
    if (!stencil_.is_for(shape, job.plan.min_gap, job.plan.min_distance)) {
      stencil_ = Stencil(shape, job.plan.min_gap, job.plan.min_distance);
    }
    choose_root_offsets(job);
    traverse_in_balance(job, sources, targets);
    count_interactions();
  });
  FarFieldSize far;
  report.time("tables", [&] { far.shortest_range = prepare_tables(job); });

  const Expansions::Inputs in{job.method, job.plan, job.root, tree_};
  stress_.resize(targets_.points().size());
  services_.team.for_rows(std::ssize(stress_), [&](Index i) { stress_[i] = {}; });
  sum_near_and_fetch(job, in);

  // The far field is kept apart for a moment, to be measured.
  report.time("far", [&] {
    far_stress_.resize(stress_.size());
    services_.team.for_rows(std::ssize(stress_), [&](Index i) { far_stress_[i] = {}; });
    expansions_.pass_across_and_down(in, traversal_, targets_.points(), far_stress_);
    far.squares =
        services_.team.sum_rows<double>(std::ssize(stress_), [&](double& squares, Index i) {
          stress_[i] += far_stress_[i];
          squares += norm_squared(far_stress_[i]);
        });
  });
  if (job.root.periodic_axes() > 0) {
    report.time("images", [&] {
      far.squares += add_distant_images(services_, image_table_, job.root, sources_.points(),
                                        targets_.points(), stress_);
    });
  }
  report.time("exchange", [&] { targets_.return_stress(stress_, stress); });
  return far;
}

// The farther the tree reaches among the root's images, the smoother the rest. Its translations
// reach twice as far as its near cells at almost no cost; sums of points do only if they are few.
void TreeSum::choose_root_offsets(const Job& job) {
  double pairs =
      static_cast<double>(job.problem.sources) * static_cast<double>(job.problem.targets);
  for (Index axis = 0; axis < 3; ++axis) pairs = std::ldexp(pairs, job.root.doublings(axis));
  root_offsets_ = stencil_.near_offsets();
  if (job.root.size() >= smallest_translating_size(job) ||
      pairs * job.kernel.traits().pair_cost < 3e5) {
    root_offsets_.insert(root_offsets_.end(), stencil_.far_offsets().begin(),
                         stencil_.far_offsets().end());
  }
  std::erase_if(root_offsets_, [&](Coordinates offset) {
    return std::any_of(offset.begin() + job.root.periodic_axes(), offset.end(),
                       [](std::int32_t step) { return step != 0; });
  });
}

void TreeSum::traverse(const Job& job, const Partition& partition) {
  sources_.distribute(job.root, partition);
  targets_.distribute(job.root, partition);
  const bool forced = job.depth >= 0;
  const int top = std::min(job.root.base_level() + std::max(job.depth, 0), kMaxLevel);
  const int bottom = forced || job.method.family() == DDF_FAMILY_DIRECT ? top : kMaxLevel;
  const Octree::Points points{sources_.keys(), targets_.keys(), sources_.points()};
  tree_.build(points, top, bottom, partition);
  tree_.add_remote_cells(services_.ranks, partition, job.root, stencil_);
  tree_.divide_beside_crowds(services_.ranks, points, partition, job.root, stencil_);
  const double pair_cost = job.kernel.traits().pair_cost;
  traversal_.run(services_.team, tree_,
                 {job.root, stencil_, root_offsets_, smallest_translating_size(job),
                  job.plan.translation_cost / pair_cost, job.plan.cell_cost / pair_cost, forced});
}

std::vector<double> TreeSum::work_before_targets(const Job& job) const {
  // First the steps in cost from one target to the next, then the costs, then their sums.
  std::vector<double> work(targets_.points().size() + 2);
  work[1] = job.plan.point_cost / 2;
  for (const auto& level : traversal_.levels()) {
    for (const std::int32_t cell : level) {
      const auto [first, count] = tree_[cell].targets;
      const auto translations = static_cast<double>(traversal_[cell].translations.size());
      double each = translations == 0
                        ? 0
                        : (translations * job.plan.translation_cost + job.plan.cell_cost) /
                              static_cast<double>(count);
      for (const Neighbour& neighbour : traversal_[cell].direct) {
        each +=
            static_cast<double>(tree_[neighbour.cell].all_sources) * job.kernel.traits().pair_cost;
      }
      work[first + 1] += each;
      work[first + count + 1] -= each;
    }
  }
  work.pop_back();
  for (int pass = 0; pass < 2; ++pass) std::partial_sum(work.begin(), work.end(), work.begin());
  return work;
}

// Only a traversal tells what each target costs. So the first is on equal numbers of points, and is
// redone on equal work if that pays.
void TreeSum::traverse_in_balance(const Job& job, std::span<ddf_point> sources,
                                  std::span<Vec3> targets) {
  constexpr int kMostRounds = 3;
  Communicator& ranks = services_.ranks;
  const KeySample source_keys = sources_.take(job.lattice, job.root, sources);
  const KeySample target_keys = targets_.take(job.lattice, job.root, targets);
  Partition partition(ranks, {source_keys.weighted(), target_keys.weighted()});
  const double source_cost = job.plan.point_cost / 2;
  for (int round = 1;; ++round) {
    traverse(job, partition);
    const std::vector<double> before = work_before_targets(job);
    const double work = before.back() + source_cost * static_cast<double>(sources_.keys().size());
    if (round == kMostRounds || !is_unbalanced(ranks, work)) {
      return services_.report.count("work", work);
    }
    partition = Partition(ranks, {{targets_.keys(), before}, {sources_.keys(), {}, source_cost}});
  }
}

void TreeSum::count_interactions() {
  Index translations = 0;
  Index pairs = 0;
  for (const auto& level : traversal_.levels()) {
    for (const std::int32_t cell : level) {
      translations += std::ssize(traversal_[cell].translations);
      for (const Neighbour& neighbour : traversal_[cell].direct) {
        pairs += tree_[cell].targets.count * tree_[neighbour.cell].all_sources;
      }
    }
  }
  services_.report.count("cells", tree_.cells().size());
  services_.report.count("translations", translations);
  services_.report.count("point_pairs", pairs);
}

double TreeSum::prepare_tables(const Job& job) {
  std::array<double, kMaxLevel + 1> translates{};
  for (Index level = 0; level < std::ssize(traversal_.levels()); ++level) {
    translates[level] =
        static_cast<double>(std::ranges::any_of(traversal_.levels()[level], [&](Index cell) {
          return !traversal_[cell].translations.empty();
        }));
  }
  services_.ranks.reduce(translates, Communicator::Reduction::kMax);
  std::vector<double> sizes;
  int depth = 0;
  for (int level = 0; level <= kMaxLevel; ++level) {
    if (translates[level] == 0) continue;
    sizes.push_back(job.root.cell_size(level));
    depth = std::max(level - job.root.base_level(), 0);
  }
  services_.report.choose("depth", Value::integer(depth));

  if (!sizes.empty()) {
    const auto& offsets = stencil_.far_offsets();
    const ddf_setup setup{sizeof(setup),
                          &job.problem,
                          &job.plan,
                          std::ssize(offsets),
                          reinterpret_cast<const std::int32_t*>(offsets.data()),
                          std::ssize(sizes),
                          sizes.data(),
                          nullptr};
    job.method.call(&ddf_method::prepare, &setup);
  }
  if (job.root.periodic_axes() > 0) {
    image_table_.update(services_,
                        {job.kernel, stencil_.shape(), job.root.size(), job.root.periodic_axes(),
                         root_offsets_, job.problem.tolerance / 4});
  }
  return sizes.empty() ? kInfinity : sizes.back();
}

// What other ranks send is under way while this rank's own near field is summed.
void TreeSum::sum_near_and_fetch(const Job& job, const Expansions::Inputs& in) try {
  Report& report = services_.report;
  Communicator& ranks = services_.ranks;
  std::vector<char> wanted(tree_.cells().size());
  report.time("far", [&] {
    for (const auto& level : traversal_.levels()) {
      for (const std::int32_t cell : level) {
        for (const ddf_translation& translation : traversal_[cell].translations)
          wanted[translation.source] = 1;
      }
    }
    if (ranks.size() > 1) remote_.request(ranks, tree_, traversal_, wanted);
    expansions_.pass_up(in, wanted, sources_.points());
  });
  if (ranks.size() > 1) {
    report.time("exchange", [&] {
      remote_.start_answers(ranks, tree_, sources_.points(), expansions_,
                            job.plan.multipole_reals * job.plan.real_bytes);
    });
  }

  const NearField::Inputs near{job.kernel, job.root, tree_, traversal_, targets_.points()};
  report.time("near", [&] {
    std::vector<Rows> rows_of_cell(tree_.cells().size());
    std::ranges::transform(tree_.cells(), rows_of_cell.begin(), &Cell::sources);
    near_field_.add(near, sources_.points(), rows_of_cell, stress_, [this] { remote_.poll(); });
  });
  if (ranks.size() == 1) return;
  report.time("exchange", [&] { remote_.finish(tree_, expansions_); });
  report.time("near", [&] {
    near_field_.add(near, remote_.points(), remote_.rows_of_cell(), stress_, [] {});
  });
} catch (...) {
  remote_.abandon();
  throw;
}

}  // namespace ddforce
