#include <doctest/doctest.h>

#include <numeric>

#include "plugins/support/interpolation/expansions.hpp"
#include "plugins/support/interpolation/schedule.hpp"
#include "tests/plugins/interpolation/rig.hpp"

namespace ddforce::interpolation::testing {
namespace {

TEST_CASE("both bases reproduce a polynomial, its derivative and its halves") {
  for (const Index order : {2, 5, 12}) {
    for (const AxisBasis& basis : {AxisBasis::equispaced(order), AxisBasis::chebyshev(order)}) {
      const auto power = static_cast<double>(order - 1);
      const auto f = [power](double u) { return std::pow((u + 2) / 3, power); };
      const Multiplier<double> multiply(DDF_SIMD_BASELINE);
      Matrix<double> samples(1, order);
      std::ranges::transform(basis.nodes(), samples[0], f);
      const Matrix<double> series = multiply(samples, basis.fit().transposed());
      const double u = 0.97;
      Matrix<double> values(order, 1);
      basis.evaluate(u, values[0]);
      const auto through = [&](const Matrix<double>& matrix) {
        return doctest::Approx(multiply(series, multiply(matrix, values))[0][0]).epsilon(1e-11);
      };
      CHECK(multiply(series, values)[0][0] == doctest::Approx(f(u)).epsilon(1e-12));
      CHECK(through(basis.derivative()) == power * f(u) / (u + 2));
      CHECK(through(basis.half(0)) == f((u - 1) / 2));
      CHECK(through(basis.half(1)) == f((u + 1) / 2));
    }
  }
}

TEST_CASE("the outer equispaced nodes are those of Gauss where those are evenly spaced") {
  CHECK(std::abs(AxisBasis::equispaced(2).nodes().back() - std::sqrt(1.0 / 3)) < 0.004);
  CHECK(std::abs(AxisBasis::equispaced(3).nodes().back() - std::sqrt(0.6)) < 0.004);
}

TEST_CASE("a few functions of eight inputs give the whole kernel") {
  for (const auto& [material, functions] : {std::pair{Material{}, 10}, {copper(), 18}}) {
    const Rig rig(material);
    const FarKernel kernel(rig.kernel);
    CHECK(kernel.inputs() == 8);
    CHECK(kernel.functions() <= functions);

    Random random;
    const ddf_point source = random.source({});
    const std::array separations{random.vector()};
    std::array<double, kMaxInputs> strengths{};
    kernel.reduce(source, strengths.data());
    const Matrix<double> tensor = kernel.tensors(separations, 2.5);
    const Matrix<double> reduced = Multiplier<double>(DDF_SIMD_BASELINE)(
        kernel.components(), kernel.sample(separations, 2.5).transposed());
    Stress difference;
    for (Index c = 0; c < tensor.columns; ++c) {
      difference[c / 9] += tensor[0][c] * source.burgers[c / 3 % 3] * source.line[c % 3];
      if (c < reduced.rows)
        difference[c % kernel.outputs()] -= reduced[c][0] * strengths[c / kernel.outputs()];
    }
    CHECK(std::sqrt(norm_squared(difference)) < 1e-11 * kernel.magnitude());
  }
}

TEST_CASE("the Laplacian leaves a remainder of the fourth order in the core radius") {
  const Rig rig;
  const FarKernel kernel(rig.kernel);
  CHECK(kernel.core_remainder(20) / kernel.core_remainder(40) == doctest::Approx(16).epsilon(0.02));
}

// Both ways give the sum over points of a parent's polynomial times their strength.
TEST_CASE("the passes down are the adjoints of the passes up") {
  constexpr Index kOrder = 4;
  constexpr Index kChildren = 20;  // over several tasks, with parents that straddle them
  constexpr Index kParents = 7;
  constexpr Index kPoints = 53;  // in each child: more than a batch
  Rig rig;
  rig.host.threads = 3;
  const FarKernel kernel(rig.kernel);
  Random random;
  std::vector<ddf_leaf> leaves;
  std::vector<ddf_link> links;
  std::vector<Vec3> places;
  std::vector<ddf_point> points;
  for (Index child = 0; child < kChildren; ++child) {
    leaves.push_back({kParents + child, child * kPoints, kPoints});
    links.push_back({child / 3, kParents + child, child % 8});
  }
  for (Index i = 0; i < kChildren * kPoints; ++i) {
    places.push_back(random.vector());
    points.push_back(random.source({}));
  }

  for (const AxisBasis& basis : {AxisBasis::equispaced(kOrder), AxisBasis::chebyshev(kOrder)}) {
    Expansions<double> expansions(plugin::Host(&rig.host), kernel, basis);
    Matrix<double> multipoles((kParents + kChildren) * term_count(kOrder), kernel.inputs());
    expansions.points_to_multipoles(leaves, places.data(), points.data(), multipoles[0]);
    expansions.multipoles_to_parents(links, multipoles[0]);
    Matrix<double> locals(multipoles.rows, kernel.outputs());
    double above = 0;
    for (Index term = 0; term < kParents * term_count(kOrder); ++term) {
      for (Index s = 0; s < kernel.outputs(); ++s) {
        locals[term][s] = random();
        above += locals[term][s] * multipoles[term][s];
      }
    }

    std::vector<Stress> stress(points.size());
    expansions.locals_to_children(links, locals[0]);
    expansions.locals_to_stress(leaves, places.data(), locals[0], stress[0].voigt.data());
    double below = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      std::array<double, kMaxInputs> strengths{};
      kernel.reduce(points[i], strengths.data());
      for (Index s = 0; s < kernel.outputs(); ++s) below += stress[i][s] * strengths[s];
    }
    CHECK(below == doctest::Approx(above).epsilon(1e-11));
  }
}

TEST_CASE("the schedule lists every translation once, over several waves") {
  constexpr Index kOffsets = 6;
  using Entry = std::array<Index, 3>;
  std::vector<Index> targets;
  std::vector<Index> starts{0};
  std::vector<ddf_translation> translations;
  std::vector<Entry> expected;
  for (std::int32_t target = 0; target < 1300; ++target) {
    for (std::int32_t offset = target % 7; offset < kOffsets; ++offset) {
      translations.push_back({(37 * target + offset) % 500, offset});
      expected.push_back({2 * target, offset, translations.back().source});
    }
    targets.push_back(2 * target);
    starts.push_back(std::ssize(translations));
  }
  const ddf_translations level{sizeof(level),  1.0,           std::ssize(targets),
                               targets.data(), starts.data(), translations.data()};
  const Rig rig;
  Schedule schedule;
  std::vector<Entry> listed;
  Index waves = 0;
  schedule.for_each_wave(plugin::Host(&rig.host), level, kOffsets, 1 << 20, [&] {
    ++waves;
    for (const Block& block : schedule.blocks()) {
      for (Index offset = 0; offset < kOffsets; ++offset) {
        for (Index i = block.starts[offset]; i < block.starts[offset + 1]; ++i) {
          listed.push_back(
              {block.slots[block.targets[i]], offset, schedule.sources()[block.sources[i]]});
        }
      }
    }
  });
  std::ranges::sort(listed);
  CHECK(waves > 1);
  CHECK(listed == expected);
}

}  // namespace
}  // namespace ddforce::interpolation::testing
