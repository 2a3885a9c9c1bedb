#include "plugins/support/interpolation/expansions.hpp"

namespace ddforce::interpolation {
namespace {

constexpr Index kPointBatch = 48;
constexpr Index kCellsPerTask = 8;

using AxisValues = std::array<double, kMaxOrder>;

}  // namespace

template <class Real>
Expansions<Real>::Expansions(plugin::Host host, const FarKernel& kernel, AxisBasis basis)
    : host_(host),
      kernel_(&kernel),
      basis_(std::move(basis)),
      order_(basis_.order()),
      inputs_(kernel.inputs()),
      outputs_(kernel.outputs()),
      multiply_(host->simd),
      up_{Matrix<Real>(basis_.half(0)), Matrix<Real>(basis_.half(1))},
      down_{up_[0].transposed(), up_[1].transposed()},
      derivative_(basis_.derivative()) {}

template <class Real>
void Expansions<Real>::along(Index axis, const Matrix<Real>& matrix, Index width, const Real* from,
                             Real* to, bool add) const {
  Index inner = width;
  for (Index later = axis + 1; later < 3; ++later) inner *= order_;
  for (Index first = 0; first < term_count(order_) * width; first += order_ * inner) {
    multiply_({order_,
               order_,
               inner,
               {matrix[0], order_},
               {from + first, inner},
               {to + first, inner},
               add});
  }
}

template <class Real>
void Expansions<Real>::shift(const std::array<Matrix<Real>, 2>& halves, Index octant, Index width,
                             const Real* from, Real* to, Real* room) const {
  Real* more_room = room + term_count(order_) * width;
  along(2, halves[octant / 4], width, from, room, false);
  along(1, halves[octant / 2 % 2], width, room, more_room, false);
  along(0, halves[octant % 2], width, more_room, to, true);
}

template <class Real>
void Expansions<Real>::evaluate_face(Vec3 place, Real* face, Index stride) const {
  AxisValues first;
  AxisValues second;
  basis_.evaluate(place.x, first.data());
  basis_.evaluate(place.y, second.data());
  for (Index k0 = 0; k0 < order_; ++k0) {
    for (Index k1 = 0; k1 < order_; ++k1, face += stride) {
      *face = static_cast<Real>(first[k0] * second[k1]);
    }
  }
}

/// multipole[k0 k1][k2 input] += faces[k0 k1][point] * pencils[point][k2 input]
template <class Real>
void Expansions<Real>::add_sources(Index count, const Vec3* places, const ddf_point* points,
                                   Real* multipole, Real* room) const {
  const Index face_size = order_ * order_;
  const Index pencil_size = order_ * inputs_;
  Real* faces = room;
  Real* pencils = room + face_size * count;
  for (Index i = 0; i < count; ++i) {
    evaluate_face(places[i], faces + i, count);
    AxisValues third;
    basis_.evaluate(places[i].z, third.data());
    std::array<double, kMaxInputs> strengths;
    kernel_->reduce(points[i], strengths.data());
    Real* pencil = pencils + i * pencil_size;
    for (Index k2 = 0; k2 < order_; ++k2, pencil += inputs_) {
      for (Index j = 0; j < inputs_; ++j) pencil[j] = static_cast<Real>(third[k2] * strengths[j]);
    }
  }
  multiply_({face_size,
             count,
             pencil_size,
             {faces, count},
             {pencils, pencil_size},
             {multipole, pencil_size},
             true});
}

/// pencils[point][k2 s] = faces[point][k0 k1] * local[k0 k1][k2 s], then the sum over k2.
template <class Real>
void Expansions<Real>::add_field(Index count, const Vec3* places, const Real* local, double* field,
                                 Real* room) const {
  const Index face_size = order_ * order_;
  const Index pencil_size = order_ * outputs_;
  Real* faces = room;
  Real* pencils = room + face_size * count;
  for (Index i = 0; i < count; ++i) evaluate_face(places[i], faces + i * face_size, 1);
  multiply_({count,
             face_size,
             pencil_size,
             {faces, face_size},
             {local, pencil_size},
             {pencils, pencil_size}});
  for (Index i = 0; i < count; ++i) {
    AxisValues third;
    basis_.evaluate(places[i].z, third.data());
    for (Index s = 0; s < outputs_; ++s) {
      double sum = 0;
      for (Index k2 = 0; k2 < order_; ++k2)
        sum += third[k2] * pencils[i * pencil_size + k2 * outputs_ + s];
      field[i * outputs_ + s] += sum;
    }
  }
}

template <class Real>
void Expansions<Real>::points_to_multipoles(std::span<const ddf_leaf> leaves, const Vec3* places,
                                            const ddf_point* points, void* multipoles) {
  scratch_.reserve(host_, kPointBatch * order_ * (order_ + inputs_));
  host_.parallel_for(std::ssize(leaves), [&](Index leaf, Index thread) {
    const auto [slot, first, count] = leaves[leaf];
    Real* multipole = static_cast<Real*>(multipoles) + slot * multipole_reals();
    for (Index row = first; row < first + count; row += kPointBatch) {
      add_sources(std::min(kPointBatch, first + count - row), places + row, points + row, multipole,
                  scratch_[thread]);
    }
  });
}

template <class Real>
void Expansions<Real>::locals_to_stress(std::span<const ddf_leaf> leaves, const Vec3* places,
                                        const void* locals, double* field) {
  scratch_.reserve(host_, kPointBatch * order_ * (order_ + outputs_));
  host_.parallel_for(std::ssize(leaves), [&](Index leaf, Index thread) {
    const auto [slot, first, count] = leaves[leaf];
    const Real* local = static_cast<const Real*>(locals) + slot * local_reals();
    for (Index row = first; row < first + count; row += kPointBatch) {
      add_field(std::min(kPointBatch, first + count - row), places + row, local,
                field + row * outputs_, scratch_[thread]);
    }
  });
}

template <class Real>
void Expansions<Real>::multipoles_to_parents(std::span<const ddf_link> links, void* multipoles) {
  auto* pool = static_cast<Real*>(multipoles);
  const Index end = std::ssize(links);
  const auto continues = [&](Index i) {
    return 0 < i && i < end && links[i].parent == links[i - 1].parent;
  };
  scratch_.reserve(host_, 2 * multipole_reals());
  parallel_runs(host_, end, kCellsPerTask, [&](Index first, Index count, Index thread) {
    // A parent belongs to the run that holds its first link.
    Index last = first + count;
    while (continues(first)) ++first;
    while (continues(last)) ++last;
    for (const auto& [parent, child, octant] : links.subspan(first, last - first)) {
      shift(up_, octant, inputs_, pool + child * multipole_reals(),
            pool + parent * multipole_reals(), scratch_[thread]);
    }
  });
}

template <class Real>
void Expansions<Real>::locals_to_children(std::span<const ddf_link> links, void* locals) {
  auto* pool = static_cast<Real*>(locals);
  scratch_.reserve(host_, 2 * local_reals());
  parallel_runs(host_, std::ssize(links), kCellsPerTask,
                [&](Index first, Index count, Index thread) {
                  for (const auto& [parent, child, octant] : links.subspan(first, count)) {
                    shift(down_, octant, outputs_, pool + parent * local_reals(),
                          pool + child * local_reals(), scratch_[thread]);
                  }
                });
}

template <class Real>
void Expansions<Real>::set_cell(const Basis& edges) {
  // u_a = 2 dual_a . x, so Laplacian / 4 is the sum of (dual_a . dual_b) d/du_a d/du_b.
  const Basis dual = edges.dual();
  for (Index a = 0; a < 3; ++a) {
    laplacian_[a].clear();
    for (Index b = a; b < 3; ++b) {
      const auto weight = static_cast<Real>((a == b ? 1 : 2) * dot(dual[a], dual[b]));
      if (weight == 0) continue;
      laplacian_[a].push_back({b, derivative_});
      for (Real& value : laplacian_[a].back().outer.values) value *= weight;
    }
  }
}

template <class Real>
const Real* Expansions<Real>::spread(const Real* multipole, Real* room) const {
  Real* slope = room + multipole_reals();
  std::copy_n(multipole, multipole_reals(), room);
  for (Index a = 0; a < 3; ++a) {
    along(a, derivative_, inputs_, multipole, slope, false);
    for (const auto& [b, outer] : laplacian_[a]) along(b, outer, inputs_, slope, room, true);
  }
  return room;
}

template class Expansions<float>;
template class Expansions<double>;

}  // namespace ddforce::interpolation
