#include "core/pairs/gauss_orders.hpp"

#include <cstring>
#include <numbers>

#include "core/base/hash.hpp"
#include "core/math/gauss.hpp"
#include "core/model/errors.hpp"

namespace ddforce {
namespace {

/// The root mean square error of the force on one end of a segment, relative to the whole force,
/// for point sources on the ellipse whose semi-axes sum to `rho` half-lengths.
double rule_error(const Kernel& kernel, Index order, double rho) {
  // A crystal's errors come from the few directions in which its kernel is sharpest.
  const Index probes = kernel.traits().isotropic != 0 ? 12 : 96;
  const auto count = static_cast<double>(probes);
  constexpr double kHalfLength = 1e4;  // far outside the core, which only smooths
  const std::array rules{&gauss_rule(order), &gauss_rule(order + 3 + order / 2)};
  std::vector<Vec3> separations;
  for (Index probe = 0; probe < probes; ++probe) {
    const Vec3 along = scattered_direction(2 * probe);
    const Vec3 across = normalized(cross(along, scattered_direction(2 * probe + 1)));
    const double angle = std::numbers::pi * (static_cast<double>(probe) + 0.5) / count;
    const Vec3 source = (rho + 1 / rho) / 2 * std::cos(angle) * along +
                        (rho - 1 / rho) / 2 * std::sin(angle) * across;
    for (const auto* rule : rules) {
      for (const QuadratureNode& node : *rule) {
        separations.push_back(kHalfLength * ((2 * node.place - 1) * along - source));
      }
    }
  }
  const FieldRows tensors = kernel.tensors(separations);

  double error = 0;
  for (Index probe = 0, row = 0; probe < probes; ++probe) {
    Tensor miss(tensors.width());
    double size = 0;
    for (const auto* rule : rules) {
      for (const auto [place, weight] : *rule) {
        const Tensor tensor(tensors[row++], tensors.width());
        miss += (rule == rules[0] ? 1 : -1) * weight * place * tensor;
        size += weight * norm(tensor) / 2;
      }
    }
    error += square(norm(miss) / size) / count;
  }
  return std::sqrt(error);
}

GaussOrders::Ellipses measure_ellipses(const Team& team, const Kernel& kernel, double tolerance) {
  if (kernel.traits().isotropic == 0) tolerance = errors::probed_in_crystal(tolerance);
  GaussOrders::Ellipses needed{};
  team.for_each(GaussOrders::kMost, [&](Index item, int /*thread*/) {
    const Index order = item + 1;
    // The error falls as rho^(1 - 2 order) for an isotropic kernel, and no faster for another.
    const double exponent = 1.0 / static_cast<double>(2 * order - 1);
    double rho = std::max(1.2, std::pow(tolerance, -exponent));
    for (int trial = 0; trial < 20; ++trial) {
      const double excess = rule_error(kernel, order, rho) / tolerance;
      if (!(excess > 1)) break;
      rho *= std::max(1.03, std::pow(excess, exponent));
    }
    needed[order] = (rho + 1 / rho) / 2;
  });
  for (Index order = GaussOrders::kMost - 1; order >= 1; --order) {
    needed[order] = std::max(needed[order], needed[order + 1]);
  }
  return needed;
}

}  // namespace

GaussOrders::GaussOrders(Services& services, const Kernel& kernel, double tolerance) {
  if (kernel.traits().isotropic == 0 && kernel.field().degree == -1)
    tolerance =
        std::max(tolerance / errors::kQuadratureLossInCrystalEnergy, errors::kTightestQuadrature);
  const std::string key =
      text("quadrature v1 kernel=(", kernel.traits().fingerprint, ") tolerance=", tolerance);
  table_ = services.tables.acquire(key, [&](TableCache::Bytes& bytes) {
    bytes.resize(sizeof(Ellipses));
    std::memcpy(bytes.data(), measure_ellipses(services.team, kernel, tolerance).data(),
                sizeof(Ellipses));
  });
  if (table_->size() != sizeof(Ellipses))
    throw Error(DDF_IO_FAILURE, "the table ", key, " has the wrong size: clear the cache");
  std::memcpy(needed_.data(), table_->data(), sizeof(Ellipses));
  grading_ = std::clamp((needed_[kMost - 2] - 1) / (needed_[kMost - 2] + 1), 0.05, 0.5);
  well_apart_ = *std::find_if(needed_.begin() + 1, needed_.end() - 1,
                              [](double ellipse) { return ellipse <= 1.3; });
}

// A source's points carry no shape function, which gains them half an order. The lower bound keeps
// every softened point within reach.
Reach GaussOrders::reach(Index order) const {
  const double source = std::sqrt(needed_[order] * needed_[std::min(order + 1, kMost)]);
  return {0, needed_[order] / 2, std::max(0.8, source / 2)};
}

}  // namespace ddforce
