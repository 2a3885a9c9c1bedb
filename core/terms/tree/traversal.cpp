#include "core/terms/tree/traversal.hpp"

#include "core/model/costs.hpp"

namespace ddforce {
namespace {

/// Sorts pairs of cells of one level into the three lists.
class LevelSorter {
 public:
  LevelSorter(const Octree& tree, const TraversalRules& rules, int level)
      : tree_(tree),
        rules_(rules),
        gap_(rules.stencil.gap() * rules.root.cell_size(level)),
        translates_(rules.root.cell_size(level) >= rules.min_size),
        children_translate_(rules.root.cell_size(level + 1) >= rules.min_size),
        holds_copies_(level < rules.root.base_level()) {}

  void sort(const Cell& target, const Neighbour& neighbour, Interactions& lists) const {
    const Cell& source = tree_[neighbour.cell];
    if (source.all_sources == 0) return;
    const std::int32_t kind = rules_.stencil.classify(neighbour.offset);
    const double pairs =
        static_cast<double>(target.all_targets) * static_cast<double>(source.all_sources);
    // A translation knows nothing of softening, so it must span more than that.
    if (kind >= 0 && translates_ && source.softening <= gap_ &&
        (rules_.forced || holds_copies_ || pairs > rules_.translation_pairs)) {
      lists.translations.push_back({neighbour.cell, kind});
    } else if (holds_copies_ ||
               (kind == CellStencil::kNear && pays_to_open(target, source, pairs))) {
      lists.opened.push_back(neighbour);
    } else {
      lists.direct.push_back(neighbour);
    }
  }

 private:
  /// Whether the average pair of their children is cheaper to translate than to sum.
  bool pays_to_open(const Cell& target, const Cell& source, double pairs) const {
    if (!children_translate_ || !tree_.is_divided(target) || !tree_.is_divided(source))
      return false;
    if (rules_.forced) return true;
    const double child_pairs = costs::kOpeningCells * rules_.translation_pairs +
                               rules_.cell_pairs / costs::kTranslationsOfCell;
    if (pairs < child_pairs || pairs > 64 * child_pairs) return pairs > child_pairs;
    return pairs > child_pairs * children_with(target, &Cell::all_targets) *
                       children_with(source, &Cell::all_sources);
  }

  double children_with(const Cell& cell, Index Cell::*count) const {
    return static_cast<double>(std::ranges::count_if(cell.children, [&](std::int32_t child) {
      return child != Cell::kNone && tree_[child].*count > 0;
    }));
  }

  const Octree& tree_;
  const TraversalRules& rules_;
  double gap_;
  bool translates_;
  bool children_translate_;
  bool holds_copies_;
};

}  // namespace

void Traversal::run(const Team& team, const Octree& tree, const TraversalRules& rules) {
  lists_.resize(std::max(lists_.size(), tree.cells().size()));
  for (Interactions& lists : lists_) {
    lists.translations.clear();
    lists.direct.clear();
    lists.opened.clear();
  }
  levels_.clear();
  if (tree[0].targets.count == 0) return;

  levels_.push_back({0});
  const LevelSorter root_sorter(tree, rules, 0);
  for (const Coordinates offset : rules.root_offsets)
    root_sorter.sort(tree[0], {0, offset}, lists_[0]);

  for (int level = 0;; ++level) {
    std::vector<std::int32_t> children;
    std::vector<std::int32_t> parents;
    for (const std::int32_t parent : levels_[level]) {
      if (lists_[parent].opened.empty()) continue;
      for (const std::int32_t child : tree[parent].children) {
        if (child == Cell::kNone || tree[child].targets.count == 0) continue;
        children.push_back(child);
        parents.push_back(parent);
      }
    }
    if (children.empty()) return;

    const LevelSorter sorter(tree, rules, level + 1);
    const int repeated = repeated_bits(rules.root, level);
    team.for_each(std::ssize(children), [&](Index i, int /*thread*/) {
      const Cell& target = tree[children[i]];
      for (const auto& [cell, offset] : lists_[parents[i]].opened) {
        for (int octant = 0; octant < 8; ++octant) {
          Neighbour neighbour{tree[cell].children[octant & ~repeated], {}};
          if (neighbour.cell == Cell::kNone) continue;
          for (int axis = 0; axis < 3; ++axis) {
            neighbour.offset[axis] =
                2 * offset[axis] + (target.place[axis] & 1) - (octant >> axis & 1);
          }
          sorter.sort(target, neighbour, lists_[children[i]]);
        }
      }
    });
    levels_.push_back(std::move(children));
  }
}

}  // namespace ddforce
