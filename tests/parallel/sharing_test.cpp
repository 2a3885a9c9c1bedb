// The ranks share the work, and none repeats another's.
#include <doctest/doctest.h>

#include "tests/parallel/host.hpp"

namespace ddforce::tests {
namespace {

Numbers tables_built(const Group& group) {
  const tools::Network network = tools::generate({.kind = "lines", .segments = 200});
  double built = 0;
  Host host(group, network, Deal::kBlocks,
            {{"method", "lagrange"}, {"depth", "2"}, {"cache_dir", "none"}, {"tol", "1e-2"}});
  const ddf_log_callback count = [](void* user, std::int32_t /*level*/, const char* message) {
    if (std::string_view(message).starts_with("building the table")) ++*static_cast<double*>(user);
  };
  host.call(ddf_set_log_callback, count, &built);
  host.forces();
  host.forces();
  return {group.sum(built)};
}

TEST_CASE("tables are built once for all ranks") {
  const Numbers alone = serially(tables_built);
  CHECK(alone.at(0) >= 2);
  on_ranks(3, [&](const Group& group) { CHECK(tables_built(group) == alone); });
}

TEST_CASE("work is balanced though one rank is given a whole cluster") {
  const tools::Network network = tools::generate({.kind = "cluster", .segments = 3000});
  for (const std::string method : {"spherical", "ewald"}) {
    INFO(method);
    on_ranks(8, [&](const Group& group) {
      Host host(group, network, Deal::kLastRank, {{"method", method}});
      host.forces();
      const double work = host.result("count.work");
      CHECK(work < 1.15 * group.sum(work) / group.size);
    });
  }
}

TEST_CASE("the option lend_after and the result count.lent_pairs of release 0.1 are accepted") {
  const tools::Network network = tools::generate({.kind = "lines", .segments = 500});
  on_ranks(2, [&](const Group& group) {
    Host host(group, network, Deal::kBlocks, {{"tol", "1e-2"}});
    const Numbers forces = host.forces();
    host.set("lend_after", "1e-9");
    CHECK(host.forces() == forces);
    CHECK(host.result("count.lent_pairs") == 0);
  });
}

TEST_CASE("a rank holds a fraction of the network") {
  for (const std::string kind : {"lines", "cluster"}) {
    INFO(kind);
    const tools::Network network = tools::generate({.kind = kind, .segments = 8000});
    on_ranks(8, [&](const Group& group) {
      Host host(group, network, Deal::kScattered, {{"method", "spherical"}});
      host.forces();
      const double pieces = host.result("count.pieces");
      CHECK(pieces + host.result("count.ghosts") < group.sum(pieces) / 2);
    });
  }
}

}  // namespace
}  // namespace ddforce::tests
