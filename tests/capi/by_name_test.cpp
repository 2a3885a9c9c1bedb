// Options, results and listings.
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("options read back in every type that fits, and can be unset") {
  Evaluator context(Settings{});
  context.call(ddf_set_real, "tol", 0.1 + 0.2);
  CHECK(context.get("tol") == "0.30000000000000004");
  context.call(ddf_unset, "tol");
  CHECK(context.number("tol") == 1e-4);

  Index order = 0;
  context.set("order", "+7");
  context.call(ddf_get_int, "order", &order);
  CHECK(order == 7);
  context.call(ddf_set_int, "mu", 3);
  CHECK(context.number("mu") == 3);

  std::array<double, 3> some{-1, -1, -1};
  Index count = 0;
  context.set("applied_stress", "1, 2,3 4,5,6");
  context.call(ddf_get_reals, "applied_stress", 2, some.data(), &count);
  CHECK(count == 6);
  CHECK(some == std::array<double, 3>{1, 2, -1});
}

TEST_CASE("every listed default and result can be read by its name") {
  Evaluator context(Settings{});
  for (const Context::Row& option : context.list("options", 5)) {
    INFO(option[0]);
    CHECK_FALSE(option[4].empty());
    if (!option[2].empty()) CHECK(context.get(option[0]) == option[2]);
  }
  context.set_all(material(1e-3));
  context.load(circular_loop(10, 8, {0, 0, 1}));
  context.forces();
  for (const Context::Row& result : context.list("results", 3)) {
    CHECK(context.get(result[0]) == result[2]);
  }
  CHECK(context.number("count.segments") == 8);
  CHECK(context.get("chosen.kernel") == "isotropic");
  CHECK(context.number("time.total") > 0);
}

TEST_CASE("statuses have names, and a message lasts until the next call") {
  CHECK(std::string(ddf_status_name(DDF_MOVED_TOO_FAR)) == "DDF_MOVED_TOO_FAR");
  CHECK(std::string(ddf_status_name(-1)) == "an unknown status");
  ddf_context* context = nullptr;
  REQUIRE(ddf_create(&context) == DDF_OK);
  CHECK(ddf_freeze(context) == DDF_NOT_READY);
  CHECK(contains(ddf_message(context), "there is no network"));
  CHECK(ddf_set_real(context, "tol", 1e-3) == DDF_OK);
  CHECK(std::string(ddf_message(context)).empty());
  ddf_destroy(context);

  CHECK(ddf_create(nullptr) == DDF_INVALID_ARGUMENT);
  CHECK(ddf_freeze(nullptr) == DDF_INVALID_ARGUMENT);
  CHECK(contains(ddf_message(nullptr), "NULL"));
  ddf_destroy(nullptr);
}

TEST_CASE("a changed option takes effect at the next evaluation") {
  const Network loop = circular_loop(10, 8, {1, 0, 1});
  Evaluator context(material(1e-6), loop);
  Settings changed;
  for (const auto& [name, value] : Settings{{"mu", "7"}, {"nu", "0.1"}, {"core_radius", "3"}}) {
    context.forces();
    context.set(name, value);
    changed[name] = value;
    CHECK(relative_error(context.forces(), forces_on(loop, 1e-6, changed)) <= 2e-6);
  }
}

}  // namespace
}  // namespace ddforce::tests
