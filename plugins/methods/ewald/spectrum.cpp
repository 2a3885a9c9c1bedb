#include "plugins/methods/ewald/spectrum.hpp"

namespace ddforce::ewald {

template <class Real>
Spectrum<Real>::Spectrum(plugin::Host host, const Band<Real>& band, LocalGrid<Real>& grid)
    : host_(host),
      band_(band),
      grid_(grid),
      transforms_(pick_transforms<Real>(host->simd)),
      among_sharers_(host->ranks),
      of_columns_(host->ranks),
      scratch_(host->threads) {
  const std::vector<Part> parts = cut_planes();
  Index most_rows = 0;
  for (const Part& part : parts) {
    if (part.rank != host->rank) continue;
    own_.push_back({part, {}, {}});
    most_rows = std::max(most_rows, part.rows.size());
  }
  plan_shared_planes(parts);
  plan_columns(parts);
  for (Scratch& scratch : scratch_) {
    scratch.work.fit(band.room());
    scratch.rows.resize(most_rows * row_pitch());
  }
}

// ---- Who has what ----

// Parts are in the order of the ranks, and so also of the planes.
template <class Real>
auto Spectrum<Real>::cut_planes() const -> std::vector<Part> {
  const Index rows = band_.recipe().nodes[1];
  const Index lines = std::ssize(band_.lines());
  const auto first_column = [&](Index line) {
    return line < lines ? band_.lines()[line].columns.first : std::ssize(band_.columns());
  };
  std::vector<Part> parts;
  for (Index rank = 0; rank < host_->ranks; ++rank) {
    const Range own = grid_.rows()[rank];
    for (Index plane = own.first / rows; own.size() > 0 && plane * rows < own.end; ++plane) {
      const Range some = Range{own.first - plane * rows, own.end - plane * rows}.within({0, rows});
      const Range taken{some.first * lines / rows, some.end * lines / rows};
      parts.push_back(
          {rank, plane, some, taken, {first_column(taken.first), first_column(taken.end)}});
    }
  }
  return parts;
}

// What comes in for a part is in the order of the senders, and so makes one array [row][line].
template <class Real>
void Spectrum<Real>::plan_shared_planes(std::span<const Part> parts) {
  Index sent = 0;
  Index received = 0;
  for (Own& own : own_) {
    const Part& mine = own.part;
    if (mine.rows.size() == band_.recipe().nodes[1]) continue;
    own.offset = received;
    const auto first = std::ranges::lower_bound(parts, mine.plane, {}, &Part::plane);
    const auto end = std::ranges::upper_bound(parts, mine.plane, {}, &Part::plane);
    for (const Part& other : std::span(first, end)) {
      own.blocks.emplace_back(other.lines, sent);
      const Index out = mine.rows.size() * other.lines.size() * kCell;
      const Index in = other.rows.size() * mine.lines.size() * kCell;
      among_sharers_.out[other.rank] += out;
      among_sharers_.in[other.rank] += in;
      sent += out;
      received += in;
    }
  }
  rows_out_.resize(sent);
  lines_in_.resize(received);
}

template <class Real>
void Spectrum<Real>::plan_columns(std::span<const Part> parts) {
  constexpr Index kBundle = 32;
  std::vector<double> costs;
  for (const auto& column : band_.columns())
    costs.push_back(static_cast<double>(column.transform->room() + column.modes.size()));
  const Shares shares(host_->ranks, costs);
  const auto add_run = [](const Part& part, Range share, Index& offset, Index& traffic,
                          std::vector<Run>& runs) {
    const Range columns = part.columns.within(share);
    if (columns.size() == 0) return;
    runs.push_back({part.plane, columns, offset});
    offset += columns.size() * kCell;
    traffic += columns.size() * kCell;
  };
  Index sent = 0;
  for (Index rank = 0; rank < host_->ranks; ++rank) {
    for (Own& own : own_) add_run(own.part, shares[rank], sent, of_columns_.out[rank], own.runs);
  }
  Index received = 0;
  for (const Part& part : parts)
    add_run(part, shares[host_->rank], received, of_columns_.in[part.rank], taken_);
  if (host_->ranks > 1) {
    columns_out_.resize(sent);
    columns_in_.resize(received);
  }
  for (const auto& line : band_.lines()) {
    const Range columns = line.columns.within(shares[host_->rank]);
    for (Index first = columns.first; first < columns.end; first += kBundle)
      bundles_.push_back(columns.within({first, first + kBundle}));
  }
}

template <class Real>
Real* Spectrum<Real>::cells_of(const Run& run, Buffer<Real>& message) {
  if (host_->ranks == 1) return grid_.own_row(run.plane * band_.recipe().nodes[1]);
  return &message[run.offset];
}

// ---- The steps, each in either direction ----

template <class Real>
void Spectrum<Real>::transform_rows(const Own& own, Scratch& scratch, bool forward) {
  const Part& part = own.part;
  for (Index k = 0; k < part.rows.size(); ++k) {
    Real* row = grid_.own_row(part.plane * band_.recipe().nodes[1] + part.rows.first + k);
    Real* cells = &scratch.rows[k * row_pitch()];
    if (forward) {
      transforms_.row_to_lines(band_, grid_.row_shape(), row, cells, scratch.work);
    } else {
      transforms_.lines_to_row(band_, grid_.row_shape(), cells, row, scratch.work);
    }
  }
}

template <class Real>
void Spectrum<Real>::copy_blocks(const Own& own, Scratch& scratch, bool forward) {
  for (const auto& [lines, offset] : own.blocks) {
    const Index reals = lines.size() * kCell;
    for (Index k = 0; k < own.part.rows.size() && reals > 0; ++k) {
      Real* here = &scratch.rows[k * row_pitch() + lines.first * kCell];
      Real* there = &rows_out_[offset + k * reals];
      std::copy_n(forward ? here : there, reals, forward ? there : here);
    }
  }
}

template <class Real>
void Spectrum<Real>::transform_lines(const Own& own, Scratch& scratch, bool forward) {
  scratch.cells.clear();
  for (const Run& run : own.runs) {
    Real* first = cells_of(run, columns_out_);
    for (Index k = 0; k < run.columns.size(); ++k) scratch.cells.push_back(first + k * kCell);
  }
  const Part& part = own.part;
  const bool is_whole = own.blocks.empty();
  Real* cells = is_whole ? scratch.rows.data() : lines_in_.data() + own.offset;
  const Index stride = is_whole ? row_pitch() : part.lines.size() * kCell;
  for (const auto& line : band_.lines().subspan(part.lines.first, part.lines.size())) {
    Real* const* columns = scratch.cells.data() + (line.columns.first - part.columns.first);
    if (forward) {
      transforms_.line_to_columns(line, cells, stride, columns, scratch.work);
    } else {
      transforms_.columns_to_line(line, columns, cells, stride, scratch.work);
    }
    cells += kCell;
  }
}

template <class Real>
Real* const* Spectrum<Real>::find_cells(Range columns, int thread) {
  std::vector<Real*>& cells = scratch_[thread].cells;
  cells.clear();
  for (const Run& run : taken_) {
    if (run.columns.holds(columns.first))
      cells.push_back(cells_of(run, columns_in_) + (columns.first - run.columns.first) * kCell);
  }
  return cells.data();
}

template <class Real>
template <class Work>
void Spectrum<Real>::for_each_part(const Work& work) {
  host_.parallel_for(std::ssize(own_),
                     [&](Index k, int thread) { work(own_[k], scratch_[thread]); });
}

template <class Real>
void Spectrum<Real>::transform_shared_lines(bool forward) {
  for_each_part([&](const Own& own, Scratch& scratch) {
    if (!own.blocks.empty()) transform_lines(own, scratch, forward);
  });
}

template <class Real>
void Spectrum<Real>::rows_to_columns() {
  for_each_part([this](const Own& own, Scratch& scratch) {
    transform_rows(own, scratch, true);
    own.blocks.empty() ? transform_lines(own, scratch, true) : copy_blocks(own, scratch, true);
  });
  if (host_->ranks == 1) return;
  among_sharers_.send(host_, rows_out_.data(), lines_in_.data());
  transform_shared_lines(true);
  of_columns_.send(host_, columns_out_.data(), columns_in_.data());
}

template <class Real>
void Spectrum<Real>::apply(const Filter& filter, Spectrum* second) {
  host_.parallel_for(std::ssize(bundles_), [&](Index bundle, int thread) {
    const Range columns = bundles_[bundle];
    const std::array planes{find_cells(columns, thread),
                            second != nullptr ? second->find_cells(columns, thread) : nullptr};
    for (Index k = 0; k < columns.size(); ++k) {
      transforms_.filter_column(band_, band_.columns()[columns.first + k], filter, planes,
                                k * kCell, scratch_[thread].work);
    }
  });
}

template <class Real>
void Spectrum<Real>::columns_to_rows() {
  if (host_->ranks > 1) {
    of_columns_.send_back(host_, columns_in_.data(), columns_out_.data());
    transform_shared_lines(false);
    among_sharers_.send_back(host_, lines_in_.data(), rows_out_.data());
  }
  for_each_part([this](const Own& own, Scratch& scratch) {
    own.blocks.empty() ? transform_lines(own, scratch, false) : copy_blocks(own, scratch, false);
    transform_rows(own, scratch, false);
  });
}

template class Spectrum<float>;
template class Spectrum<double>;

}  // namespace ddforce::ewald
