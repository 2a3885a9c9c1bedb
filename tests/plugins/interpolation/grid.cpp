#include "tests/plugins/interpolation/grid.hpp"

namespace ddforce::interpolation::testing {
namespace {

using Cell = std::array<std::int32_t, 3>;

Cell leaf_of(Vec3 position) {
  const auto floor = [](double x) { return static_cast<std::int32_t>(std::floor(x)); };
  return {floor(position.x), floor(position.y), floor(position.z)};
}
Cell parent_of(Cell cell) { return {cell[0] >> 1, cell[1] >> 1, cell[2] >> 1}; }
Cell difference(Cell a, Cell b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
Vec3 corner_of(Cell cell) { return {1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2]}; }

bool distant(const Scene& scene, const ddf_plan& plan, Cell target, Cell source) {
  const Cell offset = difference(target, source);
  return std::max({std::abs(offset[0]), std::abs(offset[1]), std::abs(offset[2])}) > 1 &&
         norm(scene.shape.combine(corner_of(offset))) >=
             plan.min_distance * scene.shape.longest_diagonal();
}

/// The occupied cells of each level from the leaves up, with a leaf record for every point.
struct Side {
  std::vector<std::map<Cell, Index>> slots;
  std::vector<std::vector<ddf_link>> links;
  std::vector<ddf_leaf> leaves;
  std::vector<Vec3> places;
  Index count = 0;

  Side(const std::vector<Vec3>& positions, Index levels) : slots(levels), links(levels) {
    for (const Vec3 position : positions) {
      const Cell cell = leaf_of(position);
      leaves.push_back({slot(0, cell), std::ssize(places), 1});
      places.push_back(2 * (position - corner_of(cell)) - Vec3{1, 1, 1});
    }
    for (Index level = 0; level + 1 < levels; ++level) {
      for (const auto& [cell, child] : slots[level]) {
        const Index octant = (cell[0] & 1) + 2 * (cell[1] & 1) + 4 * (cell[2] & 1);
        links[level].push_back({slot(level + 1, parent_of(cell)), child, octant});
      }
      std::ranges::sort(links[level], {}, &ddf_link::parent);
    }
  }

  Index slot(Index level, Cell cell) {
    if (slots[level].emplace(cell, count).second) ++count;
    return slots[level][cell];
  }
};

/// Numbers the offsets as they turn up.
struct Offsets {
  std::map<Cell, std::int32_t> rows;
  std::vector<Cell> list;

  std::int32_t row(Cell offset) {
    if (!rows.contains(offset)) {
      for (const Cell cell : {offset, difference({}, offset)}) {
        rows[cell] = static_cast<std::int32_t>(list.size());
        list.push_back(cell);
      }
    }
    return rows[offset];
  }
};

struct Lists {
  std::vector<Index> targets;
  std::vector<Index> starts{0};
  std::vector<ddf_translation> translations;
};

Lists list_translations(const Scene& scene, const ddf_plan& plan, const Side& from, const Side& to,
                        Index level, Offsets& offsets) {
  Lists lists;
  for (const auto& [target, local] : to.slots[level]) {
    for (const auto& [source, multipole] : from.slots[level]) {
      const bool done_above =
          level + 1 < scene.levels && distant(scene, plan, parent_of(target), parent_of(source));
      if (done_above || !distant(scene, plan, target, source)) continue;
      lists.translations.push_back(
          {static_cast<std::int32_t>(multipole), offsets.row(difference(target, source))});
    }
    lists.targets.push_back(local);
    lists.starts.push_back(std::ssize(lists.translations));
  }
  return lists;
}

}  // namespace

ddf_problem make_problem(const Scene& scene, double tolerance, Index order) {
  static constexpr std::array kCrowding{32768.0, 4096.0, 512.0, 64.0, 8.0};
  ddf_problem problem{};
  problem.size = sizeof(problem);
  problem.tolerance = tolerance;
  problem.order = order;
  scene.shape.store(problem.shape);
  problem.sources = problem.targets = static_cast<Index>(kCrowding[0]);
  problem.root_size = 8 * scene.leaf_size;
  problem.levels = std::ssize(kCrowding);
  problem.crowding = kCrowding.data();
  return problem;
}

ddf_plan make_plan(const Rig& rig, const ddf_problem& problem) {
  ddf_plan plan{};
  plan.size = sizeof(plan);
  rig.call(&ddf_method::plan, &problem, &plan);
  return plan;
}

std::vector<Stress> expanded_stress(const Rig& rig, const Scene& scene, const ddf_plan& plan) {
  std::vector<Vec3> positions;
  for (const ddf_point& source : scene.sources) positions.push_back(Vec3::from(source.position));
  const Side from(positions, scene.levels);
  const Side to(scene.targets, scene.levels);
  Offsets offsets;
  std::vector<Lists> lists;
  std::vector<double> sizes;
  for (Index level = 0; level < scene.levels; ++level) {
    lists.push_back(list_translations(scene, plan, from, to, level, offsets));
    sizes.push_back(scene.leaf_size * (1 << level));
  }
  const ddf_problem problem = make_problem(scene, 1);
  const ddf_setup setup{
      sizeof(setup),          &problem,     &plan,        std::ssize(offsets.list),
      offsets.list[0].data(), scene.levels, sizes.data(), nullptr};
  rig.call(&ddf_method::prepare, &setup);

  Buffer<std::byte> multipoles(from.count * plan.multipole_reals * plan.real_bytes, std::byte{0});
  Buffer<std::byte> locals(to.count * plan.local_reals * plan.real_bytes, std::byte{0});
  // The leaves of one call must be distinct, so each point has a call of its own.
  for (const ddf_leaf& leaf : from.leaves) {
    rig.call(&ddf_method::points_to_multipoles, 1, &leaf, &from.places[0].x, scene.sources.data(),
             multipoles.data());
  }
  for (const auto& links : from.links) {
    rig.call(&ddf_method::multipoles_to_parents, std::ssize(links), links.data(),
             multipoles.data());
  }
  for (Index level = scene.levels - 1; level >= 0; --level) {
    const auto& links = to.links[level];
    rig.call(&ddf_method::locals_to_children, std::ssize(links), links.data(), locals.data());
    const auto& [targets, starts, translations] = lists[level];
    const ddf_translations batch{sizeof(batch),  sizes[level],  std::ssize(targets),
                                 targets.data(), starts.data(), translations.data()};
    rig.call(&ddf_method::multipoles_to_locals, &batch, multipoles.data(), locals.data());
  }
  std::vector<Stress> stress(scene.targets.size());
  for (const ddf_leaf& leaf : to.leaves) {
    rig.call(&ddf_method::locals_to_stress, 1, &leaf, &to.places[0].x, locals.data(),
             stress[0].voigt.data());
  }
  return stress;
}

std::vector<Stress> summed_stress(const Rig& rig, const Scene& scene, const ddf_plan& plan) {
  std::vector<Stress> stress;
  for (const Vec3 target : scene.targets) {
    Stress& sum = stress.emplace_back();
    for (const ddf_point& source : scene.sources) {
      const Vec3 position = Vec3::from(source.position);
      if (!distant(scene, plan, leaf_of(target), leaf_of(position))) continue;
      const Vec3 separation = scene.leaf_size * scene.shape.combine(target - position);
      std::array<double, 54> tensor{};
      rig.check(rig.kernel.functions->tensor(rig.kernel.self, 1, &separation.x, tensor.data()));
      for (Index c = 0; c < 54; ++c) {
        sum[c / 9] += tensor[c] * source.burgers[c / 3 % 3] * source.line[c % 3];
      }
    }
  }
  return stress;
}

double relative_error(const std::vector<Stress>& values, const std::vector<Stress>& exact) {
  double error = 0;
  double size = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    error += norm_squared(values[i] - exact[i]);
    size += norm_squared(exact[i]);
  }
  return std::sqrt(error / size);
}

}  // namespace ddforce::interpolation::testing
