// All five passes between two cells and their children, against the kernel's `tensor`.
#include <random>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/simd/levels.hpp"
#include "plugins/support/series/interaction_list.hpp"
#include "tests/plugins/series/rig.hpp"

namespace ddforce::series::test {
namespace {

/// Random points in the eight children of a cell. Slots 0 to 7 are theirs, and 8 is the parent's.
struct Family {
  static constexpr Index kPoints = 11;  // a full pack, and a part of one

  Family(const Basis& edges, Vec3 centre, unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    const auto draw = [&] { return Vec3{uniform(random), uniform(random), uniform(random)}; };
    for (Index octant = 0; octant < 8; ++octant) {
      leaves.push_back({octant, octant * kPoints, kPoints});
      links.push_back({8, octant, octant});
      for (Index i = 0; i < kPoints; ++i) {
        Vec3 place = draw();
        places.insert(places.end(), {place.x, place.y, place.z});
        for (Index axis = 0; axis < 3; ++axis) place[axis] += (octant >> axis & 1) != 0 ? 1 : -1;
        ddf_point& point = points.emplace_back();
        (centre + edges.combine(place / 4)).store(point.position);
        draw().store(point.burgers);
        draw().store(point.line);
      }
    }
  }

  std::vector<ddf_leaf> leaves;
  std::vector<ddf_link> links;
  std::vector<double> places;
  std::vector<ddf_point> points;
};

struct Scene {
  Scene(const Basis& cell_shape, std::array<int, 3> cells, double cell_size = 1e5)
      : shape(cell_shape),
        offset(cells),
        size(cell_size),
        sources(size * shape, {}, 1),
        targets(size * shape, size * separation(), 2) {}

  Vec3 separation() const {
    return shape.combine({1. * offset[0], 1. * offset[1], 1. * offset[2]});
  }

  Basis shape;
  std::array<int, 3> offset;
  double size;
  Family sources;
  Family targets;
};

std::vector<double> by_series(Rig& rig, const Scene& scene, double tolerance, Index order) {
  scene.shape.store(rig.problem.shape);
  REQUIRE(rig.make_plan(tolerance, order) == DDF_OK);
  const auto [x, y, z] = scene.offset;
  const std::array offsets{-x, -y, -z, x, y, z};
  const ddf_setup setup{sizeof(setup), &rig.problem, &rig.plan, 2, offsets.data(), 1,
                        &scene.size,   nullptr};
  REQUIRE(rig.method.prepare(rig.self, &setup) == DDF_OK);

  Buffer<char> multipoles(9 * rig.plan.multipole_reals * rig.plan.real_bytes, 0);
  Buffer<char> locals(9 * rig.plan.local_reals * rig.plan.real_bytes, 0);
  std::vector<double> stress(6 * scene.targets.points.size());
  const Index parent = 8;
  const std::array<Index, 2> starts{0, 1};
  const ddf_translation translation{parent, 1};
  const ddf_translations level{sizeof(level), scene.size, 1, &parent, starts.data(), &translation};
  const Family& from = scene.sources;
  const Family& to = scene.targets;
  const ddf_method& method = rig.method;
  CHECK(method.points_to_multipoles(rig.self, 8, from.leaves.data(), from.places.data(),
                                    from.points.data(), multipoles.data()) == DDF_OK);
  CHECK(method.multipoles_to_parents(rig.self, 8, from.links.data(), multipoles.data()) == DDF_OK);
  CHECK(method.multipoles_to_locals(rig.self, &level, multipoles.data(), locals.data()) == DDF_OK);
  CHECK(method.locals_to_children(rig.self, 8, to.links.data(), locals.data()) == DDF_OK);
  CHECK(method.locals_to_stress(rig.self, 8, to.leaves.data(), to.places.data(), locals.data(),
                                stress.data()) == DDF_OK);
  return stress;
}

std::vector<double> by_tensor(const Rig& rig, const Scene& scene) {
  std::vector<double> stress;
  for (const ddf_point& target : scene.targets.points) {
    Stress sum;
    for (const ddf_point& source : scene.sources.points) {
      const Vec3 r = Vec3::from(target.position) - Vec3::from(source.position);
      std::array<double, 54> tensor{};
      rig.kernel.tensor(rig.kernel_self, 1, std::array{r.x, r.y, r.z}.data(), tensor.data());
      for (Index i = 0; i < 54; ++i) {
        sum[i / 9] += tensor[i] * source.burgers[i / 3 % 3] * source.line[i % 3];
      }
    }
    stress.insert(stress.end(), sum.voigt.begin(), sum.voigt.end());
  }
  return stress;
}

double series_error(Rig& rig, const Scene& scene, double tolerance, Index order) {
  const auto got = by_series(rig, scene, tolerance, order);
  const auto expected = by_tensor(rig, scene);
  double miss = 0;
  double size = 0;
  for (Index i = 0; i < std::ssize(got); ++i) {
    miss += square(got[i] - expected[i]);
    size += square(expected[i]);
  }
  return std::sqrt(miss / size);
}

const std::array<std::string, 2> kMethods{"taylor", "spherical"};

}  // namespace

TEST_CASE("the closest translation gains more than the square root of three with each order") {
  const Scene scene(Basis::identity(), {0, 2, 0});
  for (const std::string& name : kMethods) {
    Rig rig(name);
    double last = 1;
    for (const Index order : {2, 6, 10, 14}) {
      INFO(name, " at order ", order);
      const double error = series_error(rig, scene, 1e-12, order);
      CHECK(error < last / (order == 2 ? 3 : 9));
      last = error;
    }
  }
}

TEST_CASE("translations between skewed cells keep to the error law, at every SIMD level") {
  for (const std::string& name : kMethods) {
    for (int simd = DDF_SIMD_BASELINE; simd <= widest_simd(); ++simd) {
      Rig rig(name, simd);
      for (const auto offset : {std::array{4, -1, 2}, {-2, -3, -2}, {0, 0, -4}}) {
        INFO(name, " at level ", simd, " and offset ", offset[0]);
        const Scene scene(skewed_shape(), offset);
        const ErrorLaw law(scene.shape, scene.separation());
        CHECK(series_error(rig, scene, 1e-12, 16) < law(16) / law(0));
        CHECK(rig.plan.real_bytes == 8);
        CHECK(series_error(rig, scene, 1e-3, 7) < law(7) / law(0));
        CHECK(rig.plan.real_bytes == 4);
      }
    }
  }
}

TEST_CASE("spherical reaches rounding, also along the axis of its harmonics") {
  Rig rig("spherical");
  for (const auto offset : {std::array{2, 2, 2}, {0, 0, 3}, {0, 0, -3}}) {
    CHECK(series_error(rig, Scene(Basis::identity(), offset), 1e-14, 32) < 1e-13);
  }
}

TEST_CASE("the core radius is felt, and leaves an error that falls with its fourth power") {
  for (const std::string& name : kMethods) {
    Rig rig(name);
    for (const double size : {3.0, 30.0}) {
      const Scene scene(Basis::identity(), {3, 2, 1}, size);
      CHECK(series_error(rig, scene, 1e-12, 16) < 0.05 / std::pow(size, 4));
    }
  }
}

TEST_CASE("results do not depend on which thread ran what, or on what was prepared before") {
  const Scene scene(skewed_shape(), {3, -1, 2});
  for (const std::string& name : kMethods) {
    Rig rig(name, widest_simd());
    const auto first = by_series(rig, scene, 1e-4, 0);
    by_series(rig, Scene(Basis::identity(), {3, -1, 2}), 1e-4, 0);
    rig.backwards = true;
    CHECK(by_series(rig, scene, 1e-4, 0) == first);
  }
}

}  // namespace ddforce::series::test
