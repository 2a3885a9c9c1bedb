#include "core/periodic/net_content.hpp"

#include "core/periodic/directions.hpp"

namespace ddforce {
namespace {

/// Files give Burgers vectors to six digits or more. A net content below this share of one
/// segment's, added up at random over all of them, is their rounding.
constexpr double kRoundingOfContent = 1e-5;
/// The kernel's accuracy for the test. It tells a departure from Frank's formula of a thousandth.
constexpr double kTestTolerance = 1e-6;

}  // namespace

Tensor net_nye_tensor(Services& services, std::span<const Segment> segments) {
  Tensor net(9);
  for (const Segment& segment : segments) {
    for (Index wr = 0; wr < 9; ++wr) net[wr] += segment.burgers[wr / 3] * segment.line[wr % 3];
  }
  services.ranks.reduce({&net[0], net.size()}, Communicator::Reduction::kSum);
  return net;
}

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
  constexpr double kFarOutsideCore = 1e9;
  const Tensor distant =
      Directions(kernel, lattice.edges(), periods, kTestTolerance).integral_at(kFarOutsideCore);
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
