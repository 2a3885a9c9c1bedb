#include "core/terms/tree/remote_sources.hpp"

namespace ddforce {
namespace {

/// Answers each request with the rows that rows_of(cell) gives.
template <class Row, class RowsOf>
void answer(const Parcels<std::int32_t>& requests, Parcels<Row>& out, const RowsOf& rows_of) {
  out.rows.clear();
  out.counts.assign(requests.counts.size(), 0);
  auto cell = requests.rows.begin();
  for (Index rank = 0; rank < std::ssize(requests.counts); ++rank) {
    for (Index k = 0; k < requests.counts[rank]; ++k, ++cell) {
      const auto rows = rows_of(*cell);
      out.rows.resize(out.rows.size() + rows.size());
      std::ranges::copy(rows, out.rows.end() - std::ssize(rows));
      out.counts[rank] += std::ssize(rows);
    }
  }
}

}  // namespace

void RemoteSources::request(Communicator& ranks, const Octree& tree, const Traversal& traversal,
                            std::vector<char>& wanted) {
  std::vector<char> summed(wanted.size());
  for (const auto& level : traversal.levels()) {
    for (const std::int32_t cell : level) {
      for (const Neighbour& neighbour : traversal[cell].direct) summed[neighbour.cell] = 1;
    }
  }
  const auto ask_for = [&](const std::vector<char>& needed, Requests& requests) {
    Parcels<std::int32_t> out{{}, std::vector<Index>(ranks.size())};
    requests.made.clear();
    for (const RemotePart& part : tree.remote_parts()) {
      if (needed[part.cell] == 0) continue;
      requests.made.push_back(part);
      out.rows.push_back(part.their_cell);
      ++out.counts[part.rank];
    }
    requests.received = ranks.exchange(out);
  };
  ask_for(wanted, multipole_requests_);
  ask_for(summed, point_requests_);
  for (const std::int32_t cell : multipole_requests_.received.rows) wanted[cell] = 1;
}

void RemoteSources::start_answers(Communicator& ranks, const Octree& tree,
                                  std::span<const ddf_point> sources, Expansions& expansions,
                                  Index multipole_bytes) {
  multipole_bytes_ = multipole_bytes;
  answer(multipole_requests_.received, multipoles_out_,
         [&](Index cell) { return expansions.multipole(cell); });
  answer(point_requests_.received, points_out_, [&](Index cell) {
    return sources.subspan(tree[cell].sources.first, tree[cell].sources.count);
  });
  transfers_[0] = ranks.start_exchange(multipoles_out_, multipoles_in_);
  transfers_[1] = ranks.start_exchange(points_out_, points_in_);
}

void RemoteSources::poll() {
  for (auto& transfer : transfers_) transfer.poll();
}

void RemoteSources::finish(const Octree& tree, Expansions& expansions) {
  for (auto& transfer : transfers_) transfer.wait();
  const std::byte* multipole = multipoles_in_.rows.data();
  for (const RemotePart& part : multipole_requests_.made) {
    expansions.add_to_multipole(part.cell, multipole);
    multipole += multipole_bytes_;
  }

  // A cell's points may come from several ranks; they are put side by side.
  rows_of_cell_.assign(tree.cells().size(), Rows{});
  for (const RemotePart& part : point_requests_.made)
    rows_of_cell_[part.cell].count += part.sources;
  Index total = 0;
  for (Rows& rows : rows_of_cell_) {
    rows.first = total;
    total += std::exchange(rows.count, 0);
  }
  points_.resize(total);
  const ddf_point* point = points_in_.rows.data();
  for (const RemotePart& part : point_requests_.made) {
    Rows& rows = rows_of_cell_[part.cell];
    std::copy_n(point, part.sources, &points_[rows.first + rows.count]);
    rows.count += part.sources;
    point += part.sources;
  }
}

}  // namespace ddforce
