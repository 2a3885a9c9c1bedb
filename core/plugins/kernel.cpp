#include "core/plugins/kernel.hpp"

#include <cstring>

#include "core/field/field.hpp"
#include "core/plugins/plain_kernel.hpp"

namespace ddforce {
namespace {

/// Small sums are many, and their loops have checkpoints of their own.
constexpr std::size_t kPairsBetweenCheckpoints = 8192;

template <class Row>
const double* reals(std::span<const Row> rows) {
  return reinterpret_cast<const double*>(rows.data());
}

}  // namespace

Kernel::Kernel(Services& services, const Plugin& plugin, double tolerance)
    : services_(services),
      plugin_(plugin),
      tolerance_(tolerance),
      self_(nullptr, plugin.kernel.destroy) {
  traits_.size = sizeof(traits_);
  traits_.field = &kStressField;
  void* self = nullptr;
  services.check(plugin.kernel.create(services.host(), tolerance, &self, &traits_), plugin);
  self_.reset(self);
  instance_ = {&plugin.kernel, self, &traits_};

  if (plugin.kernel.sum_points == nullptr) traits_.packed_bytes = sizeof(ddf_point);
  if (traits_.tile <= 0) traits_.tile = 1;
  if (traits_.pair_cost <= 0) traits_.pair_cost = 100;
  if (!std::isfinite(traits_.modulus) || traits_.modulus <= 0 || traits_.fingerprint == nullptr ||
      traits_.packed_bytes <= 0) {
    throw Error(DDF_PLUGIN_FAILURE, "the kernel '", plugin.name,
                "' must give its modulus, its fingerprint and the size of a packed point");
  }
}

bool Kernel::can_split() const {
  return plugin_.kernel.create_split != nullptr && traits_.split_bandwidth > 0;
}

void Kernel::tensor(std::span<const Vec3> separations, std::span<Tensor> tensors) const {
  services_.team.checkpoint();
  services_.check(plugin_.kernel.tensor(self_.get(), std::ssize(separations), reals(separations),
                                        reinterpret_cast<double*>(tensors.data())),
                  plugin_);
}

void Kernel::point_stress(const ddf_columns& items) const {
  if (plugin_.kernel.point_stress == nullptr) return plain_point_stress(*this, items);
  services_.check(plugin_.kernel.point_stress(self_.get(), &items), plugin_);
}

void Kernel::segment_stress(const ddf_columns& items) const {
  if (plugin_.kernel.segment_stress == nullptr) return plain_segment_stress(*this, items);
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

void Kernel::pack_points(std::span<const ddf_point> points, Buffer<std::byte>& packed) const {
  constexpr Index kBlock = 1024;
  packed.resize(points.size() * traits_.packed_bytes);
  services_.team.for_each((std::ssize(points) + kBlock - 1) / kBlock, [&](Index block, int) {
    const Index first = block * kBlock;
    const Index count = std::min(kBlock, std::ssize(points) - first);
    std::byte* place = &packed[first * traits_.packed_bytes];
    if (plugin_.kernel.pack_points == nullptr) {
      std::memcpy(place, &points[first], count * sizeof(ddf_point));
    } else {
      services_.check(plugin_.kernel.pack_points(self_.get(), count, &points[first], place),
                      plugin_);
    }
  });
}

void Kernel::sum_points(const void* split, const Buffer<std::byte>& packed,
                        std::span<const Index> sources, std::span<const Vec3> targets,
                        Stress* stress) const {
  if (sources.empty() || targets.empty()) return;
  if (sources.size() * targets.size() > kPairsBetweenCheckpoints) services_.team.checkpoint();
  if (plugin_.kernel.sum_points == nullptr) {
    return plain_sum_points(*this, reinterpret_cast<const ddf_point*>(packed.data()), sources,
                            targets, stress);
  }
  services_.check(plugin_.kernel.sum_points(self_.get(), split, packed.data(), std::ssize(sources),
                                            sources.data(), std::ssize(targets), reals(targets),
                                            reinterpret_cast<double*>(stress)),
                  plugin_);
}

std::shared_ptr<void> Kernel::create_split(double cutoff) const {
  void* split = nullptr;
  services_.check(plugin_.kernel.create_split(self_.get(), cutoff, &split), plugin_);
  return {split, plugin_.kernel.destroy_split};
}

}  // namespace ddforce
