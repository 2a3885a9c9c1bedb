// Awkward pairs of segments against brute force, as given pairs and as networks.
#include "tests/physics/brute_force.hpp"

namespace ddforce::tests {
namespace {

struct AwkwardPair {
  std::string name;
  Straight first;
  Straight second;
};

std::vector<AwkwardPair> awkward_pairs() {
  const Vec3 b{0.6, 0.5, -0.7};
  const Vec3 c{-0.3, 0.9, 0.4};
  const Straight base{{0, 0, 0}, {20, 0, 0}, b};
  return {{"apart", base, {{30, 40, 5}, {45, 30, 20}, c}},
          {"parallel", base, {{5, 2, 1}, {30, 2, 1}, c}},
          {"antiparallel", base, {{18, 0.1, 0}, {-4, 0.1, 0}, c}},
          {"parallel but for 1e-3", base, {{5, 2, 1}, {30, 2.025, 1}, c}},
          {"parallel but for 1e-8", base, {{5, 0.5, 0}, {30, 0.5, 2.5e-7}, c}},
          {"collinear with a gap", base, {{23, 0, 0}, {50, 0, 0}, c}},
          {"collinear and touching", base, {{20, 0, 0}, {33, 0, 0}, c}},
          {"collinear and overlapping", base, {{12, 0, 0}, {33, 0, 0}, c}},
          {"crossing", base, {{7, -9, 0}, {12, 11, 0}, c}},
          {"passing within the core", base, {{7, -9, 0.2}, {12, 11, 0.2}, c}},
          {"a hinge", base, {{20, 0, 0}, {3, 1, 0}, c}},
          {"a T", base, {{8, 0, 0}, {8, 9, 9}, c}},
          {"coincident", base, {base.start, base.end, c}},
          {"itself", base, base},
          {"tiny beside long", base, {{9, 0.5, 0}, {9.000001, 0.500002, 0.000001}, c}},
          {"both tiny", {{0, 0, 0}, {1e-5, 0, 0}, b}, {{0.5, 0.5, 0}, {0.5, 0.50001, 1e-5}, c}},
          {"very long beside short", {{-4e4, 0, 0}, {6e4, 0, 0}, b}, {{0, 1, 1}, {2, 4, 0}, c}},
          {"both very long", {{-4e4, 0, 0}, {6e4, 0, 0}, b}, {{-1e4, -3e4, 2}, {2e4, 6e4, 2}, c}}};
}

std::vector<Vec3> pair_forces(Context& context, const Straight& first, const Straight& second) {
  const std::vector<Vec3> points{first.start, first.end, second.start, second.end};
  const std::vector<Vec3> burgers{first.burgers, second.burgers};
  std::vector<Vec3> forces(4);
  context.call(ddf_pair_forces, 1, reals(points), reals(burgers), reals(forces));
  return forces;
}

std::vector<Vec3> exact_pair_forces(const Straight& first, const Straight& second) {
  const auto [f1, f2] = brute_pair_forces(first, second);
  const auto [f3, f4] = brute_pair_forces(second, first);
  return {f1, f2, f3, f4};
}

TEST_CASE("given pairs meet the tolerance however they lie") {
  for (const AwkwardPair& pair : awkward_pairs()) {
    const std::vector<Vec3> exact = exact_pair_forces(pair.first, pair.second);
    for (const double tolerance : {1e-2, 1e-4, 1e-6, 1e-9}) {
      INFO(pair.name, " at tol ", tolerance);
      Evaluator context(material(tolerance));
      CHECK(relative_error(pair_forces(context, pair.first, pair.second), exact) <= tolerance);
    }
  }
}

TEST_CASE("so do networks of two such segments") {
  for (const AwkwardPair& pair : awkward_pairs()) {
    // Brute force is too slow for the self force of a very long segment.
    if (norm(pair.first.end - pair.first.start) > 100) continue;
    Network network;
    for (const Straight& segment : {pair.first, pair.second}) {
      add_polyline(network, {segment.start, segment.end}, segment.burgers, false);
    }
    const std::vector<Vec3> exact = brute_forces(network);
    for (const double tolerance : {1e-2, 1e-5, 1e-8}) {
      INFO(pair.name, " at tol ", tolerance);
      CHECK(relative_error(forces_on(network, tolerance), exact) <= tolerance);
    }
  }
}

TEST_CASE("so do they in a crystal, whose hinges have a rule of their own") {
  const double lambda = 2 * kMu * kNu / (1 - 2 * kNu);
  const Settings crystal{{"kernel", "anisotropic"},
                         {"stiffness", text(lambda + 2 * kMu, ",", lambda, ",", kMu)}};
  const Settings copper{{"kernel", "anisotropic"}, {"stiffness", "168,121,75"}};
  Dice dice(5);
  for (const double length : {0.3, 4.0, 50.0}) {
    Network bent;
    const Vec3 arm = length * dice.in_cube();
    add_polyline(bent,
                 {{}, arm, 0.1 * arm + 0.05 * length * dice.in_cube(), length * dice.in_cube()},
                 dice.in_cube());
    const std::vector<Vec3> exact = brute_forces(bent);
    // Segments that miss each other by a hair are no hinges, and take the general rule.
    Network loose;
    for (Index i = 0; i < 4; ++i) {
      add_polyline(loose, {bent.positions[i], bent.positions[(i + 1) % 4] + Vec3{1e-7, 0, 0}},
                   bent.burgers[i], false);
    }
    const std::vector<Vec3> on_ends = forces_on(loose, 1e-5, copper);
    std::vector<Vec3> in_copper(4);
    for (Index i = 0; i < 8; ++i) in_copper[(i + 1) / 2 % 4] += on_ends[i];
    for (const double tolerance : {1e-2, 1e-4}) {
      INFO("length ", length, " at tol ", tolerance);
      CHECK(relative_error(forces_on(bent, tolerance), exact) <= tolerance);
      CHECK(relative_error(forces_on(bent, tolerance, crystal), exact) <= tolerance);
      CHECK(relative_error(forces_on(bent, tolerance, copper), in_copper) <= tolerance);
    }
  }
}

TEST_CASE("random pairs from a tenth of the core radius to thirty") {
  Dice dice(11);
  Evaluator context(material(1e-6));
  for (int round = 0; round < 60; ++round) {
    const auto segment = [&] {
      const Vec3 start = std::pow(10, dice.between(-1, 1.5)) * dice.in_cube();
      const double length = std::pow(10, dice.between(-1, 1.5));
      return Straight{start, start + length * dice.in_cube(), dice.in_cube()};
    };
    const Straight first = segment();
    const Straight second = segment();
    INFO("round ", round);
    CHECK(relative_error(pair_forces(context, first, second), exact_pair_forces(first, second)) <=
          1e-6);
  }
}

// The closed form loses digits as a pair grows thin, and must then give way to another rule.
TEST_CASE("random long pairs that are nearly parallel, or nearly in one plane") {
  Dice dice(12);
  const auto small = [&] { return std::pow(10, dice.between(-7, 0)); };
  for (int round = 0; round < 40; ++round) {
    const Vec3 line = 60 * dice.in_cube();
    const Vec3 start = dice.between(-1, 1) * line + 8 * small() * dice.in_cube();
    const Vec3 turn = 30 * (round % 2 == 0 ? small() : 1) * dice.in_cube();
    const Straight first{{}, line, dice.in_cube()};
    const Straight second{start, start + dice.between(-1.5, 1.5) * line + turn, dice.in_cube()};
    const std::vector<Vec3> exact = exact_pair_forces(first, second);
    for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
      INFO("round ", round, " at tol ", tolerance);
      Evaluator context(material(tolerance));
      CHECK(relative_error(pair_forces(context, first, second), exact) <= tolerance);
    }
  }
}

TEST_CASE("single precision does not underflow between segments 1e9 core radii apart") {
  const Straight first{{0, 0, 0}, {2e7, 1e7, 0}, {0.6, 0.5, -0.7}};
  const Straight second{{4e8, -9e8, 3e8}, {4.1e8, -9e8, 3.2e8}, {-0.3, 0.9, 0.4}};
  Evaluator context(material(1e-2));
  CHECK(relative_error(pair_forces(context, first, second), exact_pair_forces(first, second)) <=
        1e-2);
}

TEST_CASE("a segment of no length feels and exerts no force") {
  const Straight point{{5, 0, 0}, {5, 0, 0}, {0, 1, 0}};
  Evaluator context(material(1e-6));
  for (const Straight& other : {point, {{0, 0, 0}, {20, 0, 0}, {1, 1, 1}}}) {
    CHECK(pair_forces(context, point, other) == std::vector<Vec3>(4));
  }

  Network network = circular_loop(10, 6, {1, 0, 1});
  const Settings local_terms{{"core_energy", "3"}, {"applied_stress", "1,2,3,4,5,6"}};
  std::vector<Vec3> expected = forces_on(network, 1e-8, local_terms);
  add_polyline(network, {network.positions[2], network.positions[2]}, {0, 1, 0}, false);
  expected.resize(8);
  const std::vector<Vec3> forces = forces_on(network, 1e-8, local_terms);
  CHECK(relative_error(forces, expected) <= 2e-8);
  CHECK((forces[6] == Vec3{} && forces[7] == Vec3{}));
}

TEST_CASE("a given pair meets at its nearest image") {
  const Straight first{{1, 2, 3}, {9, 4, 3}, {1, 0, 1}};
  const Straight second{{-4, 7, 0}, {2, -3, -5}, {0, 1, 1}};
  Evaluator context(material(1e-6));
  context.set_box({{}, brick({100, 100, 100}), kPeriodic});
  const Straight image{second.start + Vec3{100, -300, 0}, second.end + Vec3{0, 0, 200},
                       second.burgers};
  CHECK(relative_error(pair_forces(context, first, image), exact_pair_forces(first, second)) <=
        1e-6);
}

TEST_CASE("direct agrees with brute force on loops, in forces and in stress") {
  const Network loops = sample_network(42, brick({60, 60, 60}), kOpen);
  std::vector<Vec3> points = scattered_points(loops, 20);
  points.insert(points.end(), loops.positions.begin(), loops.positions.end());
  const std::vector<Vec3> forces = brute_forces(loops);
  const std::vector<Stress> stress = brute_stress(loops, points);
  for (const double tolerance : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10}) {
    INFO("tol ", tolerance);
    CHECK(relative_error(forces_on(loops, tolerance, kDirect), forces) <= tolerance);
    CHECK(relative_error(stress_of(loops, points, tolerance, kDirect), stress) <= tolerance);
  }
}

}  // namespace
}  // namespace ddforce::tests
