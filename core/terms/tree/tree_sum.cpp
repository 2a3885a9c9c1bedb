// The term `tree`: the sum over Gauss points by a fast multipole method, on all ranks.
//
// The points are sorted into an adaptive octree. Its traversal decides for each pair of cells
// whether they exchange expansions, which is the method's part, or are summed point by point. In a
// periodic box the tree also sums the images of its root that the plan lists.
#include <numeric>

#include "core/terms/term.hpp"
#include "core/terms/tree/near_field.hpp"
#include "core/terms/tree/remote_sources.hpp"
#include "core/terms/tree/sorted_points.hpp"

namespace ddforce {
namespace {

class TreeSum final : public Term {
 public:
  explicit TreeSum(Services& services)
      : services_(services),
        sources_(services.team, services.ranks),
        targets_(services.team, services.ranks),
        expansions_(services.team),
        near_field_(services.team) {}

  void add(const Job& job, const Batch& batch, Sum& sum) override;

 private:
  void traverse(const Job& job, const Partition& partition);
  /// The cost of each target, summed from the first.
  std::vector<double> work_before_targets(const Job& job) const;
  void traverse_in_balance(const Job& job, const Batch& batch);
  void report_work(const Job& job, double near_seconds);
  /// Returns the size of the smallest cell that translates, or infinity.
  double prepare_tables(const Job& job);
  /// Returns the seconds of the pairs.
  double sum_near_and_fetch(const Job& job, const Expansions::Inputs& in);

  Services& services_;
  SortedPoints<ddf_point> sources_;
  SortedPoints<Vec3> targets_;
  Octree tree_;
  Traversal traversal_;
  Expansions expansions_;
  NearField near_field_;
  RemoteSources remote_;
  FieldRows near_;
  FieldRows far_;  // kept apart, to be measured
};

void TreeSum::add(const Job& job, const Batch& batch, Sum& sum) {
  Report& report = services_.report;
  const Team& team = services_.team;
  report.time("sort", [&] { traverse_in_balance(job, batch); });
  report.time("tables", [&] { sum.far_range = prepare_tables(job); });

  const Expansions::Inputs in{job.method, job.plan.far_field, job.plan.root, tree_};
  near_.assign_zeros(team, std::ssize(targets_.points()), job.kernel.components());
  const double near_seconds = sum_near_and_fetch(job, in);
  report.time("far", [&] {
    far_.assign_zeros(team, near_.size(), near_.width());
    expansions_.pass_across_and_down(in, traversal_, targets_.points(), far_);
    sum.far_squares += far_.sum_of_squares(team);
    team.for_rows(std::ssize(near_.values()),
                  [&](Index i) { near_.values()[i] += far_.values()[i]; });
  });
  report.time("exchange", [&] { targets_.add_back(near_, sum.at_points); });
  report_work(job, near_seconds);
}

void TreeSum::traverse(const Job& job, const Partition& partition) {
  const RootCell& root = job.plan.root;
  const ddf_plan& far_field = job.plan.far_field;
  const auto& [stencil, root_offsets, depth] = *job.plan.tree;
  sources_.distribute(root, partition);
  targets_.distribute(root, partition);
  const bool forced = depth >= 0;
  const int top = std::min(root.base_level() + std::max(depth, 0), kMaxLevel);
  const int bottom = forced || std::isinf(far_field.min_size) ? top : kMaxLevel;
  const Octree::Points points{sources_.keys(), targets_.keys(), sources_.points()};
  tree_.build(points, top, bottom, partition);
  tree_.add_remote_cells(services_.ranks, partition, root, stencil);
  tree_.divide_beside_crowds(services_.ranks, points, partition, root, stencil);
  const double pair_cost = job.kernel.traits().pair_cost;
  traversal_.run(services_.team, tree_,
                 {root, stencil, root_offsets, far_field.min_size,
                  far_field.translation_cost / pair_cost, far_field.cell_cost / pair_cost, forced});
}

std::vector<double> TreeSum::work_before_targets(const Job& job) const {
  // First the steps in cost from one target to the next, then the costs, then their sums.
  std::vector<double> work(targets_.points().size() + 2);
  work[1] = job.plan.far_field.point_cost / 2;
  for (const auto& level : traversal_.levels()) {
    for (const std::int32_t cell : level) {
      const auto [first, count] = tree_[cell].targets;
      const auto translations = static_cast<double>(traversal_[cell].translations.size());
      double each = translations == 0 ? 0
                                      : (translations * job.plan.far_field.translation_cost +
                                         job.plan.far_field.cell_cost) /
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
void TreeSum::traverse_in_balance(const Job& job, const Batch& batch) {
  constexpr int kMostRounds = 3;
  Communicator& ranks = services_.ranks;
  const KeySample source_keys = sources_.take(job.plan.root, batch.source_points);
  const KeySample target_keys = targets_.take(job.plan.root, batch.target_points);
  Partition partition(ranks, {source_keys.weighted(), target_keys.weighted()});
  const double source_cost = job.plan.far_field.point_cost / 2;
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

void TreeSum::report_work(const Job& job, double near_seconds) {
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
  Report& report = services_.report;
  report.count("cells", tree_.cells().size());
  report.count("expansions", expansions_.count());
  report.count("translations", translations);
  report.count("point_pairs", pairs);
  const ddf_plan& planned = job.plan.far_field;
  const Expansions::Seconds& seconds = expansions_.seconds();
  report.cost("pair", job.kernel.traits().pair_cost, near_seconds, pairs);
  report.cost("point", planned.point_cost, seconds.with_points,
              (std::ssize(sources_.points()) + near_.size()) / 2);
  report.cost("cell", planned.cell_cost, seconds.between_levels, expansions_.count());
  report.cost("translation", planned.translation_cost, seconds.translating, translations);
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
    sizes.push_back(job.plan.root.cell_size(level));
    depth = std::max(level - job.plan.root.base_level(), 0);
  }
  services_.report.choose("depth", Value::integer(depth));

  if (sizes.empty()) return std::numeric_limits<double>::infinity();
  const auto& offsets = job.plan.tree->stencil.far_offsets();
  const ddf_problem problem = job.plan.problem.view();
  const ddf_setup setup{sizeof(setup),
                        &problem,
                        &job.plan.far_field,
                        std::ssize(offsets),
                        reinterpret_cast<const std::int32_t*>(offsets.data()),
                        std::ssize(sizes),
                        sizes.data(),
                        nullptr};
  job.method.call(&ddf_method::prepare, &setup);
  return sizes.back();
}

// What other ranks send is under way while this rank's own near field is summed.
double TreeSum::sum_near_and_fetch(const Job& job, const Expansions::Inputs& in) try {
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
                            job.plan.far_field.multipole_reals * job.plan.far_field.real_bytes);
    });
  }

  const NearField::Inputs near{job.kernel, job.plan.root, tree_, traversal_, targets_.points()};
  const double seconds = report.time("near", [&] {
    std::vector<Rows> rows_of_cell(tree_.cells().size());
    std::ranges::transform(tree_.cells(), rows_of_cell.begin(), &Cell::sources);
    near_field_.add(near, sources_.points(), rows_of_cell, near_, [this] { remote_.poll(); });
  });
  if (ranks.size() == 1) return seconds;
  report.time("exchange", [&] { remote_.finish(tree_, expansions_); });
  return seconds + report.time("near", [&] {
    near_field_.add(near, remote_.points(), remote_.rows_of_cell(), near_, [] {});
  });
} catch (...) {
  remote_.abandon();
  throw;
}

}  // namespace

const TermKind& tree_term() {
  static const TermKind kind{.name = "tree",
                             .families = {DDF_FAMILY_DIRECT, DDF_FAMILY_TREE},
                             .runs_method = true,
                             .make = make_term<TreeSum>};
  return kind;
}

}  // namespace ddforce
