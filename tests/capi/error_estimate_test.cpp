// ddf_estimate_error against the true error.
#include "tests/capi/frozen.hpp"

namespace ddforce::tests {
namespace {

double root_mean_square_error(const std::vector<Vec3>& found, const std::vector<Vec3>& exact) {
  double misses = 0;
  double sizes = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    misses += norm_squared(found[i] - exact[i]);
    sizes += norm_squared(exact[i]);
  }
  return std::sqrt(misses / sizes);
}

TEST_CASE("the estimate is close with every node sampled, and within a factor of two with some") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(300, periodic);
    const std::vector<Vec3> exact = forces_on(network, 1e-6);
    for (const Settings& method :
         {Settings{}, {{"method", "lagrange"}, {"order", "2"}, {"depth", "2"}}}) {
      Evaluator evaluator(material(1e-2, method), network);
      const double error = root_mean_square_error(evaluator.forces(), exact);
      INFO(evaluator.get("method"), ", periodic axes ", axes_name(periodic), ", error ", error);
      CHECK(std::abs(evaluator.estimate_error(300) / error - 1) <= 0.1);
      CHECK(std::abs(std::log2(evaluator.estimate_error(60) / error)) <= 1);
    }
  }
}

TEST_CASE("on a moved network the estimate includes what freezing loses") {
  const Network network = sample_network(100, kOpen);
  const Network moved = shaken(network, kMaxMove);
  Frozen frozen(network);
  frozen.call(ddf_unset, "applied_stress");
  frozen.call(ddf_unset, "core_energy");
  frozen.move(moved);
  const double error = root_mean_square_error(frozen.forces(), forces_on(moved, 1e-8));
  CHECK(error > kStepTolerance);
  CHECK(std::abs(frozen.estimate_error(100) / error - 1) <= 0.1);
}

}  // namespace
}  // namespace ddforce::tests
