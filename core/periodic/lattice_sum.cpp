#include "core/periodic/lattice_sum.hpp"

#include <numbers>

#include "core/math/gauss.hpp"
#include "core/math/smooth_sign.hpp"
#include "core/math/spiral.hpp"
#include "core/periodic/directions.hpp"

namespace ddforce {
namespace {

/// Each shell reaches this many times as far as the one before.
constexpr double kShellRatio = 1.6;
/// Rounding in sums over thousands of images allows no better.
constexpr double kTightestTolerance = 3e-13;

ImageSum sum_shell(const DistantImages& images, double inner, double outer) {
  return [&images, offsets = images.between(inner, outer)](Vec3 u) {
    std::vector<Vec3> separations;
    separations.reserve(offsets.size());
    for (const Coordinates offset : offsets)
      separations.push_back(images.edges.combine(u + to_vec3(offset)));
    return images.kernel.weighted_sum(separations, std::vector(offsets.size(), 1.0));
  };
}

/// Integrals of an even kernel over shells about the source, within the lattice's line, plane or
/// space. They are divided by the length, area or volume of a cell.
class ShellIntegrals {
 public:
  ShellIntegrals(const Team& team, const DistantImages& images)
      : team_(team),
        images_(images),
        cell_(images.edges.longest_edge()),
        // A window holds up to a thousand times what the nearest images add.
        directions_(images.kernel, images.edges, images.dimensions,
                    std::max(1e-3 * images.tolerance, 1e-14)) {
    // What a ball holds falls as the square of its radius in space, so a small one need not resolve
    // the core. In a line or a plane, its error is a part of the constant that does not matter.
    const double smallest = std::max(0.5, 0.1 * std::sqrt(images.tolerance) * cell_);
    std::vector<QuadratureNode> radii;
    add_panel(0, std::min(smallest, cell_), radii);
    add_panels(smallest, cell_, radii);
    within_cell_ = over(radii);
  }

  /// Out to a radius of a cell or more.
  Tensor within(double radius) const {
    std::vector<QuadratureNode> radii;
    add_panels(cell_, radius, radii);
    return within_cell_ + over(radii);
  }

  /// By a rule in the radius.
  Tensor over(std::span<const QuadratureNode> radii) const {
    std::vector<Tensor> shells(radii.size());
    team_.for_each(std::ssize(radii), [&](Index i, int /*thread*/) {
      const auto [radius, weight] = radii[i];
      shells[i] =
          weight * std::pow(radius, images_.dimensions - 1) * directions_.integral_at(radius);
    });
    Tensor sum(images_.kernel.tensor_size());
    for (const Tensor& shell : shells) sum += shell;
    return sum / images_.cell_measure();
  }

 private:
  static void add_panel(double inner, double outer, std::vector<QuadratureNode>& radii) {
    for (const auto [place, weight] : gauss_rule(12))
      radii.push_back({std::lerp(inner, outer, place), weight * (outer - inner)});
  }
  /// Each reaches at most three times as far as the one before.
  static void add_panels(double inner, double outer, std::vector<QuadratureNode>& radii) {
    for (; outer > inner; outer /= 3) add_panel(std::max(outer / 3, inner), outer, radii);
  }

  const Team& team_;
  const DistantImages& images_;
  double cell_;
  Directions directions_;
  Tensor within_cell_;
};

/// The sum under a window that is 1 out to `start`, and falls to 0 over `width`.
class Window {
 public:
  /// `shells` is needed only for an even kernel.
  Window(const DistantImages& images, const std::optional<ShellIntegrals>& shells, double start,
         double width)
      : images_(images),
        start_(start),
        width_(width),
        step_(sharpness(images)),
        offsets_(images.between(0, reach())),
        dropped_(shells ? windowed_integral(*shells) : Tensor(images.kernel.tensor_size())) {}

  /// The window's spectrum falls as exp(-sharpness).
  static double sharpness(const DistantImages& images) {
    return std::min(3 - std::log(images.tolerance), 34.0);
  }
  double reach() const { return start_ + width_ + images_.edges.longest_diagonal(); }

  /// Of all the distant images but those up to `inner`, which must not exceed the reach.
  Tensor sum_beyond(double inner, Vec3 u) const {
    const Vec3 across = open_part(u);
    const Vec3 along = images_.edges.combine(u) - across;
    std::vector<Vec3> separations;
    std::vector<double> weights;
    const auto add = [&](Vec3 shift, bool is_left_out) {
      const double weight = height(norm(along + shift)) - (is_left_out ? 1 : 0);
      if (weight == 0) return;
      separations.push_back(along + shift + across);
      weights.push_back(weight);
    };
    for (const Coordinates offset : images_.near) add(images_.edges.combine(to_vec3(offset)), true);
    for (const Coordinates offset : offsets_) {
      const Vec3 shift = images_.edges.combine(to_vec3(offset));
      add(shift, norm(shift) <= inner);
    }
    return images_.kernel.weighted_sum(separations, weights) + remembered_integral(across) -
           dropped_;
  }

 private:
  double height(double distance) const {
    return (1 - step_(2 * (distance - start_) / width_ - 1)) / 2;
  }

  Vec3 open_part(Vec3 u) const {
    for (Index axis = 0; axis < images_.dimensions; ++axis) u[axis] = 0;
    return images_.edges.combine(u);
  }

  /// The part of the dropped constant that lies under the window. `integral` has the rest.
  Tensor windowed_integral(const ShellIntegrals& shells) const {
    std::vector<QuadratureNode> slope;
    for (const auto [place, weight] : gauss_rule(kMaxStoredGaussOrder)) {
      const double distance = start_ + place * width_;
      slope.push_back({distance, weight * width_ * height(distance)});
    }
    return shells.within(start_) + shells.over(slope);
  }

  /// The nodes of a grid have few places along the open axes.
  Tensor remembered_integral(Vec3 across) const {
    if (images_.dimensions == 3) return Tensor(images_.kernel.tensor_size());
    const std::array place{across.x, across.y, across.z};
    std::unique_lock lock(mutex_);
    if (integrals_.contains(place)) return integrals_.at(place);
    lock.unlock();
    Tensor value = integral(across);
    lock.lock();
    return integrals_.emplace(place, std::move(value)).first->second;
  }

  /// Of what the window leaves out, over the lattice's line or plane. For an even kernel it is
  /// less the same through the source, as only that difference converges.
  Tensor integral(Vec3 across) const {
    // Distances across the window's slope, then from there to infinity as end / place.
    std::vector<QuadratureNode> distances;
    const double end = start_ + width_;
    for (const auto [place, weight] : gauss_rule(kMaxStoredGaussOrder)) {
      const double distance = start_ + place * width_;
      distances.push_back({distance, weight * width_ * (1 - height(distance))});
    }
    for (const auto [place, weight] : gauss_rule(10))
      distances.push_back({end / place, weight * end / square(place)});

    const Basis& edges = images_.edges;
    const bool is_line = images_.dimensions == 1;
    const Vec3 first = normalized(edges[0]);
    const Vec3 second = normalized(cross(edges[2], edges[0]));
    const Index turns =
        is_line ? 2 : 2 * static_cast<Index>(sharpness(images_) + 8 * start_ / norm(edges[0]));
    const double step = 2 * std::numbers::pi / static_cast<double>(turns);
    std::vector<Vec3> separations;
    std::vector<double> weights;
    for (const auto [distance, weight] : distances) {
      for (Index turn = 0; turn < turns; ++turn) {
        const double angle = step * static_cast<double>(turn);
        const Vec3 along = distance * (std::cos(angle) * first + std::sin(angle) * second);
        const double share = weight * (is_line ? 1 : distance * step) / images_.cell_measure();
        separations.push_back(across + along);
        weights.push_back(share);
        if (images_.kernel.field().parity < 0) continue;
        separations.push_back(along);
        weights.push_back(-share);
      }
    }
    return images_.kernel.weighted_sum(separations, weights);
  }

  const DistantImages& images_;
  double start_;
  double width_;
  SmoothSign step_;
  std::vector<Coordinates> offsets_;
  Tensor dropped_;
  mutable std::mutex mutex_;
  mutable std::map<std::array<double, 3>, Tensor> integrals_;
};

/// Moves the window outwards until that no longer changes the sum.
std::shared_ptr<const Window> find_window(const Team& team, const DistantImages& images) {
  constexpr double kFarthestStart = 60;  // in cells: enough for the longest series of a crystal
  constexpr std::array kProbes{Vec3{0.9, -0.35, 0.6}, Vec3{-0.2, 0.75, 0.45}};
  const double cell = images.edges.longest_edge();
  // Its spectrum must end before the lattice's lowest wavenumber, 2 pi / cell or more.
  double width = 1.08 * Window::sharpness(images) / std::numbers::pi * cell;
  std::optional<ShellIntegrals> shells;
  if (images.kernel.field().parity == 1) shells.emplace(team, images);
  std::shared_ptr<const Window> narrow;
  std::array<Tensor, 2> before;
  for (double start = cell; start < kFarthestStart * cell; start = 1.3 * start + 0.3 * cell) {
    auto wide = std::make_shared<const Window>(images, shells, start, width);
    std::array<Tensor, 2> sums;
    team.for_each(2, [&](Index i, int /*thread*/) { sums[i] = wide->sum_beyond(0, kProbes[i]); });
    if (narrow && norm(sums[0] - before[0]) + norm(sums[1] - before[1]) < images.allowed_error())
      return narrow;
    narrow = std::move(wide);
    before = sums;
    width *= 1.03;
  }
  throw Error(DDF_UNSUPPORTED, "the sum over periodic images does not converge to ",
              rounded(images.tolerance), " with this kernel: loosen tol");
}

// ---- Interpolation on Chebyshev's nodes ----

std::vector<double> chebyshev_nodes(Index count) {
  std::vector<double> nodes(count);
  for (Index m = 0; m < count; ++m) {
    nodes[m] = std::sin(std::numbers::pi * static_cast<double>(2 * m + 1 - count) /
                        static_cast<double>(2 * count));
  }
  return nodes;
}

/// Lagrange's polynomials at u.
std::vector<double> interpolation_weights(std::span<const double> nodes, double u) {
  std::vector<double> weights(nodes.size(), 1);
  for (std::size_t m = 0; m < nodes.size(); ++m) {
    for (const double other : nodes)
      weights[m] *= other == nodes[m] ? 1 : (u - other) / (nodes[m] - other);
  }
  return weights;
}

/// How many nodes along each edge interpolate the sum within `allowed`; zero if a few dozen do not.
/// The error is about the first Chebyshev coefficient left out, which is measured along three lines
/// near a corner, where the images are closest.
Index nodes_needed(const Team& team, const ImageSum& sum, double allowed) {
  for (const Index count : {8, 14, 24}) {
    const std::vector<double> nodes = chebyshev_nodes(count);
    std::vector<Tensor> values(3 * count);
    team.for_each(3 * count, [&](Index i, int /*thread*/) {
      Vec3 u{0.9, 0.8, -0.85};
      u[i / count] = nodes[i % count];
      values[i] = sum(u);
    });
    const auto size_of_degree = [&](Index degree) {
      double squares = 0;
      for (Index axis = 0; axis < 3; ++axis) {
        Tensor coefficient(values[0].size());
        for (Index m = 0; m < count; ++m)
          coefficient += std::cos(static_cast<double>(degree) * std::acos(nodes[m])) *
                         values[axis * count + m];
        squares += square(2 * norm(coefficient) / static_cast<double>(count));
      }
      return std::sqrt(squares);
    };
    Index needed = count;
    while (needed > 2 && size_of_degree(needed - 1) < allowed) --needed;
    if (needed <= count - 2) return needed;
  }
  return 0;
}

ImageSum interpolated(const Team& team, const ImageSum& sum, const DistantImages& images) {
  const Index count = nodes_needed(team, sum, images.allowed_error() / 3);
  if (count == 0) return sum;
  const std::vector<double> nodes = chebyshev_nodes(count);
  return [nodes, table = tabulate(team, sum, nodes, images.kernel)](Vec3 u) {
    const auto y = interpolation_weights(nodes, u.y);
    const auto z = interpolation_weights(nodes, u.z);
    Tensor value(table.width());
    const double* sample = table[0];
    for (const double along_x : interpolation_weights(nodes, u.x)) {
      for (const double along_y : y) {
        for (const double along_z : z) {
          for (double& component : value) component += along_x * along_y * along_z * *sample++;
        }
      }
    }
    return value;
  };
}

/// Of the images beyond `inner`. A shell out to `outer` is split off if it holds few of them.
ImageSum sum_beyond(const Team& team, const DistantImages& images,
                    const std::shared_ptr<const Window>& window, double inner, double outer) {
  if (std::pow(window->reach() / outer, images.dimensions) < 4)
    return [window, inner](Vec3 u) { return window->sum_beyond(inner, u); };
  const ImageSum rest = sum_beyond(team, images, window, outer, kShellRatio * outer);
  return [shell = sum_shell(images, inner, outer), smooth = interpolated(team, rest, images)](
             Vec3 u) -> Tensor { return shell(u) + smooth(u); };
}

}  // namespace

double DistantImages::allowed_error() const {
  constexpr Index kDirections = 32;
  double squares = 0;
  for (const Vec3 direction : spiral_directions(kDirections))
    squares += square(norm(kernel.tensor(edges.longest_edge() * direction)));
  return std::max(tolerance, kTightestTolerance) * std::sqrt(squares / kDirections);
}

double DistantImages::cell_measure() const {
  if (dimensions == 3) return std::abs(edges.determinant());
  return norm(dimensions == 1 ? edges[0] : cross(edges[0], edges[1]));
}

// Opposite images nearly cancel. Side by side they keep the running sum small, and so its rounding.
std::vector<Coordinates> DistantImages::between(double inner, double outer) const {
  std::vector<Coordinates> sorted(near.begin(), near.end());
  std::ranges::sort(sorted);
  std::vector<Coordinates> offsets;
  const auto radius = static_cast<std::int32_t>(outer * edges.dual().longest_edge());
  for_each_offset(radius, [&](Coordinates offset) {
    if (offset < Coordinates{} || !is_along_periods(offset, dimensions)) return;
    const double length = norm(edges.combine(to_vec3(offset)));
    if (length > inner && length <= outer && !std::ranges::binary_search(sorted, offset))
      offsets.insert(offsets.end(), {offset, {-offset[0], -offset[1], -offset[2]}});
  });
  return offsets;
}

double DistantImages::nearest() const {
  for (double radius = 2.5 * edges.longest_edge();; radius *= 2) {
    double shortest = radius;
    for (const Coordinates offset : between(0, radius))
      shortest = std::min(shortest, norm(edges.combine(to_vec3(offset))));
    if (shortest < radius) return shortest;
  }
}

ImageSum sum_all(const Team& team, const DistantImages& images) {
  return sum_beyond(team, images, find_window(team, images), 0, kShellRatio * images.nearest());
}

ImageSum sum_first_shell(const DistantImages& images) {
  return sum_shell(images, 0, kShellRatio * images.nearest());
}

FieldRows tabulate(const Team& team, const ImageSum& sum, std::span<const double> nodes,
                   const Kernel& kernel, const std::function<void(double)>& progress) {
  const Index tensor_size = kernel.tensor_size();
  const auto parity = static_cast<double>(kernel.field().parity);
  const Index side = std::ssize(nodes);
  const Index count = side * side * side;
  FieldRows table;
  table.assign_zeros(team, count, tensor_size);
  // The other half follows from the parity, and an odd sum is zero at the centre.
  const Index half = (count + (parity > 0 ? 1 : 0)) / 2;
  team.for_each(half, [&](Index i, int thread) {
    const Tensor value = sum({nodes[i / side / side], nodes[i / side % side], nodes[i % side]});
    for (Index c = 0; c < tensor_size; ++c) {
      table[i][c] = value[c];
      table[count - 1 - i][c] = parity * value[c];
    }
    if (progress && thread == 0) progress(static_cast<double>(i) / static_cast<double>(half));
  });
  return table;
}

}  // namespace ddforce
