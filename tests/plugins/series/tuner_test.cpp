#include "plugins/support/series/interaction_list.hpp"
#include "tests/plugins/series/rig.hpp"

namespace ddforce::series::test {

TEST_CASE("a stencil has seven translations for each near cell") {
  CHECK(InteractionList(Basis::identity(), 1.15).near_cells == 27);
  for (const Basis& shape : {Basis::identity(), skewed_shape()}) {
    for (const double min_distance : {1.15, 1.4, 1.99}) {
      const InteractionList stencil(shape, min_distance);
      double translations = 0;
      for (const InteractionList::Source& source : stencil.sources) translations += source.share;
      CHECK(translations == 7 * stencil.near_cells);
    }
  }
}

TEST_CASE("the orders of a stencil use their budget, but no more") {
  const InteractionList stencil(skewed_shape(), 1.28);
  for (const double budget : {1e-2, 1e-4, 1e-6, 1e-9}) {
    const double bound = stencil.bound_for(budget);
    const double error = stencil.error(
        [bound](const InteractionList::Source& source) { return source.error.order_for(bound); });
    CHECK(error <= budget);
    CHECK(error > budget / 2);
  }
}

TEST_CASE("a tighter tolerance costs more, and keeps expansions out of smaller cells") {
  for (const char* name : {"taylor", "spherical"}) {
    Rig rig(name);
    ddf_plan last{};
    for (const double tolerance : {1e-2, 1e-4, 1e-6}) {
      REQUIRE(rig.make_plan(tolerance) == DDF_OK);
      CHECK(rig.plan.order > last.order);
      CHECK(rig.plan.translation_cost > last.translation_cost);
      CHECK(rig.plan.min_size > last.min_size);
      CHECK(rig.plan.min_distance > 1);
      last = rig.plan;
    }
  }
}

TEST_CASE("a forced order and depth are taken as they are") {
  Rig rig("taylor");
  rig.options["depth"] = 3;
  REQUIRE(rig.make_plan(1e-12, 3) == DDF_OK);
  CHECK(rig.plan.order == 3);
  CHECK(rig.plan.min_size == 0);
  REQUIRE(rig.make_plan(1e-4) == DDF_OK);
  CHECK(rig.plan.min_size > 10);
}

TEST_CASE("what is out of reach is refused, with the limit") {
  Rig rig("taylor");
  CHECK(rig.make_plan(1e-9) == DDF_UNSUPPORTED);
  CHECK(rig.failure.find("2e-07") != std::string::npos);
  CHECK(rig.make_plan(1e-4, 1000000) == DDF_UNSUPPORTED);
  CHECK(rig.failure.find("up to 20") != std::string::npos);
  rig.host.memory_limit = 1000000;
  CHECK(rig.make_plan(1e-4, 18) == DDF_LIMIT_EXCEEDED);
  CHECK(rig.failure.find("memory_limit is 1000000") != std::string::npos);
  CHECK(rig.make_plan(1e-1) == DDF_OK);
}

}  // namespace ddforce::series::test
