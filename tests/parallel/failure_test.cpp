// A failure on one rank is a failure on all, and leaves their contexts fit for use.
#include <doctest/doctest.h>

#include "tests/parallel/host.hpp"

namespace ddforce::tests {
namespace {

using doctest::Contains;

const Settings kTree{{"method", "lagrange"}, {"depth", "2"}, {"order", "3"}};

/// `upset` must leave the options and the network as it found them.
void check_recovery(const std::function<void(const Group&, Host&)>& upset) {
  const tools::Network network = tools::generate({.kind = "lines", .segments = 200});
  for (const int ranks : {2, 3}) {
    on_ranks(ranks, [&](const Group& group) {
      Host host(group, network, Deal::kBlocks, kTree);
      const Numbers before = host.forces();
      upset(group, host);
      CHECK(host.forces() == before);
    });
  }
}

TEST_CASE("a NaN on one rank") {
  check_recovery([](const Group& group, Host& host) {
    if (group.is_last()) host.p2[5].y = NAN;
    CHECK_THROWS_WITH(host.hand_over(), Contains("finite"));
    CHECK_THROWS_WITH(host.stress_at({{0, 0, 0}, {NAN, 0, 0}}, Deal::kBlocks), Contains("finite"));
  });
}

TEST_CASE("a NULL array on one rank") {
  check_recovery([](const Group& group, Host& host) {
    Ends ends(host.rows.size());
    double* first = group.rank == 0 ? nullptr : array_of(ends.first);
    CHECK_THROWS_WITH(host.call(ddf_segment_forces, first, array_of(ends.second)),
                      Contains("'f1' is NULL"));
  });
}

TEST_CASE("an option that differs on one rank") {
  check_recovery([](const Group& group, Host& host) {
    if (group.is_last()) host.set("nu", "0.25");
    CHECK_THROWS_WITH(host.forces(), Contains("has nu = 0.25 where rank 0 has nu = 0.3"));
    if (group.is_last()) host.set("nu", "0.3");
  });
}

TEST_CASE("a box that differs on one rank") {
  on_ranks(8, [](const Group& group) {
    tools::Network network = tools::generate({.segments = 100});
    network.box->periodic[2] = group.rank != 5;
    CHECK_THROWS_WITH(Host(group, network, Deal::kBlocks).forces(), Contains("rank 5 has box"));
  });
}

TEST_CASE("a plugin that one rank lacks") {
  check_recovery([](const Group& group, Host& host) {
    if (!group.is_last()) host.set("plugin_path", DDFORCE_FAULTY_FOLDER);
    CHECK_THROWS_WITH(host.forces(), Contains("where rank 0 has the plugin faulty"));
    host.call(ddf_unset, "plugin_path");
  });
}

TEST_CASE("a method that fails on one rank, at any stage") {
  check_recovery([](const Group& /*group*/, Host& host) {
    host.set_all({{"plugin_path", DDFORCE_FAULTY_FOLDER}, {"method", "faulty"}});
    for (const std::string stage : {"create", "plan", "prepare", "up", "across", "down"}) {
      host.set("fault", stage);
      CHECK_THROWS_WITH(host.forces(), Contains(text("broke at ", stage).c_str()));
    }
    host.set("fault", "step");
    CHECK_THROWS_WITH(host.forces(), Contains("out of step"));
    host.set_all(kTree);
  });
}

TEST_CASE("ranks that make different calls") {
  check_recovery([](const Group& group, Host& host) {
    CHECK_THROWS_WITH(group.is_last() ? host.hand_over() : host.call(ddf_freeze),
                      Contains("out of step"));
  });
}

TEST_CASE("a table that the first rank cannot store") {
  check_recovery([](const Group& /*group*/, Host& host) {
    host.set("cache_dir", DDFORCE_FAULTY_FOLDER "/faulty.so/cache");
    CHECK_THROWS_WITH(host.call(ddf_build_tables), Contains("cannot store a table"));
    host.call(ddf_unset, "cache_dir");
  });
}

}  // namespace
}  // namespace ddforce::tests
