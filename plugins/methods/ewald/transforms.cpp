#include "plugins/methods/ewald/transforms.hpp"

#include "plugins/support/host.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/ewald/transforms.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/rows-inl.hpp"
#include "plugins/methods/ewald/fft-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::ewald::HWY_NAMESPACE {

namespace packs = simd::HWY_NAMESPACE;

template <class Real>
HWY_INLINE LinePair<Real> lines_of(Workspace<Real>& work) {
  return {work.lines.data(), work.lines.data() + work.stride * kCell};
}

template <class Real>
HWY_INLINE void copy_cell(const Real* from, Real* to) {
  for (Index c = 0; c < kNode; c += kSlice<Real>) Amplitudes<Real>::load(from + c).store(to + c);
}

template <class Real>
HWY_INLINE void clear_cells(Range cells, Real* line) {
  if (cells.size() > 0) std::fill(line + cells.first * kCell, line + cells.end * kCell, Real{0});
}

// ---- Complex lines ----

/// From the nodes at the start of the line, to these modes at their slots.
template <class Real>
HWY_INLINE void forward(const LineTransform<Real>& transform, Range modes, LinePair<Real>& lines) {
  if (!transform.is_fft()) return multiply<Real, false, false>(transform, modes, lines);
  clear_cells({transform.nodes, transform.length}, lines.cells);
  fft<Real, false>(transform, transform.length, lines);
}

/// The other way. The other modes are taken to be zero.
template <class Real>
HWY_INLINE void backward(const LineTransform<Real>& transform, Range modes, LinePair<Real>& lines) {
  if (!transform.is_fft()) return multiply<Real, true, false>(transform, modes, lines);
  const Index middle = transform.middle();
  const Range low = modes.within({0, middle});
  const Range high = modes.within({middle, transform.modes()});
  const Index wrap = transform.length - middle;
  clear_cells({0, std::min(high.first - middle, wrap)}, lines.cells);
  clear_cells({high.end - middle, std::min(low.first, middle) + wrap}, lines.cells);
  clear_cells({low.end + wrap, transform.length}, lines.cells);
  fft<Real, true>(transform, transform.length, lines);
}

template <class Real>
void line_to_columns(const typename Band<Real>::Line& line, const Real* cells, Index stride,
                     Real* const* columns, Workspace<Real>& work) {
  const LineTransform<Real>& transform = *line.transform;
  LinePair<Real> lines = lines_of(work);
  for (Index node = 0; node < transform.nodes; ++node)
    copy_cell(cells + node * stride, lines.cells + node * kCell);
  forward(transform, line.modes, lines);
  for (Index mode = line.modes.first; mode < line.modes.end; ++mode)
    copy_cell(lines.cells + transform.slot(mode) * kCell, *columns++);
}

template <class Real>
void columns_to_line(const typename Band<Real>::Line& line, Real* const* columns, Real* cells,
                     Index stride, Workspace<Real>& work) {
  const LineTransform<Real>& transform = *line.transform;
  LinePair<Real> lines = lines_of(work);
  for (Index mode = line.modes.first; mode < line.modes.end; ++mode)
    copy_cell(*columns++, lines.cells + transform.slot(mode) * kCell);
  backward(transform, line.modes, lines);
  for (Index node = 0; node < transform.nodes; ++node)
    copy_cell(lines.cells + node * kCell, cells + node * stride);
}

// ---- Rows ----
//
// Two neighbouring nodes make a cell z, with the even one as its real part. So a row of n = 2 h
// nodes takes an FFT of h cells, from which its own transform follows with w = exp(-2 pi i / n):
//
//   2 X(k) = [Z(k) + conj Z(h - k)] - i w^k [Z(k) - conj Z(h - k)].

/// Calls visit(in_row, in_period, reals) for each stretch of a row that does not wrap.
template <class Visit>
HWY_INLINE void for_each_stretch(RowShape shape, Index period, const Visit& visit) {
  for (Index done = 0, node = shape.origin; done < shape.length; node = 0) {
    const Index count = std::min(shape.length - done, period - node);
    visit(done * kNode, node * kNode, count * kNode);
    done += count;
  }
}

template <class Real>
void row_to_lines(const Band<Real>& band, RowShape shape, const Real* row, Real* cells,
                  Workspace<Real>& work) {
  using Z = Amplitudes<Real>;
  const LineTransform<Real>& transform = band.along_rows();
  LinePair<Real> lines = lines_of(work);
  const Index whole = transform.nodes * kNode;
  for_each_stretch(
      shape, transform.nodes, [&](Index in_row, Index in_period, Index reals) HWY_ATTR {
        for (Index i = 0; i < reals; i += kSlice<Real>) {
          Real* to = lines.cells + in_period + i;
          const auto value = hn::Load(Z::kTag, row + in_row + i);
          hn::Store(in_row + i < whole ? value : value + hn::Load(Z::kTag, to), Z::kTag, to);
        }
      });
  if (!transform.is_fft()) {
    multiply<Real, false, true>(transform, {transform.middle(), transform.modes()}, lines);
    for (Index i = 0; i < transform.middle(); ++i)
      copy_cell(lines.cells + (transform.middle() + i) * kCell, cells + i * kCell);
    return;
  }
  const Index half = transform.nodes / 2;
  fft<Real, false>(transform, half, lines);
  for (Index k = 0; k < half; ++k) {
    for (Index c = 0; c < kNode; c += kSlice<Real>) {
      const Z here = Z::load(lines.cells + k * kCell + c);
      const Z there = Z::load(lines.cells + (k == 0 ? 0 : half - k) * kCell + c).conjugate();
      ((here + there).minus_i((here - there) * Z::all(transform.phases[k])) * 0.5)
          .store(cells + k * kCell + c);
    }
  }
}

template <class Real>
void lines_to_row(const Band<Real>& band, RowShape shape, const Real* cells, Real* row,
                  Workspace<Real>& work) {
  using Z = Amplitudes<Real>;
  const LineTransform<Real>& transform = band.along_rows();
  LinePair<Real> lines = lines_of(work);
  if (transform.is_fft()) {
    const Index half = transform.nodes / 2;
    for (Index k = 0; k < half; ++k) {
      for (Index c = 0; c < kNode; c += kSlice<Real>) {
        const Z here = Z::load(cells + k * kCell + c);
        const Z there = k == 0 ? Z::all(0) : Z::load(cells + (half - k) * kCell + c).conjugate();
        (here + there)
            .plus_i((here - there) * Z::all(std::conj(transform.phases[k])))
            .store(lines.cells + k * kCell + c);
      }
    }
    fft<Real, true>(transform, half, lines);
  } else {
    for (Index i = 0; i < transform.middle(); ++i)
      copy_cell(cells + i * kCell, lines.cells + (transform.middle() + i) * kCell);
    multiply<Real, true, true>(transform, {transform.middle(), transform.modes()}, lines);
  }
  for_each_stretch(
      shape, transform.nodes, [&](Index in_row, Index in_period, Index reals) HWY_ATTR {
        for (Index i = 0; i < reals; i += kSlice<Real>)
          hn::Store(hn::Load(Z::kTag, lines.cells + in_period + i), Z::kTag, row + in_row + i);
      });
}

// ---- Columns ----

/// The kernel wants one mode in each lane, and not one component.
template <class Real>
class ColumnModes {
 public:
  ColumnModes(const typename Band<Real>::Column& column, Workspace<Real>& work)
      : column_(column), arrays_(work.modes.data()), stride_(work.stride) {}

  HWY_INLINE void find_wavevectors(Vec3 step) const {
    const auto& [transform, modes, base, weight] = column_;
    // With an angle of zero the base must come out exactly: the kernel drops the mode k = 0, and
    // would divide by one that is nearly zero.
    for (Index axis = 0; axis < 3; ++axis) {
      const double* angles = &transform->angles[modes.first];
      const double from = base[axis];
      const double slope = step[axis];
      Real* wavevector = array(axis);
      for (Index k = 0; k < modes.size(); ++k)
        wavevector[k] = static_cast<Real>(from + angles[k] * slope);
    }
  }

  /// Without a second layer, the Nye tensor's zz stays zero.
  HWY_INLINE void read(Index layer, LinePair<Real> lines) const {
    const auto& [transform, modes, base, weight] = column_;
    for (Index k = 0; k < modes.size(); k += kWidth) {
      std::array<Real, kWidth> weights;
      for (Index lane = 0; lane < kWidth; ++lane)
        weights[lane] = transform->weights[std::min(modes.first + k + lane, modes.end - 1)];
      std::array<packs::Pack<Real>, kCell> cell;
      packs::load_rows<Real, kCell>(cells_at(lines, k, slot_of(lines, modes.first)), cell.data());
      const auto factor = packs::splat(static_cast<Real>(weight)) * packs::load(weights.data());
      for (Index part = 0; part < 2; ++part) {
        const auto nye = [&](Index c) { return array(kNye + 9 * part + c) + k; };
        if (layer == 0) {
          for (Index c = 0; c < kNode; ++c) packs::store(factor * cell[part * kNode + c], nye(c));
          continue;
        }
        const auto zz = factor * cell[part * kNode];
        packs::store(zz, nye(8));
        for (const Index c : {0, 4}) packs::store(packs::load(nye(c)) + zz, nye(c));
      }
    }
  }

  HWY_INLINE void apply(const Filter& filter) const {
    const ddf_modes batch{column_.modes.size(), stride_,      sizeof(Real), array(0),
                          array(kNye),          array(kField)};
    plugin::check(filter.kernel->functions->long_range(filter.kernel->self, filter.split, &batch));
  }

  HWY_INLINE void write(const Layers& layers, Index layer, LinePair<Real> lines) const {
    const Index components = layers.components;
    const Index count = layers.carried - layer * kNode;
    const Real* field = array(kField + layer * kNode);
    for (Index k = 0; k < column_.modes.size(); k += kWidth) {
      std::array<packs::Pack<Real>, kCell> cell;
      for (Index c = 0; c < kCell; ++c) {
        cell[c] = c % kNode < count
                      ? packs::load(field + (c / kNode * components + c % kNode) * stride_ + k)
                      : packs::splat<Real>(0);
      }
      packs::store_rows<Real, kCell>(cell.data(), cells_at(lines, k, lines.other));
    }
  }

 private:
  static constexpr Index kWidth = packs::kLanes<Real>;
  static constexpr Index kNye = 3;
  static constexpr Index kField = 21;

  Real* array(Index number) const { return arrays_ + number * stride_; }
  Real* slot_of(LinePair<Real> lines, Index mode) const {
    return lines.cells + column_.transform->slot(mode) * kCell;
  }

  /// Of the column's modes from the k-th on. Lanes past the last take the `spare` cell.
  HWY_INLINE packs::LaneRows<Real, Real> cells_at(LinePair<Real> lines, Index k,
                                                  Real* spare) const {
    packs::LaneRows<Real, Real> cells;
    for (Index lane = 0, mode = column_.modes.first + k; lane < kWidth; ++lane, ++mode)
      cells[lane] = mode < column_.modes.end ? slot_of(lines, mode) : spare;
    return cells;
  }

  const typename Band<Real>::Column& column_;
  Real* arrays_;
  Index stride_;
};

template <class Real>
void filter_column(const Band<Real>& band, const typename Band<Real>::Column& column,
                   const Filter& filter, std::array<Real* const*, 2> planes, Index offset,
                   Workspace<Real>& work) {
  const LineTransform<Real>& transform = *column.transform;
  const ColumnModes<Real> modes(column, work);
  for (Index layer = 0; layer < filter.layers.in; ++layer) {
    LinePair<Real> lines = lines_of(work);
    Real* const* cells = planes[layer];
    for (Index node = 0; node < transform.nodes; ++node) {
      copy_cell(cells[node] + offset, lines.cells + node * kCell);
      // The processor does not foresee so many streams: these are the next column's cells.
      for (Index ahead = kCell; ahead < 2 * kCell; ahead += 64 / sizeof(Real))
        __builtin_prefetch(cells[node] + offset + ahead);
    }
    forward(transform, column.modes, lines);
    modes.read(layer, lines);
  }
  if (column.modes.size() > 0) {
    modes.find_wavevectors(band.column_step());
    modes.apply(filter);
  }
  for (Index layer = 0; layer < filter.layers.out; ++layer) {
    LinePair<Real> lines = lines_of(work);
    Real* const* cells = planes[layer];
    modes.write(filter.layers, layer, lines);
    backward(transform, column.modes, lines);
    for (Index node = 0; node < transform.nodes; ++node)
      copy_cell(lines.cells + node * kCell, cells[node] + offset);
  }
}

template <class Real>
Transforms<Real> transforms() {
  return {row_to_lines<Real>, lines_to_row<Real>, line_to_columns<Real>, columns_to_line<Real>,
          filter_column<Real>};
}

}  // namespace ddforce::ewald::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::ewald {

template <class Real>
Transforms<Real> pick_transforms(int simd) {
  return DDF_PICK_SIMD(simd, transforms<Real>)();
}

template Transforms<float> pick_transforms(int simd);
template Transforms<double> pick_transforms(int simd);

}  // namespace ddforce::ewald
#endif
