#include "core/surfaces/octave.hpp"

#include <numbers>

#include "core/math/smooth_sign.hpp"
#include "core/surfaces/depth_profile.hpp"
#include "core/surfaces/fits.hpp"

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
  const auto most = [&](Index axis) { return static_cast<Index>(highest * norm(cell[axis]) / kTurn); };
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

Octave::Octave(const Kernel& kernel, const Body& body, const WaveDecay& decay,
               std::vector<Wave> waves, double box, double area, double accuracy)
    : kernel_(kernel),
      body_(body),
      decay_(decay),
      waves_(std::move(waves)),
      box_(box),
      area_(area),
      accuracy_(accuracy),
      below_core_(std::pow(accuracy, -0.25)) {
  for (Wave& wave : waves_) {
    const double k = norm(wave.vector);
    wave.depth = decay.reach(kDepthShare * accuracy / std::max(std::abs(wave.weight), 1e-300)) / k;
    if (std::abs(wave.weight) * core_damping(k) < kDepthShare * accuracy) wave.depth = 0;
  }
  std::erase_if(waves_, [](const Wave& wave) { return wave.depth == 0; });
  std::ranges::stable_sort(waves_, std::greater(), &Wave::depth);
  double highest = 0;
  for (const Wave& wave : waves_) highest_.push_back(highest = std::max(highest, norm(wave.vector)));

  // Gauss's rule misses (e p / 8n)^2n of a wave that moves by p radians, and r^-2n of a function
  // that is analytic in Bernstein's ellipse r. A moment takes one of those powers.
  for (Index n = 1; n <= kMostPoints; ++n) {
    const double ratio = std::pow(kGaussShare * accuracy, 1 / static_cast<double>(2 * n - 1));
    longest_phase_[n] = 8 * static_cast<double>(n) * ratio / (std::numbers::e * kPhaseShare);
    steepest_[n] = 4 * ratio / square(1 - ratio);
  }
}

Index Octave::waves_at(double depth) const {
  return std::ranges::lower_bound(waves_, depth, std::greater(), &Wave::depth) - waves_.begin();
}

// Near a face the functions of depth are singular at the depths i and -i, which for the rule is as
// bad as a pole 0.6 outside the face.
Index Octave::points_for(double depth, double rise, double length) const {
  const double phase = length * highest_[std::max<Index>(waves_at(depth), 1) - 1];
  const double steepness = depth < below_core_ ? rise / (depth + 0.6) : 0;
  Index points = 1;
  while (points <= kMostPoints && (phase > longest_phase_[points] || steepness > steepest_[points]))
    ++points;
  return points;
}

const WaveTables& Octave::tables(const Services& services, const Team& team) {
  if (!tables_) {
    tables_.emplace(services, team,
                    WaveTables::Recipe{kernel_, body_.frame(), decay_, waves_,
                                       joins_faces() ? body_.thickness() : kEndless, area_,
                                       accuracy_});
  }
  return *tables_;
}

// ---- The ladder ----

/// A step that takes 2 w to fall has a range of sharpness / w. Waves that die out as exp(-rate k r)
/// must be gone within that range too, which sets how far above zero the step begins.
struct Octaves::Edge {
  double middle;
  double half_width;
  double accuracy;
  SmoothSign step;
  double range;

  static double middle_over_width(double rate) { return (1 / rate + kFlat * rate) / kSpread; }
  double end() const { return middle + half_width; }
  double share_below(double wavenumber) const {
    return (1 - step((wavenumber - middle) / half_width)) / 2;
  }
};

Octaves::Octaves(const Kernel& kernel, const Body& body, double accuracy)
    : kernel_(kernel), body_(body), accuracy_(accuracy), decay_(kernel, body.frame()), highest_(2) {
  while (core_damping(highest_) > kCoreShare * accuracy) highest_ *= 1.05;
}

// A thin film bends. The image of a piece of a line then grows as 1 / (k thickness)^2, and cancels
// among the pieces.
double Octaves::accuracy_at(double wavenumber) const {
  if (!body_.is_film()) return accuracy_;
  return std::max(accuracy_ * std::pow(std::min(wavenumber * body_.thickness(), 1.0), kThin), 1e-12);
}

Octaves::Edge Octaves::edge(Index number) const {
  const double ratio = Edge::middle_over_width(decay_.rate());
  const double half_width = std::ldexp(highest_ / 2, static_cast<int>(-number)) / (1 + ratio);
  const double accuracy = accuracy_at(ratio * half_width);
  const double sharpness = std::max(kBetaB - kBetaA * std::log(accuracy), 2.0);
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
      .try_emplace(number, kernel_, body_, decay_, std::move(waves), lower.range, square(period),
                   lower.accuracy)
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

// The coarsest octave takes over as soon as it has hardly more waves than another local one would.
std::vector<Octave*> Octaves::of_cell(const Lattice& lattice) {
  if (!coarsest_ || lattice.edges() != cell_) {
    coarsest_.reset();
    cell_ = lattice.edges();
    const Basis cell{{body_.frame().project(cell_[0]), body_.frame().project(cell_[1]), {0, 0, 1}}};
    const double area = std::abs(cell.determinant());
    const double longest = std::max(norm(cell[0]), norm(cell[1]));
    const auto is_too_large = [&](Index count) {
      return std::max(area, 4 * longest / edge(count - 1).end()) >
             kTop * square(3 * edge(count).range);
    };
    for (local_count_ = 0; is_too_large(local_count_);) ++local_count_;
    const Edge upper = edge(local_count_ - 1);
    const auto weight = [&](double k) { return local_count_ == 0 ? 1 : upper.share_below(k); };
    coarsest_.emplace(kernel_, body_, decay_, waves_of(cell, upper.end(), weight), kEndless, area,
                      accuracy_at(kTurn / longest));
  }
  std::vector<Octave*> octaves = down_from(local_count_);
  octaves.insert(octaves.begin(), &*coarsest_);
  return octaves;
}

}  // namespace ddforce::surfaces
