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

void check_accuracy(Suite& suite, const std::string& name, const Reference& reference,
                    double tolerance, const Settings& changes = {}) {
  Evaluator method =
      suite.evaluator(reference.network, tolerance, with(far_field_of(suite), changes));
  suite.check(text(name, ": forces at tol ", rounded(tolerance)), tolerance, [&] {
    const double error = relative_error(method.forces(), reference.forces);
    require_far_field(suite, method);
    return error;
  });
  suite.check(text(name, ": stress at tol ", rounded(tolerance)), tolerance, [&] {
    const double error = relative_error(method.stress_at(reference.points), reference.stress);
    require_far_field(suite, method);
    return error;
  });
}

}  // namespace

void check_method(Suite& suite) {
  const std::vector<Scene> scenes = method_scenes();
  for (const auto& [name, recipe] : scenes) {
    check_accuracy(suite, name, suite.reference(generate(recipe), suite.usual_tolerance()),
                   suite.usual_tolerance());
  }

  // The rest runs in the simplest box that the method's family takes.
  const auto& [name, recipe] = scenes[suite.subject().family == DDF_FAMILY_MESH ? 1 : 0];
  const Reference reference =
      suite.reference(generate(recipe), std::ranges::min(suite.tolerances()));
  for (const double tolerance : suite.tolerances()) {
    check_accuracy(suite, text(name, " sweep"), reference, tolerance);
  }
  check_execution(suite, reference, far_field_of(suite));

  const double loosest = std::ranges::max(suite.tolerances());
  const Settings copper{{"kernel", "anisotropic"}, {"stiffness", "168.4e9,121.4e9,75.4e9"}};
  const Settings judge =
      reference.network.box->any_periodic() ? with(copper, by_lagrange()) : copper;
  check_accuracy(suite, text(name, " copper"), suite.reference(reference.network, loosest, judge),
                 loosest, copper);
}

}  // namespace ddforce::tools
