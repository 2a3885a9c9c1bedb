#include "core/surfaces/amplitudes.hpp"

namespace ddforce::surfaces {
namespace {

/// Calls visit(box, steps from it along x, along y) for each box whose sources act in this one.
template <class Visit>
void for_each_around(const Octave& octave, const BoxKey& box, const Visit& visit) {
  const Index reach = std::isfinite(octave.box()) ? 1 : 0;
  for (Index x = box.x - reach; x <= box.x + reach; ++x) {
    for (Index y = box.y - reach; y <= box.y + reach; ++y) {
      visit(BoxKey{box.side, x, y}, box.x - x, box.y - y);
      if (octave.joins_faces())
        visit(BoxKey{1 - box.side, -x - reach, -y - reach}, box.x - x, box.y - y);
    }
  }
}

template <class Item>
void drop_repeats(std::vector<Item>& sorted) {
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
}

}  // namespace

void Amplitudes::ask(Communicator& ranks, const Octave& octave, std::span<const Bundle> targets) {
  std::vector<BoxKey> target_boxes;
  for (const Bundle& bundle : targets) target_boxes.push_back(bundle.panels[0].box);
  drop_repeats(target_boxes);
  wanted_by_.clear();
  const auto add = [&](std::span<const BoxKey> boxes, int rank) {
    for (const BoxKey& box : boxes) {
      for_each_around(octave, box, [&](const BoxKey& near, Index /*x*/, Index /*y*/) {
        wanted_by_.emplace_back(near, rank);
      });
    }
  };
  if (ranks.size() == 1) {
    add(target_boxes, 0);
  } else {
    const Parcels<BoxKey> all = ranks.gather<BoxKey>(target_boxes);
    std::span<const BoxKey> rest = all.rows;
    for (int rank = 0; rank < ranks.size(); rest = rest.subspan(all.counts[rank++]))
      add(rest.first(all.counts[rank]), rank);
  }
  std::ranges::sort(wanted_by_);
  drop_repeats(wanted_by_);
  wanted_.clear();
  for (const auto& [box, rank] : wanted_by_) wanted_.push_back(box);
  drop_repeats(wanted_);
}

void Amplitudes::make_room(const WaveTables& tables, std::span<Bundle> bundles) {
  row_bytes_ = tables.amplitude_bytes();
  values_.clear();
  values_.resize(bundles.size() * row_bytes_);
  rows_.clear();
  for (Bundle& bundle : bundles) {
    rows_.push_back({bundle.panels[0].box, std::ssize(rows_) * row_bytes_});
    bundle.amplitudes = &values_[rows_.back().place];
  }
}

void Amplitudes::add_up(const WaveTables& tables) {
  Index count = 0;
  for (const Row& row : rows_) {
    if (count > 0 && rows_[count - 1].box == row.box) {
      tables.sums.add_amplitudes(row_bytes_, &values_[row.place], &values_[rows_[count - 1].place]);
    } else {
      rows_[count++] = row;
    }
  }
  rows_.resize(count);
}

void Amplitudes::share(Communicator& ranks, const WaveTables& tables) {
  add_up(tables);
  if (ranks.size() == 1) return;
  std::vector<std::vector<Row>> for_rank(ranks.size());
  for (const Row& row : rows_) {
    auto wish = std::ranges::lower_bound(wanted_by_, row.box, {}, &std::pair<BoxKey, int>::first);
    for (; wish != wanted_by_.end() && wish->first == row.box; ++wish)
      for_rank[wish->second].push_back(row);
  }
  Parcels<BoxKey> boxes;
  Buffer<std::byte> sent;
  for (const std::vector<Row>& rows : for_rank) {
    boxes.counts.push_back(std::ssize(rows));
    for (const Row& row : rows) {
      boxes.rows.push_back(row.box);
      const auto first = values_.begin() + row.place;
      sent.insert(sent.end(), first, first + row_bytes_);
    }
  }
  const Parcels<BoxKey> received = ranks.exchange(boxes);
  values_.resize(received.rows.size() * row_bytes_);
  ranks.start_exchange(sent.data(), boxes.counts, values_.data(), received.counts, row_bytes_)
      .wait();
  rows_.clear();
  for (const BoxKey& box : received.rows) rows_.push_back({box, std::ssize(rows_) * row_bytes_});
  std::ranges::stable_sort(rows_, {}, &Row::box);
  add_up(tables);
}

void Amplitudes::find_near(const Octave& octave, const BoxKey& box,
                           std::vector<NearBox>& near) const {
  const double size = std::isfinite(octave.box()) ? octave.box() : 0;
  for_each_around(octave, box, [&](const BoxKey& other, Index x, Index y) {
    const auto found = std::ranges::lower_bound(rows_, other, {}, &Row::box);
    if (found == rows_.end() || found->box != other) return;
    near.push_back({&values_[found->place], size * static_cast<double>(x),
                    size * static_cast<double>(y), other.side != box.side});
  });
}

}  // namespace ddforce::surfaces
