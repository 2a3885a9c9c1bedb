// The tables and the quadrature against the series, in both precisions and at every simd level.
#include <doctest/doctest.h>

#include "core/math/gauss.hpp"
#include "tests/plugins/anisotropic/references.hpp"

namespace ddforce::testing {
namespace {

/// Random errors of a few hundred items stay within this many times the tolerance.
constexpr double kWorstOverTypical = 6;

const LoadedKernel& exact_triclinic() {
  static const LoadedKernel kernel(Crystal::triclinic().options(), 1e-9, DDF_SIMD_AVX512,
                                   LoadedKernel::kNoRoom);
  return kernel;
}

template <class Check>
void for_each_triclinic_kernel(const Check& check) {
  for (const double tolerance : {1e-2, 1e-5, 2e-7}) {
    for (int simd = 0; simd <= widest_simd(); ++simd) {
      CAPTURE(tolerance);
      CAPTURE(simd);
      check(LoadedKernel(Crystal::triclinic().options(), tolerance, simd), tolerance);
    }
  }
}

/// By Gauss rules on panels that grow away from the point nearest to the target.
Stress graded_segment_stress(const Item& item) {
  const double length = norm(item.line);
  const double nearest = std::clamp(dot(item.separation, item.line) / square(length), 0.0, 1.0);
  const double first_width = (norm(item.separation - nearest * item.line) + 1) / (2 * length);
  std::vector<Item> points;
  for (const double room : {-nearest, 1 - nearest}) {
    for (double low = 0; low < std::abs(room); low = 2 * low + first_width) {
      const double high = std::min(2 * low + first_width, std::abs(room));
      for (const auto [place, weight] : gauss_rule(12)) {
        const double along = nearest + std::copysign(std::lerp(low, high, place), room);
        points.push_back(
            {item.separation - along * item.line, (high - low) * weight * item.line, item.burgers});
      }
    }
  }
  Stress sum;
  for (const Stress& stress : exact_triclinic().point_stress(points)) sum += stress;
  return sum;
}

/// The errors are weighted by the distance that each item is paired with.
void check_segments(const std::vector<std::pair<Item, double>>& cases) {
  std::vector<Item> items;
  std::vector<Stress> expected;
  for (const auto& [item, distance] : cases) {
    items.push_back(item);
    expected.push_back(graded_segment_stress(item));
  }
  for_each_triclinic_kernel([&](const LoadedKernel& kernel, double tolerance) {
    const auto stress = kernel.segment_stress(items);
    Discrepancy error;
    for (Index i = 0; i < std::ssize(items); ++i)
      error.add(stress[i], expected[i], cases[i].second + 1);
    CHECK(error.typical() < tolerance);
    CHECK(error.worst() < kWorstOverTypical * tolerance);
  });
}

TEST_CASE("point_stress and tensor meet the tolerance at every distance") {
  Draws draws;
  std::vector<Vec3> separations{{},        {1, 0, 0},  {0, -2, 0},     {0, 0, 3},
                                {5, 5, 0}, {-7, 7, 7}, {0, 1e12, 1e12}};
  while (separations.size() < 301)
    separations.push_back(draws.log_uniform(0.01, 1e6) * draws.direction());
  std::vector<Item> items;
  items.reserve(separations.size());
  for (const Vec3 r : separations) items.push_back({r, draws.direction(), draws.direction()});
  const auto exact = exact_triclinic().tensors(separations);

  for_each_triclinic_kernel([&](const LoadedKernel& kernel, double tolerance) {
    const auto stress = kernel.point_stress(items);
    const auto tensors = kernel.tensors(separations);
    Discrepancy table_error;
    Discrepancy series_error;
    for (Index i = 0; i < std::ssize(items); ++i) {
      const double weight = norm_squared(separations[i]) + 1;
      table_error.add(stress[i], contracted(exact[i], items[i].burgers, items[i].line), weight);
      series_error.add(tensors[i], exact[i], weight);
    }
    CHECK(table_error.typical() < tolerance);
    CHECK(table_error.worst() < kWorstOverTypical * tolerance);
    CHECK(series_error.typical() < tolerance / 2);
  });
}

TEST_CASE("segment_stress meets the tolerance") {
  Draws draws;
  std::vector<std::pair<Item, double>> cases;
  const auto add = [&](const auto& separation_for) {
    for (int i = 0; i < 70; ++i) {
      const Vec3 line = draws.log_uniform(30, 1e4) * draws.direction();
      const double distance = draws.log_uniform(0.05, norm(line) / 2);
      cases.push_back({{separation_for(line, distance), line, draws.direction()}, distance});
    }
    check_segments(cases);
  };
  SUBCASE("beside the segment") {
    add([&](Vec3 line, double distance) {
      return draws.uniform() * line + distance * normalized(cross(line, draws.direction()));
    });
  }
  SUBCASE("around its end") {
    add([&](Vec3 line, double distance) { return line + distance * draws.direction(); });
  }
  SUBCASE("on the segment") {
    add([&](Vec3 line, double distance) { return line - distance * normalized(line); });
  }
  SUBCASE("in line with it") {
    add([&](Vec3 line, double distance) { return -distance * normalized(line); });
  }
}

TEST_CASE("the self force is accurate along the crystal's axes, where the series converges worst") {
  std::vector<Item> items;
  for (const Vec3 axis : {Vec3{1, 0, 0}, Vec3{1, 1, 0}, Vec3{1, 1, 1}, Vec3{1, 1, 2}}) {
    for (const Vec3 burgers : {Vec3{1, 0, 1}, Vec3{1, -1, 0}, Vec3{0, 1, 1}}) {
      items.push_back({30 * normalized(axis), 300 * normalized(axis), burgers});
    }
  }
  for (const Crystal& crystal : {Crystal::copper(), Crystal::with_ratio(0.31)}) {
    const auto exact = LoadedKernel(crystal.options(), 1e-9, DDF_SIMD_AVX512, LoadedKernel::kNoRoom)
                           .segment_stress(items);
    for (const double tolerance : {2e-3, 2e-5}) {
      const auto stress = LoadedKernel(crystal.options(), tolerance).segment_stress(items);
      double error = 0;
      double size = 0;
      for (Index i = 0; i < std::ssize(items); ++i) {
        error += norm_squared(cross((stress[i] - exact[i]) * items[i].burgers, items[i].line));
        size += norm_squared(cross(exact[i] * items[i].burgers, items[i].line));
      }
      CHECK(std::sqrt(error / size) < 2 * tolerance);
    }
  }
}

TEST_CASE("sum_points adds up softened point_stress, far from the origin too") {
  constexpr double kSoftening = 15;
  const Vec3 origin{3e7, -1e7, 2e7};
  Draws draws;
  std::vector<ddf_point> points(601);
  for (ddf_point& point : points) {
    (origin + draws.log_uniform(1, 300) * draws.direction()).store(point.position);
    draws.direction().store(point.burgers);
    draws.direction().store(point.line);
    point.softening = draws.uniform() < 0.5 ? kSoftening : 0;
  }
  const std::array targets{origin, Vec3::from(points[7].position), origin + Vec3{40, 0, 0}};

  for_each_triclinic_kernel([&](const LoadedKernel& kernel, double tolerance) {
    const auto sums = kernel.sum_points(points, targets);
    Discrepancy error;
    for (Index t = 0; t < std::ssize(targets); ++t) {
      std::vector<Item> items;
      for (const ddf_point& point : points) {
        const Vec3 r = targets[t] - Vec3::from(point.position);
        const double factor =
            norm(r) < point.softening ? std::pow(norm(r) / point.softening, 4) : 1;
        items.push_back({r, factor * Vec3::from(point.line), Vec3::from(point.burgers)});
      }
      Stress expected;
      for (const Stress& stress : kernel.point_stress(items)) expected += stress;
      error.add(sums[t], expected);
    }
    CHECK(error.worst() < (tolerance < 1e-6 ? 1e-13 : 2e-6));
  });
}

}  // namespace
}  // namespace ddforce::testing
