// Any number of ranks, however the rows are dealt, gets the results of a serial host.
#include <doctest/doctest.h>

#include "tests/parallel/host.hpp"

namespace ddforce::tests {
namespace {

const Settings kCrystal{{"stiffness", "2.6,1.6,0.75"}};

struct Layout {
  int ranks;
  Deal segments;
  Deal points;
};

constexpr std::array kLayouts{Layout{2, Deal::kBlocks, Deal::kLastRank},
                              Layout{3, Deal::kLastRank, Deal::kScattered},
                              Layout{8, Deal::kEvenRanks, Deal::kBlocks}};

tools::Network open_cluster() {
  return tools::generate({.kind = "cluster", .segments = 500, .periodic = {}});
}
tools::Network periodic_lines() { return tools::generate({.kind = "lines", .segments = 500}); }
/// So narrow that the root of the tree holds several copies of it.
tools::Network sheared_slab() {
  const Basis cell{{Vec3{900, 0, 0}, Vec3{60, 0, 420}, Vec3{0, -700, 0}}};
  return tools::generate({.segments = 400, .cell = cell, .periodic = {true, true, false}});
}

/// Half of them beside the lines, and half all over the box.
std::vector<Vec3> stress_points(const tools::Network& network) {
  std::vector<Vec3> points = tools::grid_points(tools::bounds(network), {4, 4, 4});
  for (Index i = 0; i < 64; ++i) {
    points.push_back(network.positions[i * network.node_count() / 64] + Vec3{3, -2, 1});
  }
  return points;
}

void check_agreement(const tools::Network& network, const Settings& settings) {
  const std::vector<Vec3> points = stress_points(network);
  std::optional<Host> serial;
  const Numbers forces = serially([&](const Group& group) {
    return serial.emplace(group, network, Deal::kBlocks, settings).forces();
  });
  const Numbers stress =
      serially([&](const Group&) { return serial->stress_at(points, Deal::kBlocks); });
  for (const Layout layout : kLayouts) {
    on_ranks(layout.ranks, [&](const Group& group) {
      Host host(group, network, layout.segments, settings);
      const Numbers first = host.forces();
      CHECK(relative_difference(first, forces) < kAgreement);
      if (settings.contains("depth")) CHECK(group.sum(host.result("count.translations")) > 0);
      CHECK(relative_difference(host.stress_at(points, layout.points), stress) < kAgreement);
      if (layout.ranks == 3) CHECK(host.forces() == first);
    });
  }
}

/// So few segments would be summed directly, if no depth were forced. Ranks share a low order in
/// the same way as a high one.
Settings with_method(const std::string& method, Settings settings = {}) {
  settings["method"] = method;
  if (method != "auto" && method != "direct" && method != "ewald")
    settings.insert({{"depth", "2"}, {"order", "3"}});
  return settings;
}

TEST_CASE("every method agrees with a serial host, in an open and a periodic box") {
  for (const std::string method : {"direct", "taylor", "spherical", "lagrange", "chebyshev"}) {
    INFO(method);
    check_agreement(open_cluster(), with_method(method));
    check_agreement(periodic_lines(), with_method(method));
  }
}

TEST_CASE("the mesh agrees with a serial host, also with fewer planes than ranks") {
  check_agreement(periodic_lines(), with_method("ewald"));
  check_agreement(periodic_lines(), with_method("ewald", kCrystal));
  const Basis film{{Vec3{900, 0, 0}, Vec3{200, 800, 0}, Vec3{0, 0, 90}}};
  check_agreement(tools::generate({.segments = 400, .cell = film}), with_method("ewald"));
  check_agreement(tools::generate({.kind = "single-loop"}), with_method("ewald"));
  check_agreement(tools::generate({.segments = 400, .periodic = {true, false, true}}),
                  with_method("ewald"));
  check_agreement(tools::generate({.segments = 400, .periodic = {false, true, false}}),
                  with_method("ewald"));
  check_agreement(open_cluster(), with_method("ewald"));
}

// In an isotropic solid the potential takes both layers of the mesh, each way.
TEST_CASE("every rank gets the energy of a serial host") {
  const tools::Network lines = tools::generate({.kind = "lines", .segments = 120});
  const tools::Network slab = tools::generate({.segments = 140, .periodic = {true, true, false}});
  for (const auto& [given, chosen] :
       {std::pair(&lines, with_method("ewald")), std::pair(&lines, with_method("ewald", kCrystal)),
        std::pair(&slab, with_method("ewald")), std::pair(&slab, with_method("lagrange"))}) {
    const auto energy = [network = given, settings = chosen](const Group& group, Deal deal) {
      Host host(group, *network, deal, settings);
      host.set("core_energy", "1");
      Numbers parts(2);
      host.call(ddf_energy, parts.data(), &parts[1]);
      return parts;
    };
    const Numbers serial =
        serially([&](const Group& group) { return energy(group, Deal::kBlocks); });
    for (const Layout layout : kLayouts) {
      on_ranks(layout.ranks, [&](const Group& group) {
        const Numbers parts = energy(group, layout.segments);
        for (const Index k : {0, 1}) CHECK(std::abs(parts[k] / serial[k] - 1) < kAgreement);
      });
    }
  }
}

TEST_CASE("a slab agrees with a serial host") {
  for (const std::string method : {"direct", "spherical"}) {
    INFO(method);
    check_agreement(sheared_slab(), with_method(method));
  }
}

TEST_CASE("a film agrees with a serial host") {
  tools::Network film = sheared_slab();
  film.box->edges[2] = {0, -500, 0};  // so that some lines reach beyond it
  check_agreement(film, {{"surfaces", "z"}, {"core_radius", "20"}});
}

TEST_CASE("the anisotropic kernel agrees with a serial host") {
  check_agreement(open_cluster(), with_method("direct", kCrystal));
  check_agreement(tools::generate({.kind = "lines", .segments = 120}),
                  with_method("lagrange", kCrystal));
}

TEST_CASE("an adaptive tree agrees with a serial host") {
  check_agreement(tools::generate({.kind = "cluster", .segments = 6000}),
                  {{"method", "spherical"}});
}

TEST_CASE("ranks may outnumber the segments, or have none at all") {
  check_agreement(tools::generate({.kind = "single-loop", .periodic = {}}), {});
  check_agreement(tools::generate({.kind = "single-loop"}), with_method("spherical"));
  on_ranks(3, [](const Group& group) {
    Host host(group, {}, Deal::kBlocks);
    CHECK(host.forces().empty());
    CHECK(host.stress_at({{1, 2, 3}}, Deal::kLastRank) == Numbers(6));
  });
}

TEST_CASE("a run is repeated bit for bit, and threads change next to nothing") {
  const tools::Network network = periodic_lines();
  for (const int ranks : {1, 2, 3, 8}) {
    on_ranks(ranks, [&](const Group& group) {
      const auto forces = [&](const std::string& threads) {
        return Host(group, network, Deal::kScattered,
                    with_method("spherical", {{"threads", threads}}))
            .forces();
      };
      const Numbers threaded = forces("2");
      CHECK(forces("2") == threaded);
      CHECK(relative_difference(forces(group.is_last() ? "1" : "3"), threaded) < kAgreement);
    });
  }
}

TEST_CASE("the error estimate agrees with a serial host's") {
  const tools::Network network = open_cluster();
  const auto estimate = [&](const Group& group) {
    return Numbers{Host(group, network, Deal::kScattered, {{"method", "spherical"}, {"depth", "2"}})
                       .estimate_error(40)};
  };
  const Numbers expected = serially(estimate);
  CHECK(expected.at(0) < kTolerance);
  for (const int ranks : {2, 8}) {
    on_ranks(ranks, [&](const Group& group) {
      CHECK(relative_difference(estimate(group), expected) < 0.05);
    });
  }
}

}  // namespace
}  // namespace ddforce::tests
