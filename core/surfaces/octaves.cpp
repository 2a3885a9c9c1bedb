#include "core/surfaces/octaves.hpp"

#include <numbers>

#include "core/math/smooth_sign.hpp"
#include "core/model/face_errors.hpp"
#include "core/surfaces/depth_profile.hpp"

namespace ddforce::surfaces {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kEndless = std::numeric_limits<double>::infinity();
/// The spectrum of a SmoothSign ends at this times its sharpness.
constexpr double kSpread = 1.05;

/// One of each two opposite wavevectors of a cell, up to `highest`.
template <class Weight>
std::vector<Wave> waves_of(const Basis& cell, double highest, const Weight& weight) {
  const Basis steps = kTurn * cell.dual();
  const auto most = [&](Index axis) {
    return static_cast<Index>(highest * norm(cell[axis]) / kTurn);
  };
  std::vector<Wave> waves;
  for (Index i = 0; i <= most(0); ++i) {
    for (Index j = i == 0 ? 1 : -most(1); j <= most(1); ++j) {
      const Vec3 k = steps.combine({static_cast<double>(i), static_cast<double>(j), 0});
      if (norm(k) < highest) waves.push_back({k, weight(norm(k))});
    }
  }
  return waves;
}

}  // namespace

/// A step that takes 2 w to fall has a range of ln(1 / accuracy) / w. The waves above it must die
/// out within that range too, which sets how far above zero it stands.
struct Octaves::Edge {
  double middle;
  double half_width;
  double accuracy;
  SmoothSign step;
  double range;

  double end() const { return middle + half_width; }
  double share_below(double wavenumber) const {
    return (1 - step((wavenumber - middle) / half_width)) / 2;
  }
};

Octaves::Octaves(const Kernel& kernel, const Body& body, double accuracy)
    : medium_(kernel, body), accuracy_(accuracy) {
  while (core_damping(highest_) > errors::kShortWavesShare * accuracy) highest_ *= 1.05;
}

// A thin film bends. The image of a piece of a line then grows as 1 / (k thickness)^2, and cancels
// among the pieces.
double Octaves::accuracy_at(double wavenumber) const {
  if (!body().is_film()) return accuracy_;
  return std::max(accuracy_ * square(std::min(wavenumber * body().thickness(), 1.0)), 1e-12);
}

Octaves::Edge Octaves::edge(Index number) const {
  const double ratio = errors::step_place(medium_.decay.rate());
  const double half_width = std::ldexp(highest_ / 2, static_cast<int>(-number)) / (1 + ratio);
  const double accuracy = accuracy_at(ratio * half_width);
  const double sharpness = -std::log(accuracy);
  return {ratio * half_width, half_width, accuracy, SmoothSign(sharpness),
          kSpread * sharpness / half_width};
}

// Two points in neighbouring boxes are up to two boxes apart, so with a period of three they are
// out of range of each other's false copies.
Octave& Octaves::local(Index number) {
  if (const auto found = local_.find(number); found != local_.end()) return found->second;
  const Edge lower = edge(number);
  const Edge upper = edge(number - 1);
  const double period = 3 * lower.range;
  std::vector<Wave> waves = waves_of(period * Basis::identity(), upper.end(), [&](double k) {
    return (number == 0 ? 1 : upper.share_below(k)) - lower.share_below(k);
  });
  return local_
      .try_emplace(number, medium_, std::move(waves), lower.range, square(period), lower.accuracy)
      .first->second;
}

std::vector<Octave*> Octaves::down_from(Index count) {
  std::vector<Octave*> octaves;
  for (Index number = count - 1; number >= 0; --number) octaves.push_back(&local(number));
  return octaves;
}

std::vector<Octave*> Octaves::above(double wavenumber) {
  Index count = 1;
  while (edge(count - 1).middle > wavenumber) ++count;
  return down_from(count);
}

// The coarsest octave takes over as soon as it has at most half as many waves again as a local
// one would. In a narrow cell those all lie on one line.
std::vector<Octave*> Octaves::of_cell(const Basis& cell) {
  if (!coarsest_ || cell != cell_) {
    coarsest_.reset();
    cell_ = cell;
    const double area = std::abs(cell.determinant());
    const double longest = std::max(norm(cell[0]), norm(cell[1]));
    const auto is_too_large = [&](Index count) {
      return std::max(area, 4 * longest / edge(count - 1).end()) >
             1.5 * square(3 * edge(count).range);
    };
    for (local_count_ = 0; is_too_large(local_count_);) ++local_count_;
    const Edge upper = edge(local_count_ - 1);
    const auto weight = [&](double k) { return local_count_ == 0 ? 1 : upper.share_below(k); };
    coarsest_.emplace(medium_, waves_of(cell, upper.end(), weight), kEndless, area,
                      accuracy_at(kTurn / longest));
  }
  std::vector<Octave*> octaves = down_from(local_count_);
  octaves.insert(octaves.begin(), &*coarsest_);
  return octaves;
}

}  // namespace ddforce::surfaces
