// A kernel must obey what holds in any linear elastic medium, and its routines must agree.
#include "tools/conformance/suite.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tools {
namespace {

constexpr double kIdentityTolerance = 1e-5;

Network sample_loops(Index segments, bool periodic) {
  return generate({"loops", segments, 7, brick({300, 300, 300}), {periodic, periodic, periodic}});
}

Network lone_segment(Vec3 line) {
  Network network;
  network.add_node({0, 0}, -0.5 * line);
  network.add_node({0, 1}, 0.5 * line);
  network.add_segment({0, 1}, {0.6, -0.3, 0.74});
  return network;
}

/// The divergence of the stress by central differences, relative to its terms.
double lack_of_equilibrium(Evaluator evaluator, const std::vector<Vec3>& centres) {
  constexpr double kStep = 0.25;
  std::vector<Vec3> points;
  for (const Vec3 centre : centres) {
    for (const Vec3 axis : Basis::identity().edges) {
      points.insert(points.end(), {centre + kStep * axis, centre - kStep * axis});
    }
  }
  const std::vector<Stress> stress = evaluator.stress_at(points);
  double mean = 0;
  for (std::size_t i = 0; i < points.size(); i += 6) {
    std::vector<Vec3> terms(3);
    for (Index axis = 0; axis < 3; ++axis) {
      terms[axis] = (stress[i + 2 * axis] - stress[i + 2 * axis + 1]) * Basis::identity()[axis];
    }
    mean += imbalance(terms) / static_cast<double>(centres.size());
  }
  return mean;
}

/// K(-2 r) = -K(r) / 4, far outside the core.
double lack_of_homogeneity(Evaluator segment) {
  const Vec3 x{3e4, -5e4, 4e4};
  const std::vector<Stress> stress = segment.stress_at({x, -2 * x});
  return relative_error<Stress>({-4 * stress[1]}, {stress[0]});
}

/// A force that is minus the gradient of an energy has a symmetric Jacobian.
double core_force_asymmetry(const Suite& suite) {
  constexpr double kStep = 1e-3;
  const Vec3 line{7, 4, -9};
  Evaluator segment = suite.evaluator(lone_segment(line), kIdentityTolerance);
  const auto core_force = [&](Vec3 moved) {
    segment.load(lone_segment(moved));
    segment.set("core_energy", "0");
    const Vec3 elastic = segment.forces()[1];
    segment.set("core_energy", text(norm(elastic) + 1));
    return (segment.forces()[1] - elastic) / segment.number("core_energy");
  };
  if (!(dot(core_force(line), line) < 0)) {
    throw Error(DDF_PLUGIN_FAILURE, "the core force does not shorten a segment");
  }
  std::vector<Vec3> jacobian(3);
  std::vector<Vec3> transposed(3);
  for (Index i = 0; i < 3; ++i) {
    const Vec3 step = kStep * Basis::identity()[i];
    jacobian[i] = core_force(line + step) - core_force(line - step);
    for (Index j = 0; j < 3; ++j) transposed[j][i] = jacobian[i][j];
  }
  return relative_error(transposed, jacobian);
}

void check_identities(Suite& suite, const Network& loops) {
  const auto evaluator = [&](const Network& network) {
    return suite.evaluator(network, kIdentityTolerance);
  };
  const std::vector<Vec3> points = scattered_points(loops, 20);
  suite.check("forces on closed loops sum to zero", kIdentityTolerance,
              [&] { return imbalance(evaluator(loops).forces()); });
  suite.check("a loop shrinks", 0, [&] {
    const Network loop = sample_loops(12, false);
    const std::vector<Vec3> forces = evaluator(loop).forces();
    double work = 0;
    for (Index i = 0; i < loop.node_count(); ++i) work += dot(forces[i], loop.positions[i]);
    return work < 0 ? 0.0 : 1.0;
  });
  suite.check("stress has no divergence", 1e-2,
              [&] { return lack_of_equilibrium(evaluator(loops), points); });
  suite.check("K is odd, and of degree -2 far away", 10 * kIdentityTolerance, [&] {
    return lack_of_homogeneity(evaluator(lone_segment({3, 2, 1})));
  });
  suite.check("cutting segments leaves the stress", 2 * kIdentityTolerance, [&] {
    return relative_error(evaluator(cut_segments(loops, 0.3)).stress_at(loops.positions),
                          evaluator(loops).stress_at(loops.positions));
  });
}

/// `direct` runs sum_points, a tree method `tensor`, and a mesh method the split.
double error_under(const Settings& method, const Suite& suite, const Network& network,
                   double tolerance, const Settings& judge = {}) {
  Evaluator fast = suite.evaluator(network, tolerance, method);
  const std::vector<Vec3> forces = fast.forces();
  const Reference reference = suite.reference(network, tolerance, judge);
  return std::max(relative_error(forces, reference.forces),
                  relative_error(fast.stress_at(reference.points), reference.stress));
}

/// The images come from plane_waves, and must cancel the traction that the other routines give.
double traction_on_face(const Suite& suite, double tolerance) {
  Network half_space = sample_loops(28, true);
  half_space.box->periodic[2] = false;
  std::vector<Vec3> points = scattered_points(half_space, 20);
  for (Vec3& point : points) point.z = half_space.box->origin.z;
  const Settings settings{{"method", "auto"}, {"surfaces", "z-"}, {"core_radius", "20"}};
  const std::vector<Stress> found =
      suite.evaluator(half_space, tolerance, settings).stress_at(points);
  std::vector<Stress> free = found;
  for (Stress& stress : free) stress[2] = stress[3] = stress[4] = 0;
  return relative_error(found, free);
}

/// What a kernel may leave out, but must get right if it offers it.
void check_optional_parts(Suite& suite, const Network& loops) {
  const double loosest = std::ranges::max(suite.tolerances());
  const std::string core = "the core force is a gradient";
  if (suite.subject().has_core_force) {
    suite.check(core, 1e-3, [&] { return core_force_asymmetry(suite); });
  } else {
    suite.skip(core, "the kernel has no core_force");
  }

  const std::string split = "the split agrees with tensor, under ewald";
  if (suite.subject().has_split) {
    suite.check_at_some_tolerance(split, loosest, [&](double tolerance) {
      return error_under({{"method", "ewald"}}, suite, sample_loops(28, true), tolerance,
                         by_lagrange());
    });
  } else {
    suite.skip(split, "the kernel has no create_split");
  }

  const std::string faces = "a free face has no traction";
  if (suite.subject().has_plane_waves) {
    suite.check_at_some_tolerance(
        faces, loosest, [&](double tolerance) { return traction_on_face(suite, tolerance); });
  } else {
    suite.skip(faces, "the kernel has no plane_waves");
  }

  // The library refuses this method unless the kernel's traits say that it is isotropic.
  suite.check_if_served("it is Cai's kernel, under spherical", suite.usual_tolerance(), [&] {
    return error_under({{"method", "spherical"}, {"depth", "2"}}, suite, loops,
                       suite.usual_tolerance());
  });
}

}  // namespace

void check_kernel(Suite& suite) {
  const Network loops = sample_loops(60, false);
  const Reference reference = suite.reference(loops, std::ranges::min(suite.tolerances()));
  for (const double tolerance : suite.tolerances()) {
    suite.check(at_tolerance("forces and stress", tolerance), tolerance, [&] {
      Evaluator direct = suite.evaluator(loops, tolerance);
      return std::max(relative_error(direct.forces(), reference.forces),
                      relative_error(direct.stress_at(reference.points), reference.stress));
    });
  }
  check_identities(suite, loops);
  suite.check_at_some_tolerance(
      "tensor agrees with the sums, under lagrange", suite.usual_tolerance(),
      [&](double tolerance) {
        return error_under({{"method", "lagrange"}, {"depth", "2"}}, suite, loops, tolerance);
      });
  check_optional_parts(suite, loops);
  check_execution(suite, reference, {});
}

}  // namespace ddforce::tools
