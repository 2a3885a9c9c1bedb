// Bad input gets a status and a message that names the cause, and the context loses nothing.
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinite = std::numeric_limits<double>::infinity();

/// A context in working order, which must still give the same forces when a test ends.
struct Working {
  Working() = default;
  Working(const Working&) = delete;
  Working& operator=(const Working&) = delete;
  ~Working() {
    CHECK(attempt([this] { CHECK(context.forces() == before); }).message == "");
  }

  Network network = circular_loop(10, 6, {1, 0, 1});
  Evaluator context{material(1e-4), network};
  std::vector<Vec3> before = context.forces();
};

struct BadOption {
  const char* name;
  const char* value;
  ddf_status status;
  const char* message;
};

TEST_CASE_FIXTURE(Working, "options that are refused at once") {
  for (const BadOption& bad : std::vector<BadOption>{
           {"toll", "1", DDF_UNKNOWN_NAME, "unknown option 'toll'; did you mean 'tol'?"},
           {"method", "lagrang", DDF_UNKNOWN_NAME, "'lagrang'; did you mean 'lagrange'?"},
           {"method", "isotropic", DDF_UNKNOWN_NAME, "unknown method 'isotropic'"},
           {"kernel", "isotropc", DDF_UNKNOWN_NAME, "did you mean 'isotropic'?"},
           {"simd", "avx3", DDF_INVALID_ARGUMENT, "simd is 'avx3', but this machine has"},
           {"core_radius", "0", DDF_INVALID_ARGUMENT, "core_radius must be greater than 0, got 0"},
           {"core_radius", "-2", DDF_INVALID_ARGUMENT, "greater than 0, got -2"},
           {"mu", "nan", DDF_INVALID_ARGUMENT, "'mu' must be finite, got nan"},
           {"mu", "5 GPa", DDF_INVALID_ARGUMENT, "'mu' expects a number, got 'GPa'"},
           {"nu", "0,3", DDF_INVALID_ARGUMENT, "'nu' expects one number, got '0,3'"},
           {"nu", "", DDF_INVALID_ARGUMENT, "'nu' expects one number"},
           {"tol", "0", DDF_INVALID_ARGUMENT, "tol must lie between 1e-12 and 0.5, got 0"},
           {"order", "2.5", DDF_INVALID_ARGUMENT, "'order' expects an integer, got 2.5"},
           {"applied_stress", "1,2,3", DDF_INVALID_ARGUMENT, "expects 6 values"},
           {"max_move", "-1", DDF_INVALID_ARGUMENT, "max_move must lie between 0 and"},
           {"order", "65", DDF_LIMIT_EXCEEDED, "order must lie between 0 and 64, got 65"},
           {"depth", "21", DDF_LIMIT_EXCEEDED, "depth must lie between -1 and 20, got 21"},
           {"threads", "4097", DDF_LIMIT_EXCEEDED, "threads must lie between 0 and 4096"}}) {
    INFO(std::string(bad.name), " = ", std::string(bad.value));
    CHECK_REFUSED(bad.status, bad.message, context.set(bad.name, bad.value));
  }
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "expects a string", context.call(ddf_set_int, "method", 1));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "is a string", context.number("method"));
  CHECK_REFUSED(DDF_UNKNOWN_NAME, "did you mean 'time.total'?", context.get("time.totl"));
  CHECK_REFUSED(DDF_UNKNOWN_NAME, "unknown topic 'all'", context.list("all", 1));
}

TEST_CASE_FIXTURE(Working,
                  "options that are refused by the evaluation, which then writes nothing") {
  for (const BadOption& bad : std::vector<BadOption>{
           {"nu", "0.5", DDF_INVALID_ARGUMENT, "strictly between -1 and 0.5, got 0.5"},
           {"nu", "-1", DDF_INVALID_ARGUMENT, "strictly between -1 and 0.5, got -1"},
           {"mu", "0", DDF_INVALID_ARGUMENT, "mu must be greater than 0, got 0"},
           {"kernel", "anisotropic", DDF_NOT_READY, "'anisotropic' needs stiffness"},
           {"core_radius", "1e-14", DDF_LIMIT_EXCEEDED, "core radii from the box's origin"}}) {
    INFO(std::string(bad.name), " = ", std::string(bad.value));
    const std::string good = context.get(bad.name);
    std::vector<Vec3> forces = before;
    context.set(bad.name, bad.value);
    CHECK_REFUSED(bad.status, bad.message, context.node_forces(forces));
    CHECK(forces == before);
    context.set(bad.name, good);
  }
  context.set("stiffness", "3,2,1");
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "more than one kernel", context.forces());
  context.call(ddf_unset, "stiffness");
}

TEST_CASE_FIXTURE(Working, "networks with a value that is not finite or an index out of range") {
  Network bad = network;
  bad.positions[4].y = kNan;
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "the position of node 4 is not finite", context.load(bad));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "the second end of segment 4 is not finite",
                context.call(ddf_set_segments, 6, reals(network.positions), reals(bad.positions),
                             reals(network.burgers)));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "stress point 4 is not finite",
                context.stress_at(bad.positions));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "point 3 is not finite",
                context.call(ddf_pair_forces, 1, reals(bad.positions) + 3, reals(network.burgers),
                             reals(before)));
  bad = network;
  bad.burgers[2].x = kInfinite;
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "the Burgers vector of segment 2 is not finite: (inf, 0, 1)",
                context.load(bad));
  for (const Index node : {Index{-1}, Index{6}, Index{1} << 32}) {
    bad = network;
    bad.links[5][1] = node;
    CHECK_REFUSED(DDF_INVALID_ARGUMENT,
                  text("segment 5 links to node ", node, ", which is out of range for 6 nodes"),
                  context.load(bad));
  }
}

TEST_CASE_FIXTURE(Working, "boxes that are singular or not finite") {
  const Basis flat{{Vec3{1, 2, 3}, Vec3{4, 5, 6}, Vec3{7, 8, 9}}};
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "the cell is singular", context.set_box({{}, flat}));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "the cell is singular",
                context.set_box({{}, brick({1, 0, 1})}));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "must be finite",
                context.set_box({{kNan, 0, 0}, Basis::identity()}));
}

TEST_CASE_FIXTURE(Working, "null pointers, and counts that are negative or past the limit") {
  const double* some = reals(network.positions);
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'forces' is NULL", context.call(ddf_node_forces, nullptr));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'name' is NULL", context.call(ddf_set_real, nullptr, 1));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'value' is NULL",
                context.call(ddf_set_string, "mu", nullptr));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'value' is NULL",
                context.call(ddf_get_int, "order", nullptr));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'periodic' is NULL",
                context.call(ddf_set_box, some, some, nullptr));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "'p2' is NULL",
                context.call(ddf_set_segments, 1, some, nullptr, some));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "is negative: -1",
                context.call(ddf_set_segments, -1, some, some, some));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "samples must be at least 1", context.estimate_error(0));
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "has 1000000000000 rows; the limit is",
                context.call(ddf_set_segments, 1'000'000'000'000, some, some, some));
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "the limit is",
                context.call(ddf_stress, Index{1} << 62, some, reals(before)));
}

TEST_CASE("calls that come too early name what is missing") {
  Evaluator context(Settings{});
  CHECK_REFUSED(DDF_NOT_READY, "there is no network", context.stress_at({Vec3{}}));
  context.load(circular_loop(10, 6, {0, 0, 1}));
  context.set_all({{"mu", "1"}, {"nu", "0.3"}});
  CHECK_REFUSED(DDF_NOT_READY, "'core_radius' is not set", context.forces());
  context.set("core_radius", "1");
  context.call(ddf_unset, "nu");
  CHECK_REFUSED(DDF_NOT_READY, "the kernel 'isotropic' needs mu, nu", context.forces());
  context.set("nu", "0.3");
  CHECK(norm(context.forces()[0]) > 0);
}

TEST_CASE("sizes that a double cannot resolve") {
  Network network = circular_loop(10, 6, {0, 0, 1});
  network.box = Box{{}, brick({100, 100, 0.1}), kPeriodic};
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "a period of the box is 0.1 core radii",
                forces_on(network, 1e-3));
  network.box = Box{{}, brick({100, 100, 100}), {true, false, false}};
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "times the shortest period",
                stress_of(network, {{0, 1e10, 0}}, 1e-3));
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "are not finite",
                forces_on(circular_loop(10, 6, {0, 0, 1e200}), 1e-3));
}

TEST_CASE("a method refuses what it cannot do, and names one that can") {
  const Network network = sample_network(40, kOpen);
  const Settings crystal{{"method", "taylor"}, {"kernel", "anisotropic"}, {"stiffness", "3,2,0.6"}};
  CHECK_REFUSED(DDF_UNSUPPORTED, "needs an isotropic kernel", forces_on(network, 1e-2, crystal));
  CHECK_REFUSED(DDF_UNSUPPORTED, "Methods that can do this: direct",
                forces_on(network, 1e-12, {{"method", "taylor"}}));
}

TEST_CASE("an order whose tables would not fit is refused") {
  for (const char* method : {"lagrange", "chebyshev"}) {
    const Settings settings{{"method", method}, {"order", "7"}, {"memory_limit", "100000"}};
    CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "memory_limit",
                  forces_on(sample_network(40, kOpen), 1e-3, with(settings, {{"depth", "2"}})));
  }
}

}  // namespace
}  // namespace ddforce::tests
