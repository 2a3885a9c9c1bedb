#include "core/surfaces/octave.hpp"

#include <numbers>

#include "core/model/face_errors.hpp"
#include "core/surfaces/depth_profile.hpp"

namespace ddforce::surfaces {

Octave::Octave(const Medium& medium, std::vector<Wave> waves, double box, double area,
               double accuracy)
    : medium_(medium),
      waves_(std::move(waves)),
      box_(box),
      area_(area),
      accuracy_(accuracy),
      below_core_(std::pow(accuracy, -0.25)) {
  const double negligible = errors::kDeepWavesShare * accuracy;
  for (Wave& wave : waves_) {
    const double k = norm(wave.vector);
    if (wave.weight * core_damping(k) > negligible)
      wave.depth = medium.decay.reach(negligible / wave.weight) / k;
  }
  std::erase_if(waves_, [](const Wave& wave) { return wave.depth == 0; });
  std::ranges::stable_sort(waves_, std::greater(), &Wave::depth);
  double highest = 0;
  for (const Wave& wave : waves_)
    highest_.push_back(highest = std::max(highest, norm(wave.vector)));

  // Gauss's rule misses (e p / 8n)^2n of a wave that moves by p radians, and r^-2n of a function
  // that is analytic in Bernstein's ellipse r. A moment takes one of those powers.
  for (Index n = 1; n <= kMostPoints; ++n) {
    const double ratio =
        std::pow(errors::kPanelShare * accuracy, 1 / static_cast<double>(2 * n - 1));
    longest_phase_[n] =
        8 * static_cast<double>(n) * ratio / (std::numbers::e * errors::kTypicalWavenumber);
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

const WaveTables& Octave::tables(const Services& services, const Team& team, Index& bytes) {
  if (!tables_) {
    const double thickness =
        joins_faces() ? body().thickness() : std::numeric_limits<double>::infinity();
    tables_.emplace(team, services.host()->simd,
                    WaveTables::Recipe{medium_, waves_, thickness, area_, accuracy_,
                                       services.host()->memory_limit - bytes});
  }
  bytes += std::ssize(tables_->tractions) + std::ssize(tables_->fields);
  return *tables_;
}

}  // namespace ddforce::surfaces
