// Fetches from other ranks just the multipoles and points that this rank's traversal calls for.
#pragma once

#include "core/terms/tree/expansions.hpp"

namespace ddforce {

class RemoteSources {
 public:
  /// Tells the other ranks what is needed of them, and marks in `wanted` the multipoles that they
  /// need from here. Collective.
  void request(Communicator& ranks, const Octree& tree, const Traversal& traversal,
               std::vector<char>& wanted);

  /// Starts sending the answers, once the multipoles are made. Collective.
  void start_answers(Communicator& ranks, const Octree& tree, std::span<const ddf_point> sources,
                     Expansions& expansions, Index multipole_bytes);
  void poll();
  /// Waits for the answers, and adds the multipoles to this rank's parts.
  void finish(const Octree& tree, Expansions& expansions);
  /// Waits for whatever is under way, as after a failure.
  void abandon() { transfers_ = {}; }

  /// The points that came, and which of them each cell has.
  std::span<const ddf_point> points() const { return points_; }
  std::span<const Rows> rows_of_cell() const { return rows_of_cell_; }

 private:
  struct Requests {
    std::vector<RemotePart> made;
    Parcels<std::int32_t> received;
  };

  Requests multipole_requests_;
  Requests point_requests_;
  Index multipole_bytes_ = 0;
  Parcels<std::byte> multipoles_out_;
  Parcels<std::byte> multipoles_in_;
  Parcels<ddf_point> points_out_;
  Parcels<ddf_point> points_in_;
  Buffer<ddf_point> points_;
  std::vector<Rows> rows_of_cell_;
  std::array<Communicator::Transfer, 2> transfers_;  // last, as they use the buffers above
};

}  // namespace ddforce
