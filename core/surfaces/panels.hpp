// Cuts lines into the panels of an octave: at the depth that it reaches, at the walls of its boxes,
// and then until a few Gauss points do for each.
//
// A line that lies in a face, or grazes it, may cross millions of boxes. But where neither it nor a
// neighbour ends or turns, the octave's field hardly changes along it. There a few points of it
// serve as targets, far apart, and it acts as a source only in the boxes around those. So its cost
// grows as a logarithm.
#pragma once

#include <functional>

#include "core/surfaces/octave.hpp"

namespace ddforce::surfaces {

/// Appends the sources that come within half its length of a target, each at its own image. Like
/// all segments here they are in the body's frame.
using NeighbourSearch = std::function<void(Index target, std::vector<Segment>& neighbours)>;

class PanelCutter {
 public:
  PanelCutter(const Octave& octave, std::vector<Panel>& panels)
      : body_(octave.body()), octave_(octave), panels_(panels) {}

  void cut_target(Index owner, const Segment& target, const NeighbourSearch& search);
  /// Only within the boxes that are `wanted`, which are sorted. Each end on a face adds a panel for
  /// its virtual line.
  void cut_source(const Segment& source, std::span<const BoxKey> wanted);

 private:
  /// A part of a segment, as its side sees it.
  struct Piece {
    Index side;
    Index owner;
    Segment segment;
    Stretch stretch;

    Piece part(Stretch inner) const {
      return {side, owner, inner.of(segment), stretch.part(inner)};
    }
  };

  std::optional<Piece> shallow_part(Index side, Index owner, const Segment& segment) const;
  void cut_at_boxes(const Piece& piece, const std::span<const BoxKey>* wanted, bool is_foot);
  void cut_for_gauss(const BoxKey& box, const Piece& piece);
  void sample_sparsely(const Piece& piece, std::vector<Segment> neighbours);
  Index sparse_points(const Segment& segment, std::span<const Segment> neighbours) const;

  const Body& body_;
  const Octave& octave_;
  std::vector<Panel>& panels_;
};

}  // namespace ddforce::surfaces
