#include <doctest/doctest.h>

#include "tests/plugins/interpolation/grid.hpp"

namespace ddforce::interpolation::testing {
namespace {

constexpr std::array kMethods{"lagrange", "chebyshev"};

Basis with_unit_volume(const Basis& edges) { return 1 / std::cbrt(edges.determinant()) * edges; }
Basis skewed() { return with_unit_volume({{Vec3{1, 0.1, 0}, {0.4, 1.1, 0}, {-0.3, 0.3, 1.4}}}); }

/// Random points in a brick of leaves.
Scene scatter(Vec3 leaves, const Basis& shape = Basis::identity()) {
  Random random;
  const auto position = [&] {
    const Vec3 u = (random.vector() + Vec3{1, 1, 1}) / 2;
    return Vec3{u.x * leaves.x, u.y * leaves.y, u.z * leaves.z};
  };
  Scene scene;
  scene.shape = shape;
  for (Index i = 0; i < 80; ++i) {
    scene.sources.push_back(random.source(position()));
    scene.targets.push_back(position());
  }
  return scene;
}

/// A row of leaves has few offsets, and so quick tables.
Scene row(const Basis& shape = Basis::identity()) { return scatter({8, 1, 1}, shape); }

/// Lines in random directions through 8^3 leaves, with targets along them.
Scene lines() {
  Random random;
  Scene scene;
  for (Index line = 0; line < 8; ++line) {
    const Vec3 middle = 3 * random.vector();
    ddf_point point = random.source({});
    const Vec3 step = 0.1 * normalized(Vec3::from(point.line));
    for (Index i = -140; i < 140; ++i) {
      const Vec3 x = middle + static_cast<double>(i) * step;
      if (std::max({std::abs(x.x), std::abs(x.y), std::abs(x.z)}) >= 4) continue;
      x.store(point.position);
      scene.sources.push_back(point);
      if (i % 7 == 0) scene.targets.push_back(x);
    }
  }
  return scene;
}

double error_of(const Rig& rig, const Scene& scene, const ddf_plan& plan) {
  return relative_error(expanded_stress(rig, scene, plan), summed_stress(rig, scene, plan));
}

double error_at_order(const Rig& rig, const Scene& scene, Index order) {
  return error_of(rig, scene, make_plan(rig, make_problem(scene, 1e-4, order)));
}

/// Runs `check` on a new instance of each method.
template <class Check>
void for_each_method(const Material& material, const Check& check) {
  for (const std::string method : kMethods) {
    CAPTURE(method);
    Rig rig(material);
    rig.load(method);
    check(rig);
  }
}

/// The message with which a plan is refused.
std::string refusal(const Rig& rig, const ddf_problem& problem, ddf_status status) {
  try {
    make_plan(rig, problem);
  } catch (const Error& error) {
    CHECK(error.status() == status);
    return error.what();
  }
  return "no refusal";
}

TEST_CASE("the error falls by more than nine for every two orders, in a skewed cell") {
  for_each_method({}, [](const Rig& rig) {
    const Scene scene = row(skewed());
    double previous = error_at_order(rig, scene, 2);
    CHECK(previous < 0.3);
    for (const Index order : {4, 6, 8}) {
      const double error = error_at_order(rig, scene, order);
      CHECK(error < previous / 9);
      previous = error;
    }
  });
}

// A symmetry that was wrongly assumed or applied would give an error of order one.
TEST_CASE("every offset is right, whatever symmetry the cell and the crystal share") {
  const Basis turned = with_unit_volume({{Vec3{1, 1, 0}, {-1, 1, 0}, {0, 0, 1.4}}});
  const Basis permuted = with_unit_volume({{Vec3{0, 1.2, 0}, {-1, 0, 0}, {0, 0, 1}}});
  const Material zinc{"anisotropic", {{"stiffness", {165, 31.1, 50, 61.8, 39.6}}}, 1e-3};
  for (const Material& material : {Material{}, zinc}) {
    for_each_method(material, [&](const Rig& rig) {
      for (const Basis& shape : {Basis::identity(), turned, permuted, skewed()}) {
        CHECK(error_at_order(rig, scatter({4, 4, 4}, shape), 3) < 0.08);
      }
    });
  }
}

TEST_CASE("the plan meets the tolerance on straight lines, with a margin below thirty") {
  const Scene scene = lines();
  for (const auto& [material, tolerance] :
       {std::pair{Material{}, 1e-2}, {Material{}, 3e-4}, {copper(), 3e-3}}) {
    for_each_method(material, [&, tolerance = tolerance](const Rig& rig) {
      const double error = error_of(rig, scene, make_plan(rig, make_problem(scene, tolerance)));
      CHECK(error < 0.6 * tolerance);
      CHECK(error > tolerance / 30);
    });
  }
}

TEST_CASE("the core costs no accuracy, and only small cells need tables of their own") {
  for_each_method({}, [](Rig& rig) {
    Scene scene = row(skewed());
    const double without_core = error_at_order(rig, scene, 8);
    // Leaves of 64 core radii would fail without the Laplacian.
    for (const auto& [size, tables] : {std::pair{1e7, 1}, {64.0, 1}, {40.0, 2}, {2.0, 4}}) {
      scene.leaf_size = size;
      CAPTURE(scene.leaf_size);
      CHECK(error_at_order(rig, scene, 8) < 1.3 * without_core);
      CHECK(std::ssize(rig.tables) == tables);
    }
  });
}

TEST_CASE("a deforming box gets new tables, and pays for them in the plan") {
  for_each_method({}, [](const Rig& rig) {
    Scene scene = row();
    const ddf_plan at_rest = make_plan(rig, make_problem(scene, 1e-4, 6));
    const double unstrained = error_of(rig, scene, at_rest);
    for (const double shear : {0.01, 0.02}) {
      scene.shape[0].y = shear;
      const ddf_plan plan = make_plan(rig, make_problem(scene, 1e-4, 6));
      CHECK(error_of(rig, scene, plan) < 1.3 * unstrained);
      CHECK(plan.point_cost > 2 * at_rest.point_cost);
    }
  });
}

TEST_CASE("threads change no bit, and SIMD levels only the rounding") {
  const Scene scene = scatter({8, 4, 1});
  for (const std::string method : kMethods) {
    for (const auto& [tolerance, rounding] : {std::pair{1e-2, 1e-5}, {1e-12, 1e-12}}) {
      const auto run = [&, tolerance = tolerance](int simd, int threads) {
        Rig rig({}, simd);
        rig.host.threads = threads;
        rig.load(method);
        return expanded_stress(rig, scene, make_plan(rig, make_problem(scene, tolerance, 3)));
      };
      CAPTURE(method);
      const std::vector<Stress> plain = run(DDF_SIMD_BASELINE, 1);
      for (int simd = DDF_SIMD_BASELINE; simd <= widest_simd(); ++simd) {
        const std::vector<Stress> serial = run(simd, 1);
        CHECK(relative_error(serial, plain) < rounding);
        CHECK(relative_error(run(simd, 3), serial) == 0);
      }
    }
  }
}

TEST_CASE("stronger anisotropy gets a higher order or a wider stencil") {
  const ddf_problem problem = make_problem({}, 1e-4);
  for (const std::string method : kMethods) {
    Rig weak;
    Rig strong({"anisotropic", {{"stiffness", {136.48, 121.4, 75.4}}}, 1e-3});
    weak.load(method);
    strong.load(method);
    const ddf_plan easy = make_plan(weak, problem);
    const ddf_plan hard = make_plan(strong, problem);
    CHECK((hard.order > easy.order || hard.min_distance > easy.min_distance));
  }
}

TEST_CASE("what cannot be done is refused before anything is built") {
  for_each_method({}, [](Rig& rig) {
    const auto says = [](const std::string& message, const char* part) {
      return message.find(part) != std::string::npos;
    };
    CHECK(says(refusal(rig, make_problem({}, 1e-4, 13), DDF_UNSUPPORTED), "2 to 12, but is 13"));
    CHECK(says(refusal(rig, make_problem({}, 1e-13), DDF_UNSUPPORTED), "1e-13 is needed"));
    rig.host.memory_limit = 100000;
    CHECK(says(refusal(rig, make_problem({}, 1e-4, 6), DDF_LIMIT_EXCEEDED),
               "memory_limit is 100000"));
    CHECK(says(refusal(rig, make_problem({}, 1e-4), DDF_UNSUPPORTED), "memory_limit is 100000"));
    CHECK(rig.tables.empty());
  });
}

}  // namespace
}  // namespace ddforce::interpolation::testing
