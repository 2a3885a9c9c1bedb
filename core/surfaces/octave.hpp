// The image field is a sum of waves along the faces, and is split by their wavenumber into octaves.
//
// A wave dies out within a few wavelengths of a face. Under a smooth filter, the waves of one
// octave also cancel beyond a few wavelengths sideways. So an octave joins only sources and targets
// that are shallow and near each other. It sorts them into square boxes as wide as its range, and
// within three boxes by three a few hundred waves hold it. Only boxes with both sources and targets
// about them cost anything, so a line that meets a face costs the same in each octave.
#pragma once

#include <optional>

#include "core/surfaces/wave_tables.hpp"

namespace ddforce::surfaces {

class Octave {
 public:
  /// So many Gauss points stand for a panel of a line at most.
  static constexpr Index kMostPoints = 12;

  /// `waves` have their weights but no depths yet, and each stands for a cell of that `area`.
  Octave(const Medium& medium, std::vector<Wave> waves, double box, double area, double accuracy);

  const Body& body() const { return medium_.body; }
  /// Infinite for the coarsest.
  double box() const { return box_; }
  /// Nothing deeper takes part.
  double depth() const { return waves_.empty() ? 0 : waves_[0].depth; }
  /// Whether its waves reach through a film. Each face then has the half of the film next to it.
  bool joins_faces() const { return body().is_film() && body().thickness() < depth(); }
  /// The waves are in the order of their depths, and so many reach this one.
  Index waves_at(double depth) const;

  /// The Gauss points for a panel that begins at a depth, sinks by `rise`, and along which the
  /// waves move by `length`. More than kMostPoints if it is too long.
  Index points_for(double depth, double rise, double length) const;

  /// Builds them at the first call, so that only later ones may come from several threads. They
  /// must fit in memory_limit beside `bytes` of other octaves, to which it adds its own.
  const WaveTables& tables(const Services& services, const Team& team, Index& bytes);

 private:
  const Medium& medium_;
  std::vector<Wave> waves_;
  std::vector<double> highest_;  // the largest wavenumber up to each wave
  double box_;
  double area_;
  double accuracy_;
  std::array<double, kMostPoints + 1> longest_phase_{};
  std::array<double, kMostPoints + 1> steepest_{};
  double below_core_;  // the depth at which a source no longer spreads beyond the face
  std::optional<WaveTables> tables_;
};

}  // namespace ddforce::surfaces
