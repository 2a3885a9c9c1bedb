#include "core/terms/tree/near_field.hpp"

#include <numeric>

namespace ddforce {

void NearField::add(const Inputs& in, std::span<const ddf_point> sources,
                    std::span<const Rows> rows_of_cell, FieldRows& field,
                    const std::function<void()>& meanwhile) {
  if (sources.empty()) return;
  in.kernel.pack_points(sources, packed_);
  scratch_.resize(team_.size());
  constexpr Index kTargetsAtOnce = 128;
  std::vector<std::pair<Index, Rows>> tasks;
  // A level at a time, since a cell shares its targets with its descendants.
  for (const auto& level : in.traversal.levels()) {
    tasks.clear();
    for (const std::int32_t cell : level) {
      if (in.traversal[cell].direct.empty()) continue;
      const auto [first, count] = in.tree[cell].targets;
      for (Index done = 0; done < count; done += kTargetsAtOnce) {
        tasks.emplace_back(cell, Rows{first + done, std::min(kTargetsAtOnce, count - done)});
      }
    }
    team_.for_each(std::ssize(tasks), [&](Index task, int thread) {
      const auto [cell, targets] = tasks[task];
      add_to_targets(in, cell, targets, rows_of_cell, field[targets.first], scratch_[thread]);
      if (thread == 0) meanwhile();
    });
  }
}

void NearField::add_to_targets(const Inputs& in, Index cell, Rows targets,
                               std::span<const Rows> rows_of_cell, double* field,
                               Scratch& scratch) const {
  // Each source cell with the number of cells by which its image is moved, grouped by that.
  const Cell& target = in.tree[cell];
  auto& images = scratch.images;
  images.clear();
  for (const auto& [source, offset] : in.traversal[cell].direct) {
    if (rows_of_cell[source].count == 0) continue;
    Coordinates shift{};
    for (Index axis = 0; axis < 3; ++axis) {
      shift[axis] = target.place[axis] - offset[axis] - in.tree[source].place[axis];
    }
    images.emplace_back(shift, rows_of_cell[source]);
  }
  std::ranges::sort(images, {},
                    [](const auto& image) { return std::pair(image.first, image.second.first); });

  const Basis edges = std::ldexp(1.0, -target.level) * in.root.edges();
  const auto flush = [&](Coordinates shift) {
    scratch.targets.resize(targets.count);
    std::ranges::transform(in.targets.subspan(targets.first, targets.count),
                           scratch.targets.begin(),
                           [by = edges.combine(to_vec3(shift))](Vec3 x) { return x - by; });
    in.kernel.sum_points(nullptr, packed_, scratch.sources, scratch.targets, field);
    scratch.sources.clear();
  };
  constexpr Index kSourcesAtOnce = 4096;
  scratch.sources.clear();
  for (Index i = 0; i < std::ssize(images); ++i) {
    const auto& [shift, rows] = images[i];
    for (Index done = 0; done < rows.count; done += kSourcesAtOnce) {
      const Index listed = std::ssize(scratch.sources);
      scratch.sources.resize(listed + std::min(kSourcesAtOnce, rows.count - done));
      std::iota(scratch.sources.begin() + listed, scratch.sources.end(), rows.first + done);
      if (std::ssize(scratch.sources) >= kSourcesAtOnce) flush(shift);
    }
    if (i + 1 == std::ssize(images) || images[i + 1].first != shift) flush(shift);
  }
}

}  // namespace ddforce
