#include "core/periodic/net_content.hpp"

#include "core/math/gauss.hpp"
#include "core/periodic/directions.hpp"

namespace ddforce {
namespace {

/// Files give Burgers vectors to six digits or more. A net content below this share of one
/// segment's, added up at random over all of them, is their rounding.
constexpr double kRoundingOfContent = 1e-5;
/// The kernel's accuracy for the test. It tells a departure from Frank's formula of a thousandth.
constexpr double kTestTolerance = 1e-6;

/// N as [burgers][line], over the segments of all ranks. Collective.
Tensor net_nye_tensor(Services& services, std::span<const Segment> segments) {
  Tensor net(9);
  for (const Segment& segment : segments) {
    for (Index wr = 0; wr < 9; ++wr) net[wr] += segment.burgers[wr / 3] * segment.line[wr % 3];
  }
  services.ranks.reduce({&net[0], net.size()}, Communicator::Reduction::kSum);
  return net;
}

/// D, apart from a factor.
Tensor rate_of_divergence(const Kernel& kernel, const Lattice& lattice) {
  constexpr double kFar = 1e9;  // outside the core
  const Basis& edges = lattice.edges();
  if (lattice.dimensions() == 1) return kernel.tensor(kFar * normalized(edges[0]));

  // The potential of a sheet at the height kFar, less that in its own plane. A ring of the sheet
  // has the radius kFar tan(angle).
  constexpr Index kRings = 160;  // enough for the longest series of a crystal
  const Directions ring(kernel, edges, 2, kTestTolerance / 1000);
  Tensor sum(kernel.tensor_size());
  for (const auto [place, weight] : make_gauss_rule(kRings)) {
    const double slope = std::tan(place * std::numbers::pi / 2);
    sum += weight * slope * (1 + square(slope)) *
           (ring.integral_at(kFar * slope, kFar * edges[2]) - ring.integral_at(kFar * slope));
  }
  return sum;
}

}  // namespace

void require_finite_energy(Services& services, const ddf_field& potential, const Lattice& lattice,
                           std::span<const Segment> segments) {
  const int periods = lattice.dimensions();
  if (periods == 0 || periods == 3) return;
  const Tensor net = net_nye_tensor(services, segments);
  double squares = 0;
  for (const Segment& segment : segments)
    squares += norm_squared(segment.burgers) * norm_squared(segment.line);
  const double rounding = kRoundingOfContent * std::sqrt(services.ranks.sum(squares));
  if (norm(net) <= rounding) return;

  const Kernel kernel(services, services.registry.chosen_kernel(), potential, kTestTolerance);
  const Tensor distant = rate_of_divergence(kernel, lattice);
  double product = 0;
  for (Index c = 0; c < kernel.tensor_size(); ++c) product += net[c / 9] * distant[c] * net[c % 9];
  if (std::abs(product) <= norm(distant) * (kTestTolerance * square(norm(net)) + square(rounding)))
    return;
  throw Error(DDF_UNSUPPORTED, "the energy diverges: with ",
              periods == 1 ? "one periodic axis, the lines in a cell have a net Burgers vector"
                           : "two periodic axes, the lines in a cell leave a stress far from them",
              " (their net Nye tensor, the sum of b times line, ",
              periods == 1 ? "is not zero" : "does not satisfy Frank's formula",
              "). Add lines that balance them, or make all three axes periodic");
}

}  // namespace ddforce
