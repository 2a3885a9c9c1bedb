// The term `images`: the periodic images that the tree does not reach. With it, every tree method
// works in every periodic box.
//
// The sources are spread on a grid over the root, the table of periodic/image_table.hpp takes them
// to the field at the same nodes, and that is interpolated at the targets.
#include "core/periodic/image_table.hpp"
#include "core/simd/product.hpp"
#include "core/terms/term.hpp"

namespace ddforce {
namespace {

/// Points go to and from the nodes as matrix products, so many at a time. With the nodes as rows
/// (i, j) and columns (k, component), a point has a weight for each row and a factor for each k.
constexpr Index kBatch = 32;
constexpr Index kMostRows = RootGrid::kMaxOrder * RootGrid::kMaxOrder;
constexpr Index kMostColumns = std::max<Index>(9, DDF_MAX_COMPONENTS) * RootGrid::kMaxOrder;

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
FieldRows field_at_nodes(Services& services, const ImageTable& table, Index components,
                         double scale, const std::vector<double>& sources) {
  const Index p = table.order();
  const Index side = 2 * p - 1;
  std::vector<Index> places(p * p * p);  // in the table, of each node's difference from the first
  for (Index node = 0; node < std::ssize(places); ++node)
    places[node] = 9 * components * ((node / p / p * side + node / p % p) * side + node % p);
  FieldRows field;
  field.assign_zeros(services.team, std::ssize(places), components);
  services.team.for_each(std::ssize(places), [&](Index target, int /*thread*/) {
    if (target % services.ranks.size() != services.ranks.rank()) return;
    const double* row = table.tensors() + places.back() + places[target];
    with_components(components, [&](auto count) {
      std::array<double, std::size_t{9} * DDF_MAX_COMPONENTS> sums{};
      for (Index source = 0; source < std::ssize(places); ++source) {
        const double* tensor = row - places[source];
        for (Index s = 0; s < count; ++s) {
          for (Index c = 0; c < 9; ++c)
            sums[9 * s + c] += tensor[9 * s + c] * sources[9 * source + c];
        }
      }
      for (Index c = 0; c < 9 * count; ++c) field[target][c / 9] += scale * sums[c];
    });
  });
  services.ranks.reduce(field.values(), Communicator::Reduction::kSum);
  return field;
}

/// Returns the sum of the squares of what it adds.
double interpolate(Services& services, const RootGrid& grid, const RootCell& root,
                   const FieldRows& nodes, std::span<const Vec3> targets, FieldRows& field) {
  const Index p = grid.order();
  const Index width = field.width();
  const Multiplier<double> multiply(services.host()->simd);
  const auto add = [&](double& squares, Index first, Index count) {
    std::array<double, kBatch * kMostRows> weights;
    std::array<RootGrid::Weights, kBatch> z;
    std::array<double, kBatch * kMostColumns> columns;
    for (Index i = 0; i < count; ++i)
      z[i] = find_weights(grid, root.unit_place(targets[first + i]), &weights[i * p * p], 1);
    multiply({count,
              p * p,
              width * p,
              {weights.data(), p * p},
              {nodes[0], width * p},
              {columns.data(), width * p}});
    for (Index i = 0; i < count; ++i) {
      for (Index s = 0; s < width; ++s) {
        double value = 0;
        for (Index k = 0; k < p; ++k) value += z[i][k] * columns[width * (i * p + k) + s];
        field[first + i][s] += value;
        squares += square(value);
      }
    }
  };
  return services.team.sum_batches<double, kBatch>(std::ssize(targets), add);
}

class Images final : public Term {
 public:
  explicit Images(Services& services) : services_(services) {}

  void add(const Job& job, const Batch& batch, Sum& sum) override {
    const Plan& plan = job.plan;
    const RootCell& root = plan.root;
    services_.report.time("tables", [&] {
      table_.update(services_,
                    {job.kernel, plan.tree->stencil.shape(), root.periodic_axes(),
                     plan.tree->root_offsets, errors::kDistantImagesShare * plan.budget.far_field},
                    root.size());
    });
    services_.report.time("images", [&] {
      const RootGrid grid(table_.order());
      std::vector<double> sources = spread_over_box(services_, grid, root, batch.source_points);
      services_.ranks.reduce(sources, Communicator::Reduction::kSum);
      for (Index axis = 0; axis < 3; ++axis) {
        for (int step = 0; step < root.doublings(axis); ++step) double_along(grid, axis, sources);
      }
      const double scale = std::pow(root.size() / table_.size(), job.kernel.field().degree);
      const FieldRows nodes =
          field_at_nodes(services_, table_, job.kernel.components(), scale, sources);
      sum.far_squares +=
          interpolate(services_, grid, root, nodes, batch.target_points, sum.at_points);
    });
  }

 private:
  Services& services_;
  ImageTable table_;
};

}  // namespace

// The lattice sum pairs each image with its opposite. That converges for an odd field that falls at
// least as the square of the distance. For an even one that falls as the distance, it drops the
// constant that diverges.
const TermKind& images_term() {
  static const TermKind kind{.name = "images",
                             .families = {DDF_FAMILY_DIRECT, DDF_FAMILY_TREE},
                             .fewest_periodic_axes = 1,
                             .serves =
                                 [](const ddf_field& field) {
                                   return field.parity == -1 ? field.degree <= -2
                                                             : field.degree == -1;
                                 },
                             .make = make_term<Images>};
  return kind;
}

}  // namespace ddforce
