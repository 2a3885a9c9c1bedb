#include "core/terms/tree/octree.hpp"

namespace ddforce {
namespace {

/// A cell as one rank describes its part to another.
struct Summary {
  Coordinates place;
  std::int32_t level;
  std::int32_t cell;
  std::int32_t is_beside_crowd;
  Index sources;
  Index targets;
  double softening;
};

/// The ranks from first to last hold the keys from the first cell's to the second's.
std::pair<int, int> owners(const Partition& partition, Coordinates low, Coordinates high,
                           int level) {
  return {partition.owner(first_key(low, level)),
          partition.owner(first_key(high, level) + keys_in_cell(level) - 1)};
}

/// Takes from the front of `rest` the rows with keys below `end`.
Rows take_rows(std::span<const KeyedRow> keys, Rows& rest, Key end) {
  const auto within = keys.subspan(rest.first, rest.count);
  const Rows taken{rest.first,
                   std::ranges::lower_bound(within, end, {}, &KeyedRow::key) - within.begin()};
  rest = {rest.first + taken.count, rest.count - taken.count};
  return taken;
}

template <class Visit>
void for_each_near_place(const Cell& cell, const RootCell& root, const CellStencil& stencil,
                         const Visit& visit) {
  for (const Coordinates offset : stencil.near_offsets()) {
    Coordinates place{};
    bool exists = true;
    for (Index axis = 0; axis < 3; ++axis) {
      const std::int32_t period = root.period(axis, cell.level);
      place[axis] =
          (cell.place[axis] + offset[axis]) & (period - 1);  // an open axis keeps all bits
      exists = exists && place[axis] >= 0 && place[axis] < 1 << cell.level;
    }
    if (exists) visit(place);
  }
}

/// Calls visit(rank) at least once for each rank that holds part of a cell near this one.
template <class Visit>
void for_each_near_rank(const Cell& cell, const Partition& partition, const RootCell& root,
                        const CellStencil& stencil, const Visit& visit) {
  const auto visit_owners = [&](Coordinates low, Coordinates high) {
    const auto [first, last] = owners(partition, low, high, cell.level);
    for (int rank = first; rank <= last; ++rank) visit(rank);
  };
  // Above the base level even distant cells may be opened, so all ranks get those.
  if (cell.level < root.base_level()) {
    const std::int32_t last = (1 << cell.level) - 1;
    return visit_owners({0, 0, 0}, {last, last, last});
  }
  for_each_near_place(cell, root, stencil, [&](Coordinates place) { visit_owners(place, place); });
}

}  // namespace

void Octree::build(const Points& points, int min_level, int max_level, const Partition& partition) {
  min_level_ = min_level;
  max_level_ = max_level;
  remote_parts_.clear();
  cells_.assign(1, Cell{});
  cells_[0].sources.count = std::ssize(points.source_keys);
  cells_[0].targets.count = std::ssize(points.target_keys);
  divide(0, points, partition);
}

void Octree::divide(Index at, const Points& points, const Partition& partition) {
  Cell cell = cells_[at];
  cell.all_sources = cell.sources.count;
  cell.all_targets = cell.targets.count;
  // A cell that ranks share may hold more than it seems to here.
  const auto [first_rank, last_rank] = owners(partition, cell.place, cell.place, cell.level);
  if (is_divided(cell) || (first_rank != last_rank && cell.level < max_level_)) {
    Rows sources = cell.sources;
    Rows targets = cell.targets;
    for (int octant = 0; octant < 8; ++octant) {
      Cell child;
      child.place = child_place(cell.place, octant);
      child.level = cell.level + 1;
      const Key end = first_key(child.place, child.level) + keys_in_cell(child.level);
      child.sources = take_rows(points.source_keys, sources, end);
      child.targets = take_rows(points.target_keys, targets, end);
      if (child.sources.count + child.targets.count == 0) continue;
      cell.children[octant] = static_cast<std::int32_t>(cells_.size());
      cells_.push_back(child);
      divide(cell.children[octant], points, partition);
      cell.softening = std::max(cell.softening, cells_[cell.children[octant]].softening);
    }
  } else {
    for (const ddf_point& point : points.sources.subspan(cell.sources.first, cell.sources.count)) {
      cell.softening = std::max(cell.softening, point.softening);
    }
  }
  cells_[at] = cell;
}

void Octree::add_remote_cells(Communicator& ranks, const Partition& partition, const RootCell& root,
                              const CellStencil& stencil) {
  if (ranks.size() == 1) return;
  std::vector<std::vector<Summary>> outgoing(ranks.size());
  const auto describe = [&](Index at, int rank) {
    const Cell& cell = cells_[at];
    if (rank == ranks.rank() || cell.sources.count + cell.targets.count == 0) return;
    outgoing[rank].push_back({cell.place, cell.level, static_cast<std::int32_t>(at),
                              cell.is_beside_crowd ? 1 : 0, cell.sources.count, cell.targets.count,
                              cell.softening});
  };
  for (int rank = 0; rank < ranks.size(); ++rank) describe(0, rank);

  std::vector<Index> last_parent(ranks.size(), -1);
  for (Index at = 0; at < std::ssize(cells_); ++at) {
    if (std::ranges::count(cells_[at].children, Cell::kNone) == 8) continue;
    for_each_near_rank(cells_[at], partition, root, stencil, [&](int rank) {
      if (std::exchange(last_parent[rank], at) == at) return;
      for (const std::int32_t child : cells_[at].children) {
        if (child != Cell::kNone) describe(child, rank);
      }
    });
  }

  Parcels<Summary> out;
  for (const auto& summaries : outgoing) {
    out.rows.insert(out.rows.end(), summaries.begin(), summaries.end());
    out.counts.push_back(std::ssize(summaries));
  }
  const Parcels<Summary> in = ranks.exchange(out);
  const Summary* summary = in.rows.data();
  for (int rank = 0; rank < ranks.size(); ++rank) {
    for (Index k = 0; k < in.counts[rank]; ++k, ++summary) {
      const std::int32_t at = find_or_add(summary->place, summary->level);
      cells_[at].all_sources += summary->sources;
      cells_[at].all_targets += summary->targets;
      cells_[at].softening = std::max(cells_[at].softening, summary->softening);
      cells_[at].is_beside_crowd |= summary->is_beside_crowd != 0;
      if (summary->sources == 0) continue;
      remote_parts_.push_back({at, rank, summary->cell, summary->sources});
    }
  }
}

// A crowd's parent is a crowd and comes first, so the cells beside a crowd exist by its turn.
void Octree::divide_beside_crowds(Communicator& ranks, const Points& points,
                                  const Partition& partition, const RootCell& root,
                                  const CellStencil& stencil) {
  bool changed = false;
  for (Index at = 0, known = std::ssize(cells_); at < known; ++at) {
    if (std::max(cells_[at].all_sources, cells_[at].all_targets) <= kCrowd) continue;
    const Cell crowd = cells_[at];
    if (crowd.level < min_level_ || crowd.level == max_level_) continue;
    for_each_near_place(crowd, root, stencil, [&](Coordinates place) {
      const std::int32_t near = find(place, crowd.level);
      if (near == Cell::kNone) return;
      Cell& cell = cells_[near];
      if (is_divided(cell) || cell.sources.count + cell.targets.count == 0) return;
      changed = cell.is_beside_crowd = true;
      if (std::ranges::count(cell.children, Cell::kNone) == 8) divide(near, points, partition);
    });
  }
  if (ranks.max(changed ? 1 : 0) == 0) return;
  remote_parts_.clear();
  for (Cell& cell : cells_) {
    cell.all_sources = cell.sources.count;
    cell.all_targets = cell.targets.count;
  }
  add_remote_cells(ranks, partition, root, stencil);
}

std::int32_t Octree::find(Coordinates place, int level) const {
  const Key key = interleave(place);
  std::int32_t at = 0;
  for (int below = level - 1; below >= 0 && at != Cell::kNone; --below)
    at = cells_[at].children[key >> (3 * below) & 7];
  return at;
}

std::int32_t Octree::find_or_add(Coordinates place, int level) {
  std::int32_t at = 0;
  for (int below = level - 1; below >= 0; --below) {
    const auto octant = static_cast<int>(interleave(place) >> (3 * below) & 7);
    if (cells_[at].children[octant] == Cell::kNone) {
      Cell child;
      child.place = child_place(cells_[at].place, octant);
      child.level = level - below;
      cells_[at].children[octant] = static_cast<std::int32_t>(cells_.size());
      cells_.push_back(child);
    }
    at = cells_[at].children[octant];
  }
  return at;
}

}  // namespace ddforce
