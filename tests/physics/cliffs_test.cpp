// Inputs of ordinary size on which the cost or the error could run away: tight tolerances, wide
// cores, long boxes and sharply peaked crystals.
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

Network quadrangle(const Basis& cell, Periodicity periodic) {
  Network network = in_box(cell, periodic);
  add_polyline(network, {{31, 34, 52}, {74, 41, 45}, {69, 71, 60}, {37, 66, 43}}, {0.6, 0, 0.8});
  return network;
}

const Basis kCube = brick({100, 100, 100});

TEST_CASE("a long box keeps its mesh at the tightest tolerances") {
  const Network network =
      quadrangle({{Vec3{100, 0, 0}, Vec3{20, 110, 0}, Vec3{0, 0, 1400}}}, kPeriodic);
  Evaluator context(material(1e-10, {{"core_radius", "4"}}), network);
  context.stress_at(scattered_points(network, 5000));
  CHECK(context.get("chosen.method") == "ewald");
}

TEST_CASE("the mesh meets tight tolerances, also if its cutoff is a few core radii") {
  const Network network = quadrangle(kCube, kPeriodic);
  const std::vector<Vec3> points = scattered_points(network, 30);
  for (const char* core_radius : {"0.5", "25"}) {
    const std::vector<Stress> exact =
        stress_of(network, points, 1e-12, {{"method", "direct"}, {"core_radius", core_radius}});
    for (const double tol : {1e-5, 1e-7, 1e-9, 1e-10}) {
      INFO("core radius ", std::string(core_radius), ", tol ", tol);
      const auto found =
          stress_of(network, points, tol, {{"method", "ewald"}, {"core_radius", core_radius}});
      CHECK(relative_error(found, exact) < tol);
    }
  }
}

// A plane of weak shear makes the field of distant images a thin sheet, which no polynomial
// follows.
TEST_CASE("the images of a sharply peaked crystal are summed to the tolerance") {
  const Settings layered{
      {"kernel", "anisotropic"}, {"stiffness", "100,20,5,20,2"}, {"core_radius", "0.5"}};
  const Network network = quadrangle(kCube, {true, true, false});
  // The same lattice with a cell twice as long each way has other images near.
  Network doubled = in_box(brick({200, 200, 100}), {true, true, false});
  for (const Vec3 shift : {Vec3{}, Vec3{100, 0, 0}, Vec3{0, 100, 0}, Vec3{100, 100, 0}}) {
    std::vector<Vec3> corners = network.positions;
    for (Vec3& corner : corners) corner += shift;
    add_polyline(doubled, corners, network.burgers[0]);
  }
  const std::vector<Vec3> points = scattered_points(network, 40);
  CHECK(relative_error(stress_of(network, points, 1e-2, layered),
                       stress_of(doubled, points, 1e-2, layered)) < 1e-2);
}

TEST_CASE("what would be very slow is announced before it starts, and an ordinary job is not") {
  Evaluator context(material(1e-6, kDirect), sample_network(100, kOpen));
  Warnings warnings(context);
  context.forces();
  CHECK(warnings.lines.empty());

  const auto stop_once_warned = +[](void* user) -> std::int32_t {
    return static_cast<Warnings*>(user)->lines.empty() ? 0 : 1;
  };
  context.call(ddf_set_cancel_callback, stop_once_warned, &warnings);
  context.load(generate({"loops", 100000}));
  CHECK_REFUSED(DDF_CANCELLED, "cancelled", context.forces());
  CHECK(contains(warnings.lines, "each evaluation with the method direct may take some"));
}

}  // namespace
}  // namespace ddforce::tests
