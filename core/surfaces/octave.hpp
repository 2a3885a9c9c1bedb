// The image field is a sum of waves along the faces, and is split by their wavenumber into octaves.
//
// A wave dies out within a few wavelengths of a face. Under a smooth filter, the waves of one octave
// also cancel beyond a few wavelengths sideways. So an octave joins only sources and targets that
// are shallow and near each other. It sorts them into square boxes as wide as its range, and within
// three boxes by three a few hundred waves hold it. Only boxes with both sources and targets about
// them cost anything, so a line that meets a face costs the same in each octave.
//
// The finest octave ends where the core has damped the waves away. The coarsest takes all waves that
// the others leave, on the lattice of the cell itself, in one box.
#pragma once

#include <map>
#include <optional>

#include "core/geometry/body.hpp"
#include "core/surfaces/wave_decay.hpp"
#include "core/surfaces/wave_tables.hpp"

namespace ddforce::surfaces {

class Octave {
 public:
  /// So many Gauss points stand for a panel of a line at most.
  static constexpr Index kMostPoints = 12;

  /// `waves` have their weights but no depths yet, and each stands for a cell of that `area`.
  Octave(const Kernel& kernel, const Body& body, const WaveDecay& decay, std::vector<Wave> waves,
         double box, double area, double accuracy);

  /// Infinite for the coarsest.
  double box() const { return box_; }
  /// Nothing deeper takes part.
  double depth() const { return waves_.empty() ? 0 : waves_[0].depth; }
  /// Whether its waves reach through a film. Each face then has the half of the film next to it.
  bool joins_faces() const { return body_.is_film() && body_.thickness() < depth(); }
  /// The waves are in the order of their depths, and so many reach this one.
  Index waves_at(double depth) const;

  /// The Gauss points for a panel that begins at a depth, sinks by `rise`, and along which the
  /// waves move by `length`. More than kMostPoints if it is too long.
  Index points_for(double depth, double rise, double length) const;

  /// Builds them at the first call, so that only later ones may come from several threads.
  const WaveTables& tables(const Services& services, const Team& team);

 private:
  const Kernel& kernel_;
  const Body& body_;
  const WaveDecay& decay_;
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

/// The octaves of one kernel in one body. It keeps those that it has made, with their tables.
class Octaves {
 public:
  /// `accuracy` is relative to the image field of single lines.
  Octaves(const Kernel& kernel, const Body& body, double accuracy);
  Octaves(const Octaves&) = delete;
  Octaves& operator=(const Octaves&) = delete;

  const Body& body() const { return body_; }
  /// All waves of the periodic cell, from the coarsest octave on.
  std::vector<Octave*> of_cell(const Lattice& lattice);
  /// Those of an endless face that are above about this wavenumber, in the same order.
  std::vector<Octave*> above(double wavenumber);

 private:
  /// The step between two octaves. Edge 0 is below the finest, and each next one is half as high.
  struct Edge;
  Edge edge(Index number) const;
  /// Above that edge.
  Octave& local(Index number);
  std::vector<Octave*> down_from(Index count);
  double accuracy_at(double wavenumber) const;

  const Kernel& kernel_;
  Body body_;
  double accuracy_;
  WaveDecay decay_;
  double highest_;  // wavenumber
  std::map<Index, Octave> local_;
  std::optional<Octave> coarsest_;
  Basis cell_;  // of that one,
  Index local_count_ = 0;  // and how many others it leaves
};

}  // namespace ddforce::surfaces
