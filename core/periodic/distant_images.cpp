#include "core/periodic/distant_images.hpp"

#include "core/simd/product.hpp"

namespace ddforce {
namespace {

/// Points go to and from the nodes as matrix products, so many at a time. With the nodes as rows
/// (i, j) and columns (k, component), a point has a weight for each row and a factor for each k.
constexpr Index kBatch = 32;
constexpr Index kMostRows = RootGrid::kMaxOrder * RootGrid::kMaxOrder;
constexpr Index kMostColumns = 9 * RootGrid::kMaxOrder;

/// Writes the weights of the rows, `stride` apart, and returns the factors.
RootGrid::Weights find_weights(const RootGrid& grid, Vec3 u, double* weights, Index stride) {
  const RootGrid::Weights x = grid.weights(u.x);
  const RootGrid::Weights y = grid.weights(u.y);
  for (Index i = 0; i < grid.order(); ++i) {
    for (Index j = 0; j < grid.order(); ++j, weights += stride) *weights = x[i] * y[j];
  }
  return grid.weights(u.z);
}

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
std::vector<double> spread_over_box(Services& services, const RootGrid& grid, const RootCell& root,
                                    std::span<const ddf_point> sources) {
  const Index p = grid.order();
  const Multiplier<double> multiply(services.host()->simd);
  const auto add = [&](NodalSources& nodes, Index first, Index count) {
    nodes.values.resize(9 * p * p * p);
    std::array<double, kMostRows * kBatch> weights;
    std::array<double, kBatch * kMostColumns> strengths;
    double* strength = strengths.data();
    for (Index i = 0; i < count; ++i) {
      const ddf_point& point = sources[first + i];
      Vec3 u = root.unit_place(Vec3::from(point.position));
      for (Index axis = 0; axis < 3; ++axis) u[axis] *= 1 << root.doublings(axis);
      const RootGrid::Weights z = find_weights(grid, u, &weights[i], kBatch);
      for (Index k = 0; k < p; ++k) {
        for (const double b : point.burgers) {
          for (const double dl : point.line) *strength++ = z[k] * b * dl;
        }
      }
    }
    multiply({p * p,
              count,
              9 * p,
              {weights.data(), kBatch},
              {strengths.data(), 9 * p},
              {nodes.values.data(), 9 * p},
              true});
  };
  std::vector<double> values =
      services.team.sum_batches<NodalSources, kBatch>(std::ssize(sources), add).values;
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

/// Returns the sum of the squares of what it adds.
double interpolate(Services& services, const RootGrid& grid, const RootCell& root,
                   const std::vector<Stress>& nodes, std::span<const Vec3> targets,
                   std::span<Stress> stress) {
  const Index p = grid.order();
  const Multiplier<double> multiply(services.host()->simd);
  const auto add = [&](double& squares, Index first, Index count) {
    std::array<double, kBatch * kMostRows> weights;
    std::array<RootGrid::Weights, kBatch> z;
    std::array<double, kBatch * kMostColumns> columns;
    for (Index i = 0; i < count; ++i)
      z[i] = find_weights(grid, root.unit_place(targets[first + i]), &weights[i * p * p], 1);
    multiply({count,
              p * p,
              6 * p,
              {weights.data(), p * p},
              {reinterpret_cast<const double*>(nodes.data()), 6 * p},
              {columns.data(), 6 * p}});
    for (Index i = 0; i < count; ++i) {
      Stress part;
      for (Index k = 0; k < p; ++k) part += z[i][k] * Stress::from(&columns[6 * (i * p + k)]);
      stress[first + i] += part;
      squares += norm_squared(part);
    }
  };
  return services.team.sum_batches<double, kBatch>(std::ssize(targets), add);
}

}  // namespace

double add_distant_images(Services& services, const ImageTable& table, const RootCell& root,
                          std::span<const ddf_point> sources, std::span<const Vec3> targets,
                          std::span<Stress> stress) {
  const RootGrid grid(table.order());
  std::vector<double> nodal_sources = spread_over_box(services, grid, root, sources);
  services.ranks.reduce(nodal_sources, Communicator::Reduction::kSum);
  for (Index axis = 0; axis < 3; ++axis) {
    for (int step = 0; step < root.doublings(axis); ++step) double_along(grid, axis, nodal_sources);
  }
  const std::vector<Stress> nodes =
      stress_at_nodes(services, table, table.scale_for(root.size()), nodal_sources);
  return interpolate(services, grid, root, nodes, targets, stress);
}

}  // namespace ddforce
