// What a context keeps when a call is refused, or when an option changes that no force depends on.
#include "tests/support/refusals.hpp"
#include "tests/support/scratch_folder.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("a network stays frozen when the threads, the memory or the plugins change") {
  Network network = sample_network(200, kPeriodic);
  Evaluator context(material(1e-3, {{"max_move", "2"}}), network);
  context.call(ddf_freeze);
  network.positions[0].x += 1;
  context.call(ddf_move_nodes, reals(network.positions));
  const std::vector<Vec3> expected = context.forces();
  const auto check_frozen = [&] {
    std::vector<Vec3> first(network.links.size());
    std::vector<Vec3> second(first.size());
    context.call(ddf_subset_forces, DDF_PART_ALL, std::ssize(first), nullptr, reals(first),
                 reals(second));
    CHECK(context.forces() == expected);
  };
  const ScratchFolder folder;
  for (const auto& [name, value] : Settings{{"threads", "3"},
                                            {"memory_limit", "1000000000"},
                                            {"plugin_path", folder.path()},
                                            {"simd", "baseline"},
                                            {"cache_limit", "1000000000"}}) {
    const std::string option = name;
    INFO(option);
    context.set(name, value);
    check_frozen();
  }
  CHECK(context.number("chosen.threads") == 3);
  context.call(ddf_load_plugin, context.list("plugins", 3)[0][2].c_str(), nullptr);
  check_frozen();

  context.set("nu", "0.2");
  CHECK_REFUSED(DDF_NOT_READY, "not frozen",
                context.call(ddf_move_nodes, reals(network.positions)));
}

TEST_CASE("no table is built again after a refused call, or for other threads") {
  const Network network = sample_network(30, {true, false, false});
  Evaluator context(material(1e-2, {{"method", "lagrange"}, {"depth", "2"}, {"cache_dir", "none"}}),
                    network);
  const std::vector<Vec3> points = scattered_points(network, 5);
  const std::vector<Vec3> forces = context.forces();
  const std::vector<Stress> stress = context.stress_at(points);
  int builds = 0;
  const auto count = +[](void* user, std::int32_t /*level*/, const char* message) {
    *static_cast<int*>(user) += contains(message, "building the table") ? 1 : 0;
  };
  context.call(ddf_set_log_callback, count, &builds);
  const auto check_nothing_lost = [&] {
    CHECK(relative_error(context.forces(), forces) < 1e-6);
    CHECK(relative_error(context.stress_at(points), stress) < 1e-6);
    CHECK(builds == 0);
  };
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "not finite", context.stress_at({{0, std::nan(""), 0}}));
  check_nothing_lost();
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "times the shortest period", context.stress_at({{0, 1e11, 0}}));
  check_nothing_lost();
  context.set("threads", "2");
  check_nothing_lost();
}

}  // namespace
}  // namespace ddforce::tests
