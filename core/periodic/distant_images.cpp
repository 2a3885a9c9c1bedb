#include "core/periodic/distant_images.hpp"

namespace ddforce {
namespace {

/// Nine components of the Nye tensor at each node of the grid, in row-major order.
struct NodalSources {
  std::vector<double> values;

  NodalSources& operator+=(const NodalSources& other) {
    values.resize(std::max(values.size(), other.values.size()));
    for (std::size_t i = 0; i < other.values.size(); ++i) values[i] += other.values[i];
    return *this;
  }
};

/// The sources on a grid over the box alone, which may be a small part of the root.
std::vector<double> spread_over_box(const Team& team, const RootGrid& grid, const RootCell& root,
                                    std::span<const ddf_point> sources) {
  const Index p = grid.order();
  const auto add = [&](NodalSources& nodes, Index row) {
    nodes.values.resize(9 * p * p * p);
    const ddf_point& point = sources[row];
    const Vec3 u = root.unit_place(Vec3::from(point.position));
    const auto weights = [&](Index axis) {
      return grid.weights(u[axis] * (1 << root.doublings(axis)));
    };
    const auto [x, y, z] = std::array{weights(0), weights(1), weights(2)};
    std::array<double, 9 * RootGrid::kMaxOrder> column;
    for (Index k = 0; k < p; ++k) {
      for (Index c = 0; c < 9; ++c)
        column[9 * k + c] = z[k] * point.burgers[c / 3] * point.line[c % 3];
    }
    double* node = nodes.values.data();
    for (Index i = 0; i < p; ++i) {
      for (Index j = 0; j < p; ++j, node += 9 * p) {
        const double weight = x[i] * y[j];
        for (Index c = 0; c < 9 * p; ++c) node[c] += weight * column[c];
      }
    }
  };
  std::vector<double> values = team.sum_rows<NodalSources>(std::ssize(sources), add).values;
  values.resize(9 * p * p * p);
  return values;
}

/// Turns sources on a cell into two copies of them, side by side in a cell twice as long.
void double_along(const RootGrid& grid, Index axis, std::vector<double>& values) {
  const Index p = grid.order();
  const Index stride = axis == 0 ? 9 * p * p : axis == 1 ? 9 * p : 9;
  std::vector<double> doubled(values.size());
  for (Index from = 0; from < p; ++from) {
    const auto lower = grid.weights(grid.node(from) / 2);
    const auto upper = grid.weights(grid.node(from) / 2 + 0.5);
    for (Index i = 0; i < std::ssize(values); ++i) {
      const Index to = i / stride % p;
      doubled[i] += (lower[to] + upper[to]) * values[i + (from - to) * stride];
    }
  }
  values = std::move(doubled);
}

/// The ranks take the nodes in turn. Collective.
std::vector<Stress> stress_at_nodes(Services& services, const ImageTable& table, double scale,
                                    const std::vector<double>& sources) {
  const Index p = table.order();
  const Index side = 2 * p - 1;
  const auto place = [&](Index node) {
    return (node / p / p * side + node / p % p) * side + node % p;
  };
  std::vector<Index> places(p * p * p);
  for (Index node = 0; node < std::ssize(places); ++node) places[node] = place(node);
  std::vector<Stress> stress(places.size());
  services.team.for_each(std::ssize(places), [&](Index target, int /*thread*/) {
    if (target % services.ranks.size() != services.ranks.rank()) return;
    const Tensor* row = &table.tensors()[places.back() + places[target]];
    Tensor sums{};
    for (Index source = 0; source < std::ssize(places); ++source) {
      const Tensor& tensor = *(row - places[source]);
      for (Index s = 0; s < 6; ++s) {
        for (Index c = 0; c < 9; ++c)
          sums[9 * s + c] += tensor[9 * s + c] * sources[9 * source + c];
      }
    }
    for (Index c = 0; c < 54; ++c) stress[target][c / 9] += scale * sums[c];
  });
  services.ranks.reduce({reinterpret_cast<double*>(stress.data()), 6 * stress.size()},
                        Communicator::Reduction::kSum);
  return stress;
}

Stress interpolate(const RootGrid& grid, const std::vector<Stress>& nodes, Vec3 u) {
  const auto [x, y, z] = std::array{grid.weights(u.x), grid.weights(u.y), grid.weights(u.z)};
  const Stress* node = nodes.data();
  Stress sum;
  for (Index i = 0; i < grid.order(); ++i) {
    for (Index j = 0; j < grid.order(); ++j) {
      Stress column;
      for (Index k = 0; k < grid.order(); ++k) column += z[k] * *node++;
      sum += x[i] * y[j] * column;
    }
  }
  return sum;
}

}  // namespace

double add_distant_images(Services& services, const ImageTable& table, const RootCell& root,
                          std::span<const ddf_point> sources, std::span<const Vec3> targets,
                          std::span<Stress> stress) {
  const RootGrid grid(table.order());
  std::vector<double> nodal_sources = spread_over_box(services.team, grid, root, sources);
  services.ranks.reduce(nodal_sources, Communicator::Reduction::kSum);
  for (Index axis = 0; axis < 3; ++axis) {
    for (int step = 0; step < root.doublings(axis); ++step) double_along(grid, axis, nodal_sources);
  }
  const std::vector<Stress> nodes =
      stress_at_nodes(services, table, table.scale_for(root.size()), nodal_sources);
  return services.team.sum_rows<double>(std::ssize(targets), [&](double& squares, Index i) {
    const Stress part = interpolate(grid, nodes, root.unit_place(targets[i]));
    stress[i] += part;
    squares += norm_squared(part);
  });
}

}  // namespace ddforce
