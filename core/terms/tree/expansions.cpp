#include "core/terms/tree/expansions.hpp"

namespace ddforce {
namespace {

template <class Real>
void add_reals(std::span<std::byte> sum, const std::byte* part) {
  auto* to = reinterpret_cast<Real*>(sum.data());
  const auto* from = reinterpret_cast<const Real*>(part);
  for (std::size_t i = 0; i < sum.size() / sizeof(Real); ++i) to[i] += from[i];
}

}  // namespace

void ExpansionLayout::arrange(const Octree& tree, const RootCell& root,
                              const std::vector<char>& wanted, Rows Cell::*rows) {
  const Index count = std::ssize(tree.cells());
  const auto has_rows = [&](std::int32_t cell) {
    return cell != Cell::kNone && (tree[cell].*rows).count > 0;
  };
  std::vector<char> from_children(count);
  for (Index at = count - 1; at >= 0; --at) {
    from_children[at] =
        static_cast<char>(std::ranges::any_of(tree[at].children, [&](std::int32_t child) {
          return has_rows(child) && (wanted[child] != 0 || from_children[child] != 0 ||
                                     tree[at].level < root.base_level());
        }));
  }

  slots.assign(count, Cell::kNone);
  slot_count = 0;
  leaves.clear();
  leaf_cells.clear();
  for (auto& level : links) level.clear();
  const auto slot_of = [&](Index cell) {
    if (slots[cell] == Cell::kNone) slots[cell] = static_cast<std::int32_t>(slot_count++);
    return slots[cell];
  };
  for (std::int32_t at = 0; at < count; ++at) {
    if (wanted[at] == 0 && slots[at] == Cell::kNone) continue;
    const Cell& cell = tree[at];
    const Index slot = slot_of(at);
    if (from_children[at] != 0) {
      // Sources count in every copy of the box that a cell holds, and targets in the first.
      const int repeated = rows == &Cell::sources ? repeated_bits(root, cell.level) : 0;
      for (int octant = 0; octant < 8; ++octant) {
        const std::int32_t child = cell.children[octant & ~repeated];
        if (has_rows(child)) links[cell.level].push_back({slot, slot_of(child), octant});
      }
    } else if (has_rows(at)) {
      leaves.push_back({slot, (cell.*rows).first, (cell.*rows).count});
      leaf_cells.push_back(at);
    }
  }
}

template <class Position>
void Expansions::place_in_leaves(const Inputs& in, const ExpansionLayout& layout, Index rows,
                                 const Position& position) {
  places_.resize(rows);
  team_.for_each(std::ssize(layout.leaves), [&](Index i, int /*thread*/) {
    const Cell& cell = in.tree[layout.leaf_cells[i]];
    const double scale = std::ldexp(2.0, cell.level);
    const Vec3 centre = 2.0 * to_vec3(cell.place) + Vec3{1, 1, 1};
    const ddf_leaf& leaf = layout.leaves[i];
    for (Index row = leaf.first; row < leaf.first + leaf.count; ++row) {
      places_[row] = scale * in.root.unit_place(position(row)) - centre;
    }
  });
}

void Expansions::clear(Buffer<std::byte>& pool, Index bytes) const {
  pool.clear();
  pool.resize(bytes);
  team_.for_blocks(bytes, 1 << 18, [&](Index first, Index end, int /*thread*/) {
    std::fill_n(&pool[first], end - first, std::byte{0});
  });
}

void Expansions::pass_up(const Inputs& in, const std::vector<char>& wanted,
                         std::span<const ddf_point> sources) {
  seconds_ = {};
  real_bytes_ = in.plan.real_bytes;
  multipole_bytes_ = in.plan.multipole_reals * real_bytes_;
  up_.arrange(in.tree, in.root, wanted, &Cell::sources);
  clear(multipoles_, up_.slot_count * multipole_bytes_);
  if (up_.leaves.empty()) return;
  place_in_leaves(in, up_, std::ssize(sources),
                  [&](Index row) { return Vec3::from(sources[row].position); });
  seconds_.with_points += in.method.call(
      &ddf_method::points_to_multipoles, std::ssize(up_.leaves), up_.leaves.data(),
      reinterpret_cast<const double*>(places_.data()), sources.data(), multipoles_.data());
  for (int level = kMaxLevel - 1; level >= 0; --level) {
    const auto& links = up_.links[level];
    if (links.empty()) continue;
    seconds_.between_levels += in.method.call(&ddf_method::multipoles_to_parents, std::ssize(links),
                                              links.data(), multipoles_.data());
  }
}

std::span<std::byte> Expansions::multipole(Index cell) {
  return std::span(multipoles_).subspan(up_.slots[cell] * multipole_bytes_, multipole_bytes_);
}

void Expansions::add_to_multipole(Index cell, const std::byte* part) {
  (real_bytes_ == 4 ? add_reals<float> : add_reals<double>)(multipole(cell), part);
}

void Expansions::pass_across_and_down(const Inputs& in, const Traversal& traversal,
                                      std::span<const Vec3> targets, FieldRows& field) {
  std::vector<char> wanted(in.tree.cells().size());
  for (Index at = 0; at < std::ssize(wanted); ++at) {
    wanted[at] = static_cast<char>(!traversal[at].translations.empty());
  }
  down_.arrange(in.tree, in.root, wanted, &Cell::targets);
  if (down_.leaves.empty()) return;
  clear(locals_, down_.slot_count * in.plan.local_reals * real_bytes_);

  for (int level = 0; level < std::ssize(traversal.levels()); ++level) {
    translate_level(in, traversal, level);
  }
  for (const auto& links : down_.links) {
    if (links.empty()) continue;
    seconds_.between_levels += in.method.call(&ddf_method::locals_to_children, std::ssize(links),
                                              links.data(), locals_.data());
  }
  place_in_leaves(in, down_, std::ssize(targets), [&](Index row) { return targets[row]; });
  seconds_.with_points +=
      in.method.call(&ddf_method::locals_to_stress, std::ssize(down_.leaves), down_.leaves.data(),
                     reinterpret_cast<const double*>(places_.data()), locals_.data(), field[0]);
}

void Expansions::translate_level(const Inputs& in, const Traversal& traversal, int level) {
  std::vector<Index> cells;
  std::vector<Index> slots;
  std::vector<Index> starts{0};
  for (const std::int32_t cell : traversal.levels()[level]) {
    if (traversal[cell].translations.empty()) continue;
    cells.push_back(cell);
    slots.push_back(down_.slots[cell]);
    starts.push_back(starts.back() + std::ssize(traversal[cell].translations));
  }
  if (cells.empty()) return;
  translations_.resize(starts.back());
  team_.for_each(std::ssize(cells), [&](Index i, int /*thread*/) {
    std::ranges::transform(traversal[cells[i]].translations, &translations_[starts[i]],
                           [&](ddf_translation by_cell) {
                             return ddf_translation{up_.slots[by_cell.source], by_cell.offset};
                           });
  });
  const ddf_translations batch{sizeof(batch),     in.root.cell_size(level),
                               std::ssize(cells), slots.data(),
                               starts.data(),     translations_.data()};
  seconds_.translating +=
      in.method.call(&ddf_method::multipoles_to_locals, &batch, multipoles_.data(), locals_.data());
}

}  // namespace ddforce
