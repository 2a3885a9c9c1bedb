// The field of the images and of the virtual lines along some targets, octave by octave.
#pragma once

#include "core/field/field.hpp"
#include "core/surfaces/amplitudes.hpp"
#include "core/surfaces/panels.hpp"

namespace ddforce::surfaces {

/// This rank's, all inside the body and in its frame.
struct Lines {
  std::span<const Segment> sources;
  std::span<const Segment> targets;
  Lattice lattice;  ///< of the copies of the sources; the targets' middles lie in its cell
  NeighbourSearch neighbours;
};

/// It keeps its arrays from one sum to the next.
class ImageSum {
 public:
  ImageSum(const Services& services, const Team& team, Communicator& ranks)
      : services_(services), team_(team), ranks_(ranks) {}

  /// Adds to the two moments along each target. The octaves run from coarse to fine. Collective.
  void add(std::span<Octave* const> octaves, const Lines& lines, double* moments);

 private:
  /// The sources or the targets that an octave reaches.
  struct Shallow {
    void start(const Body& body, std::span<const Segment> segments);
    void keep_above(double depth);
    /// Calls cut(panels, row) for each, and sorts the panels into bundles.
    template <class Cut>
    void cut(const Team& team, const Cut& cut_row);

    std::vector<std::pair<Index, double>> rows;  // and their depths
    std::vector<std::vector<Panel>> of_blocks;
    std::vector<const Panel*> order;
    std::vector<Panel> panels;
    std::vector<Bundle> bundles;
  };

  void cut_sources(const Octave& octave, const Lines& lines, double overhang);
  void find_near_boxes(const Octave& octave, Index components);
  void add_to_owners(double* moments) const;
  void run(decltype(WaveSums::spread) routine, const WaveTables& tables,
           std::span<const Bundle> bundles);

  const Services& services_;
  const Team& team_;
  Communicator& ranks_;
  Shallow sources_;
  Shallow targets_;
  Amplitudes amplitudes_;
  std::vector<NearBox> near_;
  FieldRows along_panels_;
  std::vector<Buffer<std::byte>> scratch_;  // one for each thread
};

}  // namespace ddforce::surfaces
