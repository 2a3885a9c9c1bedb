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

}  // namespace

std::uint64_t node_name(const Lattice& lattice, Vec3 position) {
  constexpr Index kStepsInPeriod = Index{1} << 28;
  constexpr double kStepsInCore = 256;
  const Vec3 place = lattice.dual().project(position);
  std::uint64_t name = 0;
  for (Index axis = 0; axis < 3; ++axis) {
    const bool periodic = axis < lattice.dimensions();
    // The offset keeps round numbers away from the edge of a step.
    const auto step = static_cast<Index>(
        nearest_integer(place[axis] * (periodic ? kStepsInPeriod : kStepsInCore) + 0.1234));
    name = 0x9e3779b97f4a7c15 * name +
           static_cast<std::uint64_t>(periodic ? step & (kStepsInPeriod - 1) : step);
  }
  return scramble(name + 1);
}

double nodal_force_norm(Services& services, const Lattice& lattice,
                        std::span<const Segment> segments, std::span<const EndStress> stress) {
  auto sketch = services.team.sum_rows<Sketch>(std::ssize(segments), [&](Sketch& part, Index i) {
    part.add(node_name(lattice, segments[i].start), force_from(stress[i].first, segments[i]));
    part.add(node_name(lattice, segments[i].end()), force_from(stress[i].second, segments[i]));
  });
  services.ranks.reduce(sketch.sums, Communicator::Reduction::kSum);
  double squares = 0;
  for (const double sum : sketch.sums) squares += sum * sum;
  return std::sqrt(squares);
}

}  // namespace ddforce
