#include "core/periodic/image_table.hpp"

#include "core/base/hash.hpp"
#include "core/math/round_number.hpp"
#include "core/model/costs.hpp"

namespace ddforce {
namespace {

/// The error of interpolating the sum along each edge, with a source on a face of the root, the
/// worst place, and a target on a line across the root.
double interpolation_error(const Team& team, const ImageSum& sum, Index order) {
  constexpr std::array kSources{Vec3{0, 0.4, 0.7}, Vec3{0.65, 1, 0.3}, Vec3{0.25, 0.6, 0}};
  const RootGrid grid(order);
  std::array<double, 3> errors{};
  team.for_each(3, [&](Index axis, int /*thread*/) {
    const auto at = [&](double u) {
      Vec3 target{0.35, 0.8, 0.55};
      target[axis] = u;
      return sum(target - kSources[axis]);
    };
    // Between the outermost nodes within the root, where equispaced interpolation is poorest.
    const double place = axis == 1 ? 0.6 * grid.spacing() : 1 - 0.6 * grid.spacing();
    Tensor miss = at(place);
    for (Index m = 0; m < order; ++m) miss -= grid.weights(place)[m] * at(grid.node(m));
    errors[axis] = norm(miss);
  });
  return norm(Vec3::from(errors.data()));
}

FieldRows build_table(Services& services, const DistantImages& images) {
  const Kernel& kernel = images.kernel;
  services.log.warn(
      costs::warning_if_slow("building the table of periodic images",
                             costs::image_table(images.dimensions, images.tolerance,
                                                kernel.sharpness(), kernel.traits().tensor_cost),
                             services.team.size()));
  const ImageSum sum = sum_all(services.team, images);
  Index order = 3;
  while (interpolation_error(services.team, sum, order) > images.allowed_error()) {
    if (++order <= RootGrid::kMaxOrder) continue;
    throw Error(DDF_UNSUPPORTED, "the periodic images cannot be interpolated to ",
                rounded(images.tolerance), " with this kernel: loosen tol");
  }
  services.log.write(DDF_LOG_DEBUG, "summing the periodic images at order ", order);
  std::vector<double> differences;
  for (Index step = 1 - order; step < order; ++step)
    differences.push_back(static_cast<double>(step) * RootGrid(order).spacing());
  const auto progress = [&](double done) { services.log.progress("periodic images", done); };
  FieldRows table = tabulate(services.team, sum, differences, kernel, progress);
  progress(1);
  return table;
}

/// How much the kernel differs between two sizes of root, apart from its scale.
double core_effect(const Kernel& kernel, double size, double other_size) {
  const Vec3 r{0.48, 0.6, 0.64};
  const Tensor tensor = kernel.tensor(size * r);
  const double scale = std::pow(size / other_size, kernel.field().degree);
  return norm(tensor - scale * kernel.tensor(other_size * r)) / norm(tensor);
}

std::string key_of(const char* layout, const DistantImages& images, double size) {
  std::uint64_t digest = 0;
  for (const Coordinates offset : images.near) digest += hash_of(to_vec3(offset));
  std::string key =
      text(layout, " kernel=(", images.kernel.traits().fingerprint, ") axes=", images.dimensions,
           " size=", size, " tolerance=", images.tolerance, " near=", images.near.size(), ":",
           digest, " shape=");
  for (const Vec3 edge : images.edges.edges) key += text(edge.x, ",", edge.y, ",", edge.z, ";");
  return key;
}

DistantImages scaled(DistantImages images, double size) {
  images.edges = size * images.edges;
  return images;
}

/// Takes in one thin shell after another, until the highest order has some accuracy to spare.
std::vector<Coordinates> offsets_to_add(const Team& team, DistantImages images) {
  constexpr double kFarthest = 24;  // cells
  std::vector<Coordinates> near(images.near.begin(), images.near.end());
  const Index given = std::ssize(near);
  while (interpolation_error(team, sum_first_shell(images), RootGrid::kMaxOrder) >
         images.allowed_error() / 2) {
    if (images.nearest() > kFarthest * images.edges.longest_edge()) {
      throw Error(DDF_UNSUPPORTED,
                  "the kernel is too sharply peaked for its periodic images to be ", "summed to ",
                  rounded(images.tolerance), ": loosen tol");
    }
    const std::vector<Coordinates> shell = images.between(0, 1.3 * images.nearest());
    near.insert(near.end(), shell.begin(), shell.end());
    images.near = near;
  }
  return {near.begin() + given, near.end()};
}

template <class Value>
void store(std::span<Value> values, TableCache::Bytes& bytes) {
  const auto raw = std::as_bytes(values);
  bytes.assign(raw.begin(), raw.end());
}

}  // namespace

std::vector<Coordinates> NearImages::widen(Services& services, const DistantImages& images) {
  std::string key = key_of("near_images v1", images, ImageTable::kVast);
  if (key != key_) {
    added_ = services.tables.acquire(key, [&](TableCache::Bytes& bytes) {
      auto added = offsets_to_add(services.team, scaled(images, ImageTable::kVast));
      store(std::span(added), bytes);
    });
    key_ = std::move(key);
  }
  std::vector<Coordinates> near(images.near.begin(), images.near.end());
  std::copy_n(reinterpret_cast<const Coordinates*>(added_->data()),
              added_->size() / sizeof(Coordinates), std::back_inserter(near));
  return near;
}

void ImageTable::update(Services& services, const DistantImages& images, double size) {
  // As a share of what is allowed. A new table takes half, so that a box that trembles keeps it.
  const auto error_of = [&](double assumed) {
    return 10 * core_effect(images.kernel, size, assumed) / images.tolerance;
  };
  const auto serves_well = [&](double assumed) { return error_of(assumed) < 0.5; };
  const double assumed = error_of(size_) < 1   ? size_
                         : error_of(kVast) < 1 ? kVast
                                               : roundest(size, serves_well);
  std::string key = key_of("images v2", images, assumed);
  if (key == key_) return;

  table_ = services.tables.acquire(key, [&](TableCache::Bytes& bytes) {
    store(build_table(services, scaled(images, assumed)).values(), bytes);
  });
  const Index count = std::ssize(*table_) / (images.kernel.tensor_size() * Index{sizeof(double)});
  order_ = (std::lround(std::cbrt(static_cast<double>(count))) + 1) / 2;
  key_ = std::move(key);
  size_ = assumed;
}

}  // namespace ddforce
