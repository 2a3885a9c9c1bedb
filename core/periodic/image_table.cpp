#include "core/periodic/image_table.hpp"

#include <atomic>

#include "core/base/hash.hpp"
#include "core/math/round_number.hpp"

namespace ddforce {
namespace {

/// The lowest order at which interpolating the sum along each edge is accurate enough.
Index find_order(const LatticeSum& sum) {
  // A source on a face of the root, the worst place, and a target on a line across the root.
  const std::array<Vec3, 3> sources{Vec3{0, 0.4, 0.7}, Vec3{0.65, 1, 0.3}, Vec3{0.25, 0.6, 0}};
  for (Index order = 3; order < RootGrid::kMaxOrder; ++order) {
    const RootGrid grid(order);
    double error = 0;
    for (Index axis = 0; axis < 3; ++axis) {
      const auto at = [&](double u) {
        Vec3 target{0.35, 0.8, 0.55};
        target[axis] = u;
        return sum.total(target - sources[axis]);
      };
      // Between the outermost nodes within the root, where equispaced interpolation is poorest.
      const double u = 0.6 * grid.spacing();
      const double mirrored = axis == 1 ? u : 1 - u;
      Tensor interpolated{};
      for (Index m = 0; m < order; ++m) {
        const Tensor value = at(grid.node(m));
        for (Index c = 0; c < 54; ++c) interpolated[c] += grid.weights(mirrored)[m] * value[c];
      }
      error += square(distance_between(interpolated, at(mirrored)));
    }
    if (std::sqrt(error) < sum.allowed_error()) return order;
  }
  return RootGrid::kMaxOrder;
}

void build_table(Services& services, const LatticeSum& sum, int dimensions,
                 TableCache::Bytes& bytes) {
  const RootGrid grid(find_order(sum));
  services.log.write(DDF_LOG_DEBUG, "summing ", sum.image_count(), " periodic images at order ",
                     grid.order());
  const Index side = 2 * grid.order() - 1;
  const Index count = side * side * side;
  bytes.assign(count * sizeof(Tensor), std::byte{0});
  auto* tensors = reinterpret_cast<Tensor*>(bytes.data());
  const auto difference = [&](Index i) {
    const auto along = [&](Index step) { return grid.node(step) - grid.node(grid.order() - 1); };
    return Vec3{along(i / side / side), along(i / side % side), along(i % side)};
  };

  // The open axes come last, so the integral repeats with this period.
  std::vector<Tensor> integrals(dimensions == 3 ? 1 : dimensions == 2 ? side : side * side);
  services.team.for_each(std::ssize(integrals), [&](Index i, int /*thread*/) {
    integrals[i] = sum.integral(difference(i));
  });
  // The sum is odd, so the second half of the table follows from the first.
  const Index half = count / 2;
  services.team.for_each(half, [&](Index i, int thread) {
    tensors[i] = sum.images(difference(i));
    for (Index c = 0; c < 54; ++c) {
      tensors[i][c] += integrals[i % std::ssize(integrals)][c];
      tensors[count - 1 - i][c] = -tensors[i][c];
    }
    if (thread == 0) {
      services.log.progress("periodic images", static_cast<double>(i) / static_cast<double>(half));
    }
  });
  services.log.progress("periodic images", 1);
}

/// How much the kernel at a distance differs between two sizes of root, apart from its scale.
double core_effect(const Kernel& kernel, double distance, double size, double other_size) {
  const Vec3 r = distance * Vec3{0.48, 0.6, 0.64};
  std::array<Tensor, 2> tensors{};
  kernel.tensor(std::array{size * r, other_size * r}, tensors);
  for (double& component : tensors[1]) component *= square(other_size / size);
  return distance_between(tensors[0], tensors[1]) / distance_between(tensors[0], {});
}

}  // namespace

void ImageTable::update(Services& services, const Request& request) {
  // As a share of what is allowed. A new table takes half, so that a box that trembles keeps it.
  const auto error_of = [&](double size) {
    return 10 * core_effect(request.kernel, 1, request.size, size) / request.tolerance;
  };
  const auto serves_well = [&](double size) { return error_of(size) < 0.5; };
  const double size = error_of(size_) < 1   ? size_
                      : error_of(kVast) < 1 ? kVast
                                            : roundest(request.size, serves_well);

  std::uint64_t excluded = 0;
  for (const Coordinates offset : request.excluded) excluded += hash_of(to_vec3(offset));
  std::string key =
      text("images v2 kernel=(", request.kernel.traits().fingerprint, ") axes=", request.dimensions,
           " size=", size, " tolerance=", request.tolerance, " near=", request.excluded.size(), ":",
           excluded, " shape=");
  for (const Vec3 edge : request.shape.edges) key += text(edge.x, ",", edge.y, ",", edge.z, ";");
  if (key == key_) return;

  table_ = services.tables.acquire(key, [&](TableCache::Bytes& bytes) {
    build_table(services,
                LatticeSum(request.kernel, size * request.shape, request.dimensions,
                           request.excluded, request.tolerance),
                request.dimensions, bytes);
  });
  key_ = std::move(key);
  size_ = size;
}

Index ImageTable::order() const {
  return (std::lround(std::cbrt(static_cast<double>(tensors().size()))) + 1) / 2;
}

}  // namespace ddforce
