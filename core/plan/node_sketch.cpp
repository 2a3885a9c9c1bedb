#include "core/plan/node_sketch.hpp"

#include "core/base/hash.hpp"

namespace ddforce {
namespace {

constexpr Index kBuckets = 128;

struct Sketch {
  std::array<double, 3 * kBuckets> sums{};

  void add(std::uint64_t name, Vec3 force) {
    const double sign = 1 - static_cast<double>(name & 2);
    double* bucket = &sums[3 * (name / 4 % kBuckets)];
    (Vec3::from(bucket) + sign * force).store(bucket);
  }
  Sketch& operator+=(const Sketch& other) {
    std::ranges::transform(sums, other.sums, sums.begin(), std::plus());
    return *this;
  }
};

class NodeNames {
 public:
  explicit NodeNames(const Lattice& lattice) {
    constexpr Index kStepsInPeriod = Index{1} << 28;
    constexpr double kStepsInCore = 256;
    for (Index axis = 0; axis < 3; ++axis) {
      const bool periodic = axis < lattice.dimensions();
      to_steps_[axis] = (periodic ? kStepsInPeriod : kStepsInCore) * lattice.dual()[axis];
      masks_[axis] = periodic ? kStepsInPeriod - 1 : ~std::uint64_t{0};
    }
  }

  std::uint64_t operator()(Vec3 position) const {
    const auto step = [&](Index axis) {
      // The offset keeps round numbers away from the edge of a step.
      const double nearest = nearest_integer(dot(to_steps_[axis], position) + 0.1234);
      return static_cast<std::uint64_t>(static_cast<Index>(nearest)) & masks_[axis];
    };
    constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15;
    return scramble((step(0) * kMixer + step(1)) * kMixer + step(2) + 1);
  }

 private:
  Basis to_steps_;
  std::array<std::uint64_t, 3> masks_{};
};

}  // namespace

std::uint64_t node_name(const Lattice& lattice, Vec3 position) {
  return NodeNames(lattice)(position);
}

double nodal_force_norm(Services& services, const Lattice& lattice,
                        std::span<const Segment> segments, std::span<const EndStress> stress) {
  const NodeNames name_of(lattice);
  auto sketch = services.team.sum_rows<Sketch>(std::ssize(segments), [&](Sketch& part, Index i) {
    part.add(name_of(segments[i].start), force_from(stress[i].first, segments[i]));
    part.add(name_of(segments[i].end()), force_from(stress[i].second, segments[i]));
  });
  services.ranks.reduce(sketch.sums, Communicator::Reduction::kSum);
  double squares = 0;
  for (const double sum : sketch.sums) squares += sum * sum;
  return std::sqrt(squares);
}

}  // namespace ddforce
