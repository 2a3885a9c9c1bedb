// From the Nye tensor on the grid to the field there, through Fourier space, on all ranks.
//
// A rank has a range of rows, and so some *parts* of planes. A whole plane goes from rows to lines
// to columns in one thread's cache. Ranks that share a plane first exchange its rows for its lines.
// Then each rank gets its share of the columns from all planes, filters them, and all goes back the
// same way. A lone rank keeps a plane's columns in the place of its rows.
#pragma once

#include "plugins/methods/ewald/local_grid.hpp"

namespace ddforce::ewald {

template <class Real>
class Spectrum {
 public:
  Spectrum(plugin::Host host, const Band<Real>& band, LocalGrid<Real>& grid);

  /// What the grid must leave for each plane.
  Index plane_reals() const { return host_->ranks == 1 ? std::ssize(band_.columns()) * kCell : 0; }

  /// The three steps. The first and the last are collective.
  void rows_to_columns();
  /// For this layer and the `second`, which may be NULL.
  void apply(const Filter& filter, Spectrum* second);
  void columns_to_rows();

 private:
  /// One rank's rows of a plane, and the lines of it that the rank takes, with their columns.
  struct Part {
    Index rank, plane;
    Range rows, lines, columns;
  };

  /// The cells of some columns in one plane, at an offset in a message or in the grid.
  struct Run {
    Index plane;
    Range columns;
    Index offset;
  };

  /// One of this rank's parts.
  struct Own {
    Part part;
    std::vector<Run> runs;  // of its columns, one for each rank that takes some
    /// If the plane is shared: the lines of each rank that has a part of it, with the offset of
    /// this part's rows of those in the message out; and that of its own lines in the message in.
    std::vector<std::pair<Range, Index>> blocks;
    Index offset = 0;
  };

  struct Scratch {
    Workspace<Real> work;
    Buffer<Real> rows;  // as [row][line]
    std::vector<Real*> cells;
  };

  std::vector<Part> cut_planes() const;
  void plan_shared_planes(std::span<const Part> parts);
  void plan_columns(std::span<const Part> parts);

  void transform_rows(const Own& own, Scratch& scratch, bool forward);
  void copy_blocks(const Own& own, Scratch& scratch, bool forward);
  void transform_lines(const Own& own, Scratch& scratch, bool forward);
  /// The cell of the first of these columns in each plane.
  Real* const* find_cells(Range columns, int thread);
  template <class Work>
  void for_each_part(const Work& work);
  void transform_shared_lines(bool forward);
  Index row_pitch() const { return (std::ssize(band_.lines()) | 1) * kCell; }
  Real* cells_of(const Run& run, Buffer<Real>& message);

  plugin::Host host_;
  const Band<Real>& band_;
  LocalGrid<Real>& grid_;
  Transforms<Real> transforms_;
  std::vector<Own> own_;
  std::vector<Run> taken_;      // of the columns that this rank filters
  std::vector<Range> bundles_;  // of those, each within one line
  Traffic among_sharers_;
  Traffic of_columns_;
  Buffer<Real> rows_out_, lines_in_;
  Buffer<Real> columns_out_, columns_in_;
  std::vector<Scratch> scratch_;  // one for each thread
};

}  // namespace ddforce::ewald
