// A method must give what `direct` gives, within the tolerance, in every kind of box.
#include "ddforce_plugin.h"
#include "tools/conformance/suite.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tools {
namespace {

struct Scene {
  const char* name;
  Recipe recipe;
};

std::vector<Scene> method_scenes() {
  const Basis cube = brick({600, 600, 600});
  const Basis triclinic{{Vec3{600, 0, 0}, Vec3{110, 570, 0}, Vec3{-70, 90, 640}}};
  return {{"open", {"loops", 200, 1, cube, {false, false, false}}},
          {"periodic", {"lines", 120, 2, cube, {true, true, true}}},
          {"slab", {"loops", 120, 3, cube, {true, false, true}}},
          {"wire", {"loops", 120, 4, cube, {false, true, false}}},
          {"1:1:4 box", {"loops", 120, 5, brick({300, 300, 1200}), {true, true, true}}},
          {"triclinic", {"lines", 120, 6, triclinic, {true, true, true}}}};
}

/// So small a network would be summed directly, unless the depth is forced.
Settings far_field_of(const Suite& suite) {
  return suite.subject().family == DDF_FAMILY_TREE ? Settings{{"depth", "2"}} : Settings{};
}

void require_far_field(const Suite& suite, Evaluator& evaluator) {
  if (suite.subject().family == DDF_FAMILY_TREE && evaluator.number("count.translations") == 0) {
    throw Error(DDF_PLUGIN_FAILURE, "no translation was made, so the method was not tested");
  }
}

/// The method beside a reference.
struct Comparison {
  const Suite& suite;
  const Reference& reference;
  Settings changes = {};

  double force_error(double tolerance) const {
    Evaluator method = evaluator(tolerance);
    const double error = relative_error(method.forces(), reference.forces);
    require_far_field(suite, method);
    return error;
  }
  double stress_error(double tolerance) const {
    Evaluator method = evaluator(tolerance);
    const double error = relative_error(method.stress_at(reference.points), reference.stress);
    require_far_field(suite, method);
    return error;
  }
  Evaluator evaluator(double tolerance) const {
    return suite.evaluator(reference.network, tolerance, with(far_field_of(suite), changes));
  }
};

void check_accuracy(Suite& suite, const std::string& name, const Comparison& comparison,
                    double tolerance) {
  suite.check(at_tolerance(name + ": forces", tolerance), tolerance,
              [&] { return comparison.force_error(tolerance); });
  suite.check_at_some_tolerance(name + ": stress", tolerance,
                                [&](double served) { return comparison.stress_error(served); });
}

/// Every method has a tightest tolerance, so it may refuse those below the usual one.
void check_sweep(Suite& suite, const std::string& name, const Comparison& comparison) {
  for (const double tolerance : suite.tolerances()) {
    if (tolerance >= suite.usual_tolerance()) {
      check_accuracy(suite, name, comparison, tolerance);
      continue;
    }
    suite.check_if_served(at_tolerance(name + ": forces", tolerance), tolerance,
                          [&] { return comparison.force_error(tolerance); });
    suite.check_if_served(at_tolerance(name + ": stress", tolerance), tolerance,
                          [&] { return comparison.stress_error(tolerance); });
  }
}

void check_in_copper(Suite& suite, const std::string& name, const Network& network) {
  if (suite.subject().needs_isotropy) return suite.skip(name, "it needs an isotropic kernel");
  const double loosest = std::ranges::max(suite.tolerances());
  const Settings copper{{"kernel", "anisotropic"}, {"stiffness", "168.4e9,121.4e9,75.4e9"}};
  const Reference reference = suite.reference(
      network, loosest, network.box->any_periodic() ? with(copper, by_lagrange()) : copper);
  check_accuracy(suite, name, {suite, reference, copper}, loosest);
}

}  // namespace

void check_method(Suite& suite) {
  const bool on_mesh = suite.subject().family == DDF_FAMILY_MESH;
  const std::vector<Scene> scenes = method_scenes();
  for (const auto& [name, recipe] : scenes) {
    if (std::ranges::count(recipe.periodic, false) > suite.subject().open_axes) {
      suite.skip(name, "this mesh method does not take so many open axes");
      continue;
    }
    const Reference reference = suite.reference(generate(recipe), suite.usual_tolerance());
    check_accuracy(suite, name, {suite, reference}, suite.usual_tolerance());
  }

  // The rest runs in the simplest box that the method's family takes.
  const auto& [name, recipe] = scenes[on_mesh ? 1 : 0];
  const Reference reference =
      suite.reference(generate(recipe), std::ranges::min(suite.tolerances()));
  check_sweep(suite, text(name, " sweep"), {suite, reference});
  check_execution(suite, reference, far_field_of(suite));
  check_in_copper(suite, text(name, " copper"), reference.network);
}

}  // namespace ddforce::tools
