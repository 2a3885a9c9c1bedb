#include "plugins/methods/ewald/spreading.hpp"

#include "plugins/methods/ewald/window.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/ewald/spreading.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::ewald::HWY_NAMESPACE {

namespace hn = simd::HWY_NAMESPACE::hn;
namespace blocks = simd::HWY_NAMESPACE::blocks;

/// Lanes run along a node's components, so that all loads and stores of the grid are aligned.
template <class Real>
using Tag = hn::CappedTag<Real, kNode>;
template <class Real>
constexpr Index kLanes = hn::MaxLanes(Tag<Real>{});

constexpr Index kPointsAtOnce = 64;

/// The nodes that each of some points covers: the first along each edge, and the weights of all.
template <class Real>
struct Footprints {
  alignas(64) std::array<std::array<std::int32_t, kPointsAtOnce>, 3> first;
  std::array<std::array<std::array<Real, Window::kWidest>, 3>, kPointsAtOnce> weights;

  /// From where their windows begin, which it overwrites.
  HWY_INLINE void find(const GridView<Real>& grid, Index width, Index count,
                       std::array<std::array<double, kPointsAtOnce>, 3>& begins) {
    const hn::ScalableTag<double> wide;
    const hn::Rebind<std::int32_t, decltype(wide)> whole;
    for (Index axis = 0; axis < 3; ++axis) {
      const auto period = hn::Set(wide, static_cast<double>(grid.nodes[axis]));
      const auto inverse = hn::Set(wide, 1 / static_cast<double>(grid.nodes[axis]));
      const auto half = hn::Set(wide, 0.5);
      for (Index i = 0; i < count; i += hn::MaxLanes(wide)) {
        const auto begin = hn::LoadU(wide, &begins[axis][i]);
        const auto node = hn::Ceil(begin);
        hn::StoreU(node - begin - half, wide, &begins[axis][i]);
        hn::StoreU(hn::DemoteTo(whole, node - period * hn::Floor((node + half) * inverse)), whole,
                   &first[axis][i]);
      }
    }
    const Tag<Real> tag;
    for (Index node = 0; node < width; node += kLanes<Real>) {
      const Real* coefficients = grid.coefficients + node;
      for (Index i = 0; i < count; ++i) {
        for (Index axis = 0; axis < 3; ++axis) {
          const auto phase = hn::Set(tag, static_cast<Real>(begins[axis][i]));
          auto value = hn::LoadU(tag, coefficients + Window::degree_for(width) * Window::kWidest);
          for (Index power = Window::degree_for(width) - 1; power >= 0; --power)
            value =
                hn::MulAdd(value, phase, hn::LoadU(tag, coefficients + power * Window::kWidest));
          hn::Store(value, tag, &weights[i][axis][node]);
        }
      }
    }
  }
};

/// Calls visit(segment's number, footprints, the number of its first point among them).
template <class Real, class Visit>
HWY_INLINE void for_each_segment(const GridView<Real>& grid, Index width,
                                 std::span<const Segment> segments,
                                 std::span<const QuadratureNode> rule, const Visit& visit) {
  Footprints<Real> footprints;
  std::array<std::array<double, kPointsAtOnce>, 3> begins{};
  const Index at_once = kPointsAtOnce / std::ssize(rule);
  for (Index first = 0; first < std::ssize(segments); first += at_once) {
    const Index end = std::min(first + at_once, std::ssize(segments));
    Index count = 0;
    for (Index i = first; i < end; ++i) {
      const Vec3 start = grid.to_steps.project(segments[i].start - grid.corner);
      const Vec3 line = grid.to_steps.project(segments[i].line);
      for (const QuadratureNode& node : rule) {
        for (Index axis = 0; axis < 3; ++axis)
          begins[axis][count] = start[axis] + node.place * line[axis];
        ++count;
      }
    }
    footprints.find(grid, width, count, begins);
    for (Index i = first; i < end; ++i) visit(i, footprints, (i - first) * std::ssize(rule));
  }
}

/// Calls visit(the place of a row's first node, the weight of that row) for each row that a point
/// covers.
template <class Real, class Visit>
HWY_INLINE void for_each_row(const GridView<Real>& grid, Index width, const Footprints<Real>& at,
                             Index point, const Visit& visit) {
  const Tag<Real> tag;
  const Index first = at.first[0][point] * kNode;
  for (Index k = 0; k < width; ++k) {
    const Index* rows = grid.planes[at.first[2][point] + k];
    if (rows == nullptr) continue;
    rows += at.first[1][point];
    const auto of_plane = hn::Set(tag, at.weights[point][2][k]);
    for (Index j = 0; j < width; ++j)
      visit(first + rows[j], of_plane * hn::Set(tag, at.weights[point][1][j]));
  }
}

/// kWidth is the window's, or zero to take it from the grid.
template <class Real, Index kWidth>
HWY_FLATTEN void spread(const GridView<Real>& given_grid, Index layer,
                        std::span<const Segment> sources, std::span<const QuadratureNode> rule) {
  const GridView<Real> grid = given_grid;  // a copy, which the stores below cannot alias
  const Index width = kWidth > 0 ? kWidth : grid.width;
  const Tag<Real> tag;
  const auto add = [&](Index source, const Footprints<Real>& at, Index first) HWY_ATTR {
    const auto& [start, dl, b] = sources[source];
    const double zz = b.z * dl.z;
    std::array<double, kNode> exact{b.x * dl.x - zz, b.x * dl.y, b.x * dl.z, b.y * dl.x,
                                    b.y * dl.y - zz, b.y * dl.z, b.z * dl.x, b.z * dl.y};
    if (layer > 0) exact = {zz};
    for (Index c = 0; c < (layer > 0 ? 1 : kNode); c += kLanes<Real>) {
      const auto whole = blocks::load_as(tag, &exact[c]);
      for (Index point = first; point < first + std::ssize(rule); ++point) {
        const auto nye = hn::Set(tag, static_cast<Real>(rule[point - first].weight)) * whole;
        std::array<hn::Vec<Tag<Real>>, (kWidth > 0 ? kWidth : Window::kWidest)> along_row;
        for (Index i = 0; i < width; ++i)
          along_row[i] = hn::Set(tag, at.weights[point][0][i]) * nye;
        for_each_row(grid, width, at, point, [&](Index row, auto weight) HWY_ATTR {
          for (Index i = 0; i < width; ++i) {
            Real* node = grid.values + row + i * kNode + c;
            hn::Store(hn::MulAdd(weight, along_row[i], hn::Load(tag, node)), tag, node);
          }
        });
      }
    }
  };
  for_each_segment(grid, width, sources, rule, add);
}

/// One component of the Extras at a point. The weights beyond the window's width are zero.
template <class Real>
HWY_INLINE double gather_extra(const GridView<Real>& grid, Index width, const Real* values,
                               const Footprints<Real>& at, Index point) {
  const Tag<Real> tag;
  auto field = hn::Zero(tag);
  for (Index i = 0; i < width; i += kLanes<Real>) {
    auto sum = hn::Zero(tag);
    auto other = sum;  // the rows take turns, so that one need not wait for the last
    for_each_row(grid, width, at, point, [&](Index row, auto weight) HWY_ATTR {
      const Real* nodes = values + static_cast<std::size_t>(row) / kNode + i;
      const auto next = hn::MulAdd(weight, hn::LoadU(tag, nodes), other);
      other = sum;
      sum = next;
    });
    field = hn::MulAdd(hn::Load(tag, &at.weights[point][0][i]), sum + other, field);
  }
  return simd::HWY_NAMESPACE::sum_of_lanes(field);
}

template <class Real, Index kWidth>
HWY_FLATTEN void gather(const GridView<Real>& grid, Extras<Real> extras, const Layers& layers,
                        std::span<const Segment> targets, std::span<const QuadratureNode> rule,
                        double* moments) {
  const Index components = layers.components;
  const Index count = std::min(layers.carried, kNode);
  const Index width = kWidth > 0 ? kWidth : grid.width;
  const Tag<Real> tag;
  const auto add = [&](Index target, const Footprints<Real>& at, Index first) HWY_ATTR {
    alignas(64) std::array<std::array<Real, kNode>, 2> ends;
    for (Index c = 0; c < count; c += kLanes<Real>) {
      auto mean = hn::Zero(tag);
      auto second = mean;
      for (Index point = first; point < first + std::ssize(rule); ++point) {
        // The nodes of a row have sums of their own, which do not wait for each other.
        std::array<hn::Vec<Tag<Real>>, (kWidth > 0 ? kWidth : Window::kWidest)> along_row;
        for (Index i = 0; i < width; ++i) along_row[i] = hn::Zero(tag);
        for_each_row(grid, width, at, point, [&](Index row, auto weight) HWY_ATTR {
          for (Index i = 0; i < width; ++i)
            along_row[i] =
                hn::MulAdd(weight, hn::Load(tag, grid.values + row + i * kNode + c), along_row[i]);
        });
        auto field = hn::Zero(tag);
        for (Index i = 0; i < width; ++i)
          field = hn::MulAdd(hn::Set(tag, at.weights[point][0][i]), along_row[i], field);
        const auto [place, weight] = rule[point - first];
        mean = hn::MulAdd(hn::Set(tag, static_cast<Real>(weight)), field, mean);
        second = hn::MulAdd(hn::Set(tag, static_cast<Real>(weight * place)), field, second);
      }
      hn::Store(mean - second, tag, &ends[0][c]);
      hn::Store(second, tag, &ends[1][c]);
    }
    double* row = moments + 2 * target * components;
    for (Index s = 0; s < kNode && s < count; ++s) {
      row[s] += ends[0][s];
      row[components + s] += ends[1][s];
    }
    if (layers.carried < components) {
      for (Index end = 0; end < 2; ++end) row[end * components + 8] -= ends[end][0] + ends[end][4];
    }
    for (Index s = kNode; s < layers.carried; ++s) {
      for (Index k = 0; k < std::ssize(rule); ++k) {
        const double part =
            rule[k].weight *
            gather_extra(grid, width, extras.values + (s - kNode) * extras.stride, at, first + k);
        row[s] += (1 - rule[k].place) * part;
        row[components + s] += rule[k].place * part;
      }
    }
  };
  for_each_segment(grid, width, targets, rule, add);
}

/// The widths that the tolerances of each precision usually take get loops of their own, which keep
/// a row in registers.
template <class Real, Index kWidth = sizeof(Real) == 4 ? 3 : 8>
Spreading<Real> routines(Index width) {
  if constexpr (kLanes<Real> == 1 || kWidth > (sizeof(Real) == 4 ? 9 : 12)) {
    return {spread<Real, 0>, gather<Real, 0>};
  } else {
    if (width != kWidth) return routines<Real, kWidth + 1>(width);
    return {spread<Real, kWidth>, gather<Real, kWidth>};
  }
}

}  // namespace ddforce::ewald::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::ewald {

template <class Real>
Spreading<Real> pick_spreading(int simd, Index width) {
  return DDF_PICK_SIMD(simd, routines<Real>)(width);
}

template Spreading<float> pick_spreading(int simd, Index width);
template Spreading<double> pick_spreading(int simd, Index width);

}  // namespace ddforce::ewald
#endif
