// A field that only its kernel knows of is summed by every term, and by every method that
// interpolates.
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

constexpr double kTolerance = 1e-3;
constexpr double kCoreRadius = 1.5;

Evaluator with_fields(const Network& network, const Settings& changes) {
  Evaluator context(
      material(kTolerance, with({{"core_radius", text(kCoreRadius)}, {"threads", "2"}}, changes)),
      network);
  context.call(ddf_load_plugin, DDFORCE_FIELDS_KERNEL, nullptr);
  context.set("kernel", "fields");
  return context;
}

std::vector<double> field_at(Context& context, const char* name, Index components,
                             const std::vector<Vec3>& points) {
  std::vector<double> values(components * points.size());
  context.call(ddf_field_at, name, components, std::ssize(points), reals(points), values.data());
  return values;
}

double error_of(const std::vector<double>& found, const std::vector<double>& exact) {
  double misses = 0;
  double sizes = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    misses += square(found.at(i) - exact[i]);
    sizes += square(exact[i]);
  }
  return std::sqrt(misses / sizes);
}

/// Long segments, which are cut, and Burgers vectors that are not of order one.
Network network_in(Periodicity periodic) {
  Network network = sample_network(60, periodic);
  for (Vec3& burgers : network.burgers) burgers = 5 * burgers;
  add_polyline(network, {{-90, 10, 20}, {80, -40, 0}, {0, 95, -60}}, {3, 0, 4});
  return network;
}

bool sums_any_field(const Settings& method) {
  return method.at("method") != "taylor" && method.at("method") != "spherical";
}

TEST_CASE("fields of one and of nine components follow from the stress, in every kind of box") {
  for (const Periodicity periodic : {kOpen, Periodicity{true, true, false}, kPeriodic}) {
    const Network network = network_in(periodic);
    const std::vector<Vec3> points = scattered_points(network, 50);
    std::vector<double> pressure;
    std::vector<double> strain;
    for (const Stress& stress :
         stress_of(network, points, 1e-6, {{"core_radius", text(kCoreRadius)}})) {
      const double trace = stress[0] + stress[1] + stress[2];
      pressure.push_back(-trace / 3);
      for (const Index s : {0, 5, 4, 5, 1, 3, 4, 3, 2})
        strain.push_back((stress[s] - (s < 3 ? kNu / (1 + kNu) * trace : 0)) / (2 * kMu));
    }
    for (const Settings& method : every_method()) {
      // Chebyshev's tables take the longest, and it meets the images as Lagrange's does.
      if (!sums_any_field(method) || (method.at("method") == "chebyshev" && periodic != kOpen))
        continue;
      INFO(method.at("method"), " with periodic axes ", axes_name(periodic));
      Evaluator context = with_fields(network, method);
      CHECK(error_of(field_at(context, "strain", 9, points), strain) < kTolerance);
      CHECK(error_of(field_at(context, "pressure", 1, points), pressure) < kTolerance);
      CHECK((context.number("count.translations") > 0) >= (method.at("depth") == "2"));
    }
  }
}

TEST_CASE("an even field of degree -1 is summed in an open box") {
  const Network network = network_in(kOpen);
  const std::vector<Vec3> points = scattered_points(network, 50);
  std::vector<double> exact(9 * points.size());
  for (Index i = 0; i < std::ssize(points); ++i) {
    for (Index segment = 0; segment < std::ssize(network.links); ++segment) {
      const Vec3 line = line_of(network, segment);
      const Vec3 r = points[i] - network.positions[network.links[segment][0]];
      const Vec3 tangent = normalized(line);
      const double aside = std::sqrt(norm_squared(cross(r, tangent)) + square(kCoreRadius));
      const double integral =
          std::asinh(dot(r, tangent) / aside) - std::asinh(dot(r - line, tangent) / aside);
      for (Index c = 0; c < 9; ++c)
        exact[9 * i + c] += integral * network.burgers[segment][c / 3] * tangent[c % 3];
    }
  }
  for (const Settings& method : every_method()) {
    if (!sums_any_field(method) || method.at("method") == "ewald") continue;
    INFO(method.at("method"));
    Evaluator context = with_fields(network, method);
    CHECK(error_of(field_at(context, "potential", 9, points), exact) < kTolerance);
  }
}

// The lines are a screw and its periodic copies, so the field has one component.
TEST_CASE("in a periodic box such a field has no mean, and an odd one of that degree is refused") {
  constexpr double kSide = 4;
  Network screw = in_box(brick({kSide, kSide, kSide}), kPeriodic);
  add_endless_line(screw, {}, {0, 0, kSide}, 4, {0, 0, 1});
  const std::vector<Vec3> points{{0.5, 0.2, 1}, {2, 2, 3}, {1, 3.5, 0}};
  std::vector<double> exact(9 * points.size());
  for (Index i = 0; i < std::ssize(points); ++i) {
    for (Index mode = 0; mode < 17 * 17; ++mode) {
      const Index row = mode / 17;
      const Vec3 k = 2 * kPi / kSide * Vec3{row - 8.0, mode % 17 - 8.0, 0};
      if (k == Vec3{}) continue;
      // The transform of 1 / R.
      const double amplitude =
          4 * kPi * kCoreRadius / norm(k) * std::cyl_bessel_k(1.0, norm(k) * kCoreRadius);
      exact[9 * i + 8] += amplitude * std::cos(dot(k, points[i])) / square(kSide);
    }
  }
  Evaluator context = with_fields(screw, {});
  CHECK(error_of(field_at(context, "potential", 9, points), exact) < kTolerance);
  context.set("method", "direct");
  CHECK_REFUSED(DDF_UNSUPPORTED, "the term 'images', which cannot give the field 'slow'",
                field_at(context, "slow", 1, points));
}

TEST_CASE("fields are listed, and one that cannot be given is refused with what can give it") {
  const Network network = network_in(kOpen);
  const std::vector<Vec3> points = scattered_points(network, 2);
  Evaluator context = with_fields(network, {});
  const std::vector<Context::Row> fields = context.list("fields", 4);
  CHECK(std::ranges::count(fields, Context::Row{"pressure", "1", "fields", "The pressure"}) == 1);
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'strain' has 9 components, not 6",
                field_at(context, "strain", 6, points));
  CHECK_REFUSED(DDF_UNKNOWN_NAME, "only stress, strain, pressure, potential",
                field_at(context, "heat", 1, points));
  context.set("method", "taylor");
  CHECK_REFUSED(
      DDF_UNSUPPORTED,
      "no field but the stress. Methods that can do this: chebyshev, direct, ewald, lagrange",
      field_at(context, "strain", 9, points));
  context.set("kernel", "isotropic");
  CHECK_REFUSED(DDF_UNSUPPORTED, "Kernels that have it: fields",
                field_at(context, "strain", 9, points));
}

TEST_CASE("a kernel's class may leave out what its table may") {
  const Network network = network_in(kOpen);
  Evaluator context = with_fields(network, {});
  CHECK(relative_error(context.forces(),
                       forces_on(network, 1e-6, {{"core_radius", text(kCoreRadius)}})) <
        kTolerance);
  context.set("core_energy", "1");
  CHECK_REFUSED(DDF_UNSUPPORTED, "has no core force", context.forces());
}

}  // namespace
}  // namespace ddforce::tests
