#include "plugins/support/interpolation/error_probe.hpp"

namespace ddforce::interpolation {
namespace {

/// Cells farther than this many diagonals add nothing that matters.
constexpr double kProbeReach = 2.5;

struct Neighbour {
  Vec3 offset;
  double distance;  ///< in diagonals
  std::array<double, kMaxOrder + 1> squares{};
};

/// One of each two opposite cells that are within reach and do not touch the cell at zero.
std::vector<Neighbour> list_neighbours(const Basis& shape) {
  const double diagonal = shape.longest_diagonal();
  const auto range = static_cast<Index>(kProbeReach * diagonal * shape.dual().longest_edge());
  const Index side = 2 * range + 1;
  std::vector<Neighbour> neighbours;
  for (Index i = 0; i < term_count(side) / 2; ++i) {
    const std::array cell{i / (side * side) - range, i / side % side - range, i % side - range};
    if (std::max({std::abs(cell[0]), std::abs(cell[1]), std::abs(cell[2])}) < 2) continue;
    const Vec3 offset{static_cast<double>(cell[0]), static_cast<double>(cell[1]),
                      static_cast<double>(cell[2])};
    const double distance = norm(shape.combine(offset)) / diagonal;
    if (distance < kProbeReach) neighbours.push_back({offset, distance});
  }
  return neighbours;
}

/// From a point of one cell to the middle of a line along `axis` through another, less their
/// offset. The five coordinates come from Roberts's evenly spread sequence.
Vec3 line_middle(Index number, Index axis) {
  constexpr double kRatio = 1.1347241384015194;  // x^6 = x + 1
  double step = 1;
  const auto next = [&] {
    step /= kRatio;
    return std::fmod(0.5 + step * static_cast<double>(number), 1.0) - 0.5;
  };
  Vec3 middle{next(), next(), next()};
  middle[(axis + 1) % 3] += next();
  middle[(axis + 2) % 3] += next();
  return middle;
}

class LineProbe {
 public:
  LineProbe(plugin::Host host, const FarKernel& kernel, const Basis& shape)
      : kernel_(&kernel), shape_(shape), multiply_(host->simd) {}

  /// The nearest cells hold most of the error, and get most of the lines.
  void measure(Neighbour& neighbour, Index seed) const {
    const double nearness = kSeparations[0] / std::max(neighbour.distance, kSeparations[0]);
    const double per_axis = std::ceil(24 * std::pow(nearness, 7));
    for (Index line = 0; line < 3 * static_cast<Index>(per_axis); ++line) {
      const Index axis = line % 3;
      const Matrix<double> coefficients =
          along(neighbour.offset + line_middle(100 * seed + line, axis), axis);
      for (Index k = 0; k <= kMaxOrder; ++k) {
        double sum = 0;
        for (Index c = 0; c < coefficients.columns; ++c) sum += square(coefficients[k][c]);
        neighbour.squares[k] += sum / per_axis;
      }
    }
  }

 private:
  Matrix<double> along(Vec3 middle, Index axis) const {
    std::vector<Vec3> separations;
    for (const double node : basis_.nodes()) {
      separations.push_back(shape_.combine(middle) + node / 2 * shape_[axis]);
    }
    return multiply_(basis_.fit(), kernel_->tensors(separations, kHomogeneousSize));
  }

  const FarKernel* kernel_;
  Basis shape_;
  Multiplier<double> multiply_;
  AxisBasis basis_ = AxisBasis::chebyshev(kMaxOrder + 1);
};

}  // namespace

ProbedSeparations probe_separations(plugin::Host host, const FarKernel& kernel,
                                    const Basis& shape) {
  // A cell just inside a separation may be just outside it in a shape that is a percent off.
  const auto may_be_distant = [](const Neighbour& neighbour, double separation) {
    return neighbour.distance >= 0.98 * separation;
  };
  std::vector<Neighbour> neighbours = list_neighbours(shape);
  const LineProbe probe(host, kernel, shape);
  host.parallel_for(std::ssize(neighbours), [&](Index i, Index /*thread*/) {
    if (may_be_distant(neighbours[i], kSeparations[0])) probe.measure(neighbours[i], i);
  });

  ProbedSeparations probes;
  for (Index i = 0; i < std::ssize(probes); ++i) {
    auto& [near_cells, coefficients] = probes[i];
    near_cells = 27;
    for (const Neighbour& neighbour : neighbours) {
      if (neighbour.distance < kSeparations[i]) near_cells += 2;
      if (!may_be_distant(neighbour, kSeparations[i])) continue;
      // Twice for the opposite cell, and twice for the axes of source and target.
      for (Index k = 0; k <= kMaxOrder; ++k) coefficients[k] += 4 * neighbour.squares[k];
    }
    for (double& value : coefficients) value = std::sqrt(value) / kernel.magnitude();
  }
  return probes;
}

}  // namespace ddforce::interpolation
