#include "plugins/methods/ewald/local_grid.hpp"

namespace ddforce::ewald {

template <class Real>
LocalGrid<Real>::LocalGrid(plugin::Host host, std::array<Index, 3> nodes, Index width)
    : host_(host),
      nodes_(nodes),
      width_(width),
      row_length_(nodes[0] + width - 1),
      shares_(host->ranks, nodes[1] * nodes[2]),
      own_(shares_[host->rank]) {}

template <class Real>
Index LocalGrid<Real>::own_offset(Index row) const {
  const auto offset = [this](Index of) {
    return of / nodes_[1] * plane_pitch_ + of % nodes_[1] * row_length_ * kNode;
  };
  return offset(row) - offset(own_.first);
}

template <class Real>
void LocalGrid<Real>::lay_out(std::span<const Patch> patches, Index plane_reals) {
  // An odd number of cells from plane to plane spreads them over the cache's sets.
  plane_pitch_ =
      round_up(std::max(plane_reals, nodes_[1] * row_length_ * kNode), 2 * kCell) + kCell;
  own_reals_ = own_offset(own_.end);
  if (host_->ranks > 1) find_copies(patches);
  place_rows();
  host_.parallel_blocks(std::ssize(values_), 1 << 16, [this](Index first, Index end) {
    std::fill(values_.begin() + first, values_.begin() + end, Real{0});
  });
}

// Rows start at the rank's lowest node. So its stretches do not wrap unless they span a period.
template <class Real>
void LocalGrid<Real>::find_copies(std::span<const Patch> patches) {
  origin_ = patches.empty() ? 0 : patches[0][0].first;
  for (const Patch& patch : patches) origin_ = std::min(origin_, patch[0].first);
  touched_.assign(nodes_[1] * nodes_[2], {row_length_, 0});
  for (const auto& [x, y, z] : patches) {
    Range along{x.first - origin_, x.end - origin_};
    if (along.end > row_length_) along = {0, row_length_};
    for (Index k = z.first; k < std::min(z.end, z.first + nodes_[2]); ++k) {
      Range* rows = &touched_[wrapped(k, nodes_[2]) * nodes_[1]];
      for (Index j = y.first; j < std::min(y.end, y.first + nodes_[1]); ++j) {
        Range& row = rows[wrapped(j, nodes_[1])];
        row = {std::min(row.first, along.first), std::max(row.end, along.end)};
      }
    }
  }

  Traffic lists(host_->ranks);
  traffic_ = Traffic(host_->ranks);
  copies_.clear();
  for (Index rank = 0; rank < host_->ranks; ++rank) {
    for (Index row = shares_[rank].first; rank != host_->rank && row < shares_[rank].end; ++row) {
      const Range along = touched_[row];
      if (along.size() <= 0) continue;
      copies_.push_back({row, static_cast<std::int32_t>(wrapped(origin_ + along.first, nodes_[0])),
                         static_cast<std::int32_t>(along.size())});
      ++lists.out[rank];
      traffic_.out[rank] += along.size() * kNode;
    }
  }
  lists.announce(host_);
  copied_.resize(lists.total_in());
  lists.send(host_, copies_.data(), copied_.data());
  for (Index rank = 0, next = 0; rank < host_->ranks; ++rank) {
    for (Index k = 0; k < lists.in[rank]; ++k) traffic_.in[rank] += copied_[next++].count * kNode;
  }
  message_.resize(traffic_.total_in());
}

template <class Real>
void LocalGrid<Real>::place_rows() {
  const Index pitch = nodes_[1] + width_ - 1;
  offsets_.assign(nodes_[2] * pitch, 0);
  const auto place = [&](Index row, Index offset) {
    Index* plane = &offsets_[row / nodes_[1] * pitch];
    for (Index j = row % nodes_[1]; j < pitch; j += nodes_[1]) plane[j] = offset;
  };
  for (Index row = own_.first; row < own_.end; ++row) place(row, own_offset(row));
  // A copy lacks the start of its row, and this gap keeps where that would be within the array.
  own_reals_ = std::max(own_reals_, row_length_ * kNode);
  Index size = own_reals_;
  for (const Stretch& copy : copies_) {
    place(copy.row, size - touched_[copy.row].first * kNode);
    size += copy.count * kNode;
  }
  values_.resize(size);
}

template <class Real>
std::vector<const Index*> LocalGrid<Real>::planes(Range wanted) const {
  std::vector<const Index*> all(nodes_[2] + width_ - 1);
  for (Index k = 0; k < std::ssize(all); ++k) {
    if (wanted.holds(k % nodes_[2])) all[k] = &offsets_[k % nodes_[2] * (nodes_[1] + width_ - 1)];
  }
  return all;
}

// Each thread takes some of the rows, since several ranks may hold copies of one.
template <class Real>
template <class Visit>
void LocalGrid<Real>::for_each_overlap(const Visit& visit) {
  const Shares parts(host_->threads, own_.size());
  host_.parallel_for(host_->threads, [&](Index part, int /*thread*/) {
    Real* copy = message_.data();
    for (const auto [row, first, count] : copied_) {
      Index node = wrapped(first - origin_, nodes_[0]);
      for (Index done = 0; done < count && parts[part].holds(row - own_.first); node = 0) {
        const Index nodes = std::min<Index>(count - done, nodes_[0] - node);
        visit(own_row(row) + node * kNode, copy + done * kNode, nodes * kNode);
        done += nodes;
      }
      copy += count * kNode;
    }
  });
}

template <class Real>
void LocalGrid<Real>::add_copies() {
  if (host_->ranks == 1) return;
  traffic_.send(host_, values_.data() + own_reals_, message_.data());
  for_each_overlap([](Real* own, const Real* copy, Index reals) {
    std::transform(own, own + reals, copy, own, std::plus());
  });
}

template <class Real>
void LocalGrid<Real>::fill_copies() {
  if (host_->ranks == 1) return;
  for_each_overlap([](const Real* own, Real* copy, Index reals) { std::copy_n(own, reals, copy); });
  traffic_.send_back(host_, message_.data(), values_.data() + own_reals_);
}

template class LocalGrid<float>;
template class LocalGrid<double>;

}  // namespace ddforce::ewald
