// The ladder of octaves (octave.hpp), whose filters add up to one.
//
// The finest ends where the core has damped the waves away. All but the coarsest are *local*: they
// know nothing of the cell. The coarsest takes all waves that the others leave, on the lattice of
// the cell itself, in one box.
#pragma once

#include <map>

#include "core/surfaces/octave.hpp"

namespace ddforce::surfaces {

/// For one kernel and one body. It keeps those that it has made, with their tables.
class Octaves {
 public:
  /// `accuracy` is relative to the image field of single lines.
  Octaves(const Kernel& kernel, const Body& body, double accuracy);
  Octaves(const Octaves&) = delete;
  Octaves& operator=(const Octaves&) = delete;

  const Body& body() const { return medium_.body; }
  /// All waves of a periodic cell in the body's frame, from the coarsest octave on.
  std::vector<Octave*> of_cell(const Basis& cell);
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

  Medium medium_;
  double accuracy_;
  double highest_ = 2;  // wavenumber
  std::map<Index, Octave> local_;
  std::optional<Octave> coarsest_;
  Basis cell_;
  Index local_count_ = 0;  // beside the coarsest
};

}  // namespace ddforce::surfaces
