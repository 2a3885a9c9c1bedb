#include "core/geometry/root_cell.hpp"

#include "core/base/error.hpp"

namespace ddforce {
namespace {

/// The periods doubled, and open edges as long as their geometric mean.
Basis doubled_cell(const Lattice& lattice, const std::array<int, 3>& doublings) {
  Basis cell = lattice.edges();
  double product = 1;
  for (Index axis = 0; axis < 3; ++axis) {
    if (axis < lattice.dimensions()) {
      cell[axis] = std::ldexp(1.0, doublings[axis]) * cell[axis];
      product *= norm(cell[axis]);
    } else {
      cell[axis] = std::pow(product, 1.0 / lattice.dimensions()) * cell[axis];
    }
  }
  return cell;
}

/// The doublings that give the cell with the shortest diagonal for its volume.
std::array<int, 3> most_compact_doublings(const Lattice& lattice) {
  const int axes = lattice.dimensions();
  double longest = 0;
  for (Index axis = 0; axis < axes; ++axis)
    longest = std::max(longest, norm(lattice.edges()[axis]));
  std::array<int, 3> best{};
  double least = std::numeric_limits<double>::infinity();
  for (int further = 0; further < (1 << axes) - 1; ++further) {
    std::array<int, 3> doublings{};
    for (Index axis = 0; axis < axes; ++axis) {
      doublings[axis] = std::ilogb(longest / norm(lattice.edges()[axis])) + (further >> axis & 1);
    }
    const Basis cell = doubled_cell(lattice, doublings);
    const double looseness = cube(cell.longest_diagonal()) / cell.determinant();
    if (looseness < 0.999 * least) {
      least = looseness;
      best = doublings;
    }
  }
  return best;
}

}  // namespace

RootCell::RootCell(const Lattice& lattice, const Bounds& contents, bool exact)
    : periodic_axes_(lattice.dimensions()) {
  double open_extent = 1;
  for (Index axis = periodic_axes_; axis < 3; ++axis) {
    open_extent = std::max(open_extent, contents.extent()[axis]);
  }
  if (periodic_axes_ == 0) {
    edges_ = (exact ? open_extent : round_up_geometrically(open_extent, 8)) * Basis::identity();
  } else {
    fit_periods(lattice, open_extent);
  }
  // A third of the room to spare goes below, so that a flat network lies on no cell's face.
  for (Index axis = periodic_axes_; axis < 3; ++axis) {
    const double spare = norm(edges_[axis]) - contents.extent()[axis];
    corner_ += (contents.low[axis] - (exact && periodic_axes_ == 0 ? 0 : spare / 3)) *
               lattice.edges()[axis];
  }
  dual_ = edges_.dual();
  size_ = std::cbrt(edges_.determinant());
}

void RootCell::fit_periods(const Lattice& lattice, double open_extent) {
  doublings_ = most_compact_doublings(lattice);
  edges_ = doubled_cell(lattice, doublings_);
  while (periodic_axes_ < 3 && norm(edges_[2]) < open_extent) {
    for (Index axis = 0; axis < periodic_axes_; ++axis) ++doublings_[axis];
    edges_ = 2.0 * edges_;
  }
  if (base_level() >= kMaxLevel) {
    throw Error(DDF_LIMIT_EXCEEDED, "the box, the network and the stress points span ",
                rounded(edges_.longest_edge() / lattice.shortest_period()),
                " times the shortest period; the limit is ", 1 << (kMaxLevel - 1));
  }
}

}  // namespace ddforce
