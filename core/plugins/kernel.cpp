#include "core/plugins/kernel.hpp"

#include <cstring>

#include "core/base/names.hpp"
#include "core/math/gauss.hpp"
#include "core/math/spiral.hpp"
#include "core/model/costs.hpp"

namespace ddforce {
namespace {

/// Small sums are many, and their loops have checkpoints of their own.
constexpr std::size_t kPairsBetweenCheckpoints = 8192;

template <class Row>
const double* reals(std::span<const Row> rows) {
  return reinterpret_cast<const double*>(rows.data());
}

}  // namespace

Kernel::Kernel(Services& services, const Plugin& plugin, const ddf_field& field, double tolerance)
    : services_(services),
      plugin_(plugin),
      tolerance_(tolerance),
      self_(nullptr, plugin.kernel.destroy),
      split_(nullptr, plugin.kernel.destroy_split) {
  const bool is_stress = &field == &kStressField;
  const auto create = is_stress ? plugin.kernel.create : plugin.kernel.create_field;
  traits_.size = sizeof(traits_);
  traits_.field = &field;
  void* self = nullptr;
  services.check(create(services.host(), tolerance, &self, &traits_), plugin);
  self_.reset(self);
  instance_ = {&plugin.kernel, self, &traits_};

  traits_.field = &field;  // the plugin may have cleared its traits
  if (plugin.kernel.sum_points == nullptr) traits_.packed_bytes = sizeof(ddf_point);
  if (traits_.tile <= 0) traits_.tile = 1;
  if (traits_.pair_cost <= 0) traits_.pair_cost = costs::kUnknownPair;
  if (traits_.exact_pair_cost <= 0) traits_.exact_pair_cost = costs::close_pair(traits_.pair_cost);
  if (traits_.tensor_cost <= 0) traits_.tensor_cost = costs::kPairsInTensor * traits_.pair_cost;
  if (!std::isfinite(traits_.modulus) || traits_.modulus <= 0 || traits_.fingerprint == nullptr ||
      traits_.packed_bytes <= 0) {
    throw Error(DDF_PLUGIN_FAILURE, "the kernel '", plugin.name,
                "' must give its modulus, its fingerprint and the size of a packed point");
  }
  if (is_stress) return;
  // No table may take this field for the stress.
  fingerprint_ = text(traits_.fingerprint, " field=", field.name);
  traits_.fingerprint = fingerprint_.c_str();
}

// ---- The tensor ----

void Kernel::write_tensors(std::span<const Vec3> separations, double* tensors) const {
  services_.check(
      plugin_.kernel.tensor(self_.get(), std::ssize(separations), reals(separations), tensors),
      plugin_);
}

FieldRows Kernel::tensors(std::span<const Vec3> separations) const {
  services_.team.checkpoint();
  FieldRows rows;
  rows.resize(std::ssize(separations), tensor_size());
  write_tensors(separations, rows[0]);
  return rows;
}

Tensor Kernel::weighted_sum(std::span<const Vec3> separations,
                            std::span<const double> weights) const {
  constexpr std::size_t kBatch = 64;
  Tensor sum(tensor_size());
  for (std::size_t first = 0; first < weights.size(); first += kBatch) {
    const FieldRows batch =
        tensors(separations.subspan(first, std::min(kBatch, weights.size() - first)));
    for (Index i = 0; i < batch.size(); ++i) {
      const double weight = weights[first + i];
      for (Index c = 0; c < batch.width(); ++c) sum[c] += weight * batch[i][c];
    }
  }
  return sum;
}

double Kernel::sharpness() const {
  if (sharpness_) return *sharpness_;
  constexpr double kDistance = 1e3;
  constexpr double kStep = 1e-3;
  double sizes = 0;
  double changes = 0;
  for (const Vec3 direction : spiral_directions(64)) {
    const Tensor here = tensor(kDistance * direction);
    sizes += square(norm(here));
    for (const Vec3 axis : Basis::identity().edges)
      changes += square(norm(tensor(kDistance * (direction + kStep * axis)) - here));
  }
  return sharpness_.emplace(sizes > 0 ? std::sqrt(changes / (3 * sizes)) / kStep : 0);
}

// ---- The plugin's other functions ----

void Kernel::point_field(const ddf_columns& items) const {
  if (plugin_.kernel.point_stress == nullptr) return fill_columns(items, &Kernel::add_point);
  services_.check(plugin_.kernel.point_stress(self_.get(), &items), plugin_);
}

void Kernel::segment_field(const ddf_columns& items) const {
  if (plugin_.kernel.segment_stress == nullptr) return fill_columns(items, &Kernel::add_segment);
  services_.check(plugin_.kernel.segment_stress(self_.get(), &items), plugin_);
}

void Kernel::core_force(std::span<const Vec3> lines, std::span<const Vec3> burgers,
                        std::span<Vec3> forces) const {
  if (plugin_.kernel.core_force == nullptr) {
    throw Error(DDF_UNSUPPORTED, "the kernel '", plugin_.name,
                "' has no core force: leave core_energy at 0");
  }
  services_.check(
      plugin_.kernel.core_force(self_.get(), std::ssize(lines), reals(lines), reals(burgers),
                                reinterpret_cast<double*>(forces.data())),
      plugin_);
}

std::vector<double> Kernel::uniform_field(std::vector<double> stress) const {
  if (&field() == &kStressField) return stress;
  std::vector<double> values(components());
  if (plugin_.kernel.uniform_field == nullptr) return values;
  for (double& value : stress) value /= traits_.modulus;
  services_.check(plugin_.kernel.uniform_field(self_.get(), stress.data(), values.data()), plugin_);
  for (double& value : values) value *= std::pow(traits_.modulus, field().modulus_power);
  return values;
}

std::vector<double> Kernel::plane_waves(std::span<const Vec3> directions) const {
  if (plugin_.kernel.plane_waves == nullptr) {
    std::vector<std::string> others;
    for (const Plugin* other : services_.registry.all(Plugin::Kind::kKernel)) {
      if (other->kernel.plane_waves != nullptr) others.push_back(other->name);
    }
    throw Error(DDF_UNSUPPORTED, "the kernel '", plugin_.name, "' has no plane waves, which free ",
                "surfaces need. Kernels that have them: ", join(others));
  }
  std::vector<double> waves(directions.size() * 12 * (components() + 6));
  services_.check(plugin_.kernel.plane_waves(self_.get(), std::ssize(directions), reals(directions),
                                             waves.data()),
                  plugin_);
  return waves;
}

void Kernel::pack_points(std::span<const ddf_point> points, Buffer<std::byte>& packed) const {
  packed.resize(points.size() * traits_.packed_bytes);
  services_.team.for_blocks(std::ssize(points), 1024, [&](Index first, Index end, int /*thread*/) {
    std::byte* place = &packed[first * traits_.packed_bytes];
    if (plugin_.kernel.pack_points == nullptr) {
      std::memcpy(place, &points[first], (end - first) * sizeof(ddf_point));
    } else {
      services_.check(plugin_.kernel.pack_points(self_.get(), end - first, &points[first], place),
                      plugin_);
    }
  });
}

void Kernel::sum_points(const void* split, const Buffer<std::byte>& packed,
                        std::span<const Index> sources, std::span<const Vec3> targets,
                        double* values) const {
  if (sources.empty() || targets.empty()) return;
  if (sources.size() * targets.size() > kPairsBetweenCheckpoints) services_.team.checkpoint();
  if (plugin_.kernel.sum_points != nullptr) {
    return services_.check(
        plugin_.kernel.sum_points(self_.get(), split, packed.data(), std::ssize(sources),
                                  sources.data(), std::ssize(targets), reals(targets), values),
        plugin_);
  }
  for (const Vec3 target : targets) {
    services_.team.checkpoint();
    for (const Index source : sources) {
      const ddf_point& point = reinterpret_cast<const ddf_point*>(packed.data())[source];
      const Vec3 r = target - Vec3::from(point.position);
      const double soft =
          square(std::min(1.0, norm_squared(r) / (square(point.softening) + 1e-30)));
      add_point(r, soft * Vec3::from(point.burgers), Vec3::from(point.line), values, 1);
    }
    values += components();
  }
}

void Kernel::sum_pairs(const void* split, std::array<Index, 2> points,
                       std::span<const ddf_pair> pairs) const {
  if (pairs.empty()) return;
  services_.check(plugin_.kernel.sum_pairs(self_.get(), split, points[0], points[1],
                                           std::ssize(pairs), pairs.data()),
                  plugin_);
}

void Kernel::integrate_pairs(std::span<const ddf_pair> pairs, std::uint8_t* is_done) const {
  std::fill_n(is_done, pairs.size(), 0);
  if (pairs.empty() || plugin_.kernel.integrate_pairs == nullptr) return;
  services_.check(
      plugin_.kernel.integrate_pairs(self_.get(), std::ssize(pairs), pairs.data(), is_done),
      plugin_);
}

bool Kernel::can_split() const {
  return plugin_.kernel.create_split != nullptr && traits_.split_bandwidth > 0;
}

const void* Kernel::split(double cutoff) {
  if (cutoff == cutoff_) return split_.get();
  void* made = nullptr;
  services_.check(plugin_.kernel.create_split(self_.get(), cutoff, &made), plugin_);
  split_.reset(made);
  cutoff_ = cutoff;
  return made;
}

// ---- In place of functions that the plugin lacks ----

void Kernel::add_point(Vec3 separation, Vec3 burgers, Vec3 line, double* values,
                       Index stride) const {
  std::array<double, std::size_t{9} * DDF_MAX_COMPONENTS> tensor;
  write_tensors({&separation, 1}, tensor.data());
  for (Index s = 0; s < components(); ++s)
    values[s * stride] += dot(burgers, Basis::from(&tensor[9 * s]).project(line));
}

// Gauss's rule on panels no longer than their distance from the target, which halve towards it.
// There each further point gains more than a factor of 7.
void Kernel::add_segment(Vec3 separation, Vec3 burgers, Vec3 line, double* values,
                         Index stride) const {
  const Vec3 half = 0.5 * line;
  if (norm_squared(line) > norm_squared(separation - half) + 1) {
    add_segment(separation, burgers, half, values, stride);
    return add_segment(separation - half, burgers, half, values, stride);
  }
  const auto order = static_cast<Index>(2.5 - 1.2 * std::log10(tolerance_));
  for (const auto [place, weight] : gauss_rule(std::min(order, kMaxStoredGaussOrder)))
    add_point(separation - place * line, burgers, weight * line, values, stride);
}

void Kernel::fill_columns(const ddf_columns& items, decltype(&Kernel::add_point) add) const {
  std::fill_n(items.stress, components() * items.stride, 0.0);
  for (Index i = 0; i < items.count; ++i) {
    const auto row = [&](const double* columns) {
      return Vec3{columns[i], columns[items.stride + i], columns[2 * items.stride + i]};
    };
    (this->*add)(row(items.separation), row(items.burgers), row(items.line), items.stress + i,
                 items.stride);
  }
}

}  // namespace ddforce
