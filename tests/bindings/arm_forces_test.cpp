// The half of the ParaDiS adapter that needs no ParaDiS.
#include "capi/paradis/arm_forces.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>

namespace ddforce::paradis {
namespace {

constexpr double kTolerance = 1e-4;
constexpr int kCopy = 100;  // added to the indices in another domain's copy of an arm

struct Graph {
  struct Link {
    NodeTag from, to;
    Vector burgers;
  };
  std::map<NodeTag, Vector> nodes;
  std::vector<Link> links;

  std::vector<Arm> arms() const {
    std::vector<Arm> result;
    for (const auto& [from, to, b] : links) {
      result.push_back(from < to
                           ? Arm{from, to, nodes.at(from), nodes.at(to), b}
                           : Arm{to, from, nodes.at(to), nodes.at(from), {-b[0], -b[1], -b[2]}});
    }
    return result;
  }

  std::vector<Arm> operator()(NodeTag node) const {
    std::vector<Arm> result = arms();
    std::erase_if(result, [&](const Arm& arm) { return arm.from != node && arm.to != node; });
    return result;
  }
};

constexpr NodeTag kJunction{0, 0}, kSplit{0, 5};

/// Two loops that share a node. One other node is in the domain `domain`.
Graph figure_of_eight(int domain) {
  const NodeTag a{domain, 1}, b{0, 2}, c{0, 3}, d{0, 4};
  const Vector first{1, 0, 0}, second{0, 1, 1};
  return {{{kJunction, {0, 0, 0}},
           {a, {40, 10, 0}},
           {b, {40, -20, 5}},
           {c, {-30, 0, 30}},
           {d, {-40, 10, -10}}},
          {{kJunction, a, first},
           {a, b, first},
           {b, kJunction, first},
           {kJunction, c, second},
           {c, d, second},
           {d, kJunction, second}}};
}

Graph split_junction(Graph graph, double distance) {
  graph.nodes[kSplit] = {0, distance, 0};
  graph.links[0].from = graph.links[3].from = kSplit;
  graph.links.push_back({kJunction, kSplit, {1, 1, 1}});
  return graph;
}

/// What all domains pass together: an arm between two comes twice, the other's copy under tags
/// that this domain never asks about.
std::vector<Arm> with_other_domain(const Graph& graph) {
  std::vector<Arm> arms = graph.arms();
  for (Arm arm : graph.arms()) {
    if (arm.from.first == arm.to.first) continue;
    arm.from.second += kCopy;
    arm.to.second += kCopy;
    arms.push_back(arm);
  }
  return arms;
}

Vector force_on(NodeTag node, const std::vector<ArmForce>& forces) {
  Vector sum{};
  for (const auto& [arm, f1, f2] : forces) {
    for (int c = 0; c < 3; ++c) sum[c] += arm.from == node ? f1[c] : arm.to == node ? f2[c] : 0;
  }
  return sum;
}

double mismatch(const Vector& a, const Vector& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / std::hypot(b[0], b[1], b[2]);
}

struct Adapter {
  std::unique_ptr<ddf_context, void (*)(ddf_context*)> context{create(), ddf_destroy};
  ArmForces forces{context.get()};

  void freeze(std::vector<Arm> arms) {
    // A real domain does not hold the other's copies of shared arms. Here they are in the network,
    // so their opposites go among the foreign arms, which only a stray trial sums.
    std::vector<Arm> opposites;
    for (Arm arm : arms) {
      if (arm.from.second < kCopy) continue;
      std::swap(arm.p1, arm.p2);
      opposites.push_back(arm);
    }
    forces.keep(std::move(arms), opposites);
    forces.freeze();
  }

  static ddf_context* create() {
    ddf_context* made = nullptr;
    REQUIRE(ddf_create(&made) == DDF_OK);
    // Every pair is near, so the frozen far field costs no accuracy.
    const std::map<const char*, double> options{{"mu", 1},          {"nu", 0.3},
                                                {"core_radius", 1}, {"tol", 1e-6},
                                                {"max_move", 5},    {"near_radius", 200}};
    for (const auto& [name, value] : options) check(made, ddf_set_real(made, name, value));
    return made;
  }
};

Vector exact(const Graph& graph, NodeTag node) {
  return force_on(node, Adapter().forces.evaluate(graph.arms()));
}

TEST_CASE("two halves of a shared arm give the forces of the whole") {
  const auto forces = Adapter().forces.evaluate(with_other_domain(figure_of_eight(1)));
  CHECK(mismatch(force_on(kJunction, forces), exact(figure_of_eight(0), kJunction)) < kTolerance);
}

TEST_CASE("one node's forces follow changes of topology") {
  for (const int domain : {0, 1}) {
    CAPTURE(domain);
    Adapter adapter;
    const Graph whole = figure_of_eight(domain);
    const Graph split = split_junction(whole, 3);
    const auto error = [&](const Graph& graph, NodeTag node, const Graph& reference) {
      return mismatch(force_on(node, adapter.forces.at_node(node, graph)), exact(reference, node));
    };

    adapter.freeze(with_other_domain(whole));
    CHECK(error(whole, kJunction, figure_of_eight(0)) < kTolerance);
    CHECK(error(split, kJunction, split_junction(figure_of_eight(0), 3)) < kTolerance);
    CHECK(error(split, kSplit, split_junction(figure_of_eight(0), 3)) < kTolerance);
    const Graph far = split_junction(whole, 50);  // ten times max_move
    CHECK(error(far, kSplit, split_junction(figure_of_eight(0), 50)) < kTolerance);

    adapter.freeze(with_other_domain(split));  // and merged again
    CHECK(error(whole, kJunction, figure_of_eight(0)) < kTolerance);
  }
}

/// Adds a regular polygon in a plane of constant z, and returns the tag of its first node.
NodeTag add_loop(Graph& graph, int domain, const Vector& centre, double radius, const Vector& b) {
  constexpr int kSides = 24;
  const auto first = static_cast<int>(graph.nodes.size());
  for (int i = 0; i < kSides; ++i) {
    const double angle = 2 * std::numbers::pi * i / kSides;
    graph.nodes[{domain, first + i}] = {centre[0] + radius * std::cos(angle),
                                        centre[1] + radius * std::sin(angle), centre[2]};
    graph.links.push_back({{domain, first + i}, {domain, first + (i + 1) % kSides}, b});
  }
  return {domain, first};
}

TEST_CASE("a trial past max_move feels distant lines, and those that it comes close to") {
  // The node leaves through a periodic face, and comes close to a loop of another domain.
  constexpr double kPeriod = 40000;
  Graph own;
  const NodeTag node = add_loop(own, 0, {0, 0, kPeriod - 10}, 60, {1, 0, 0});
  Graph with_neighbour = own;
  add_loop(with_neighbour, 1, {70, 0, 16}, 20, {0, 1, 1});
  Graph all = with_neighbour;
  add_loop(all, 1, {0, 0, 9000}, 9000, {600, 0, 600});

  const auto in_box = [&](Adapter& adapter) {
    const std::array<double, 9> edges{kPeriod, 0, 0, 0, kPeriod, 0, 0, 0, kPeriod};
    const std::array<std::int32_t, 3> periodic{1, 1, 1};
    REQUIRE(ddf_set_box(adapter.context.get(), Vector{}.data(), edges.data(), periodic.data()) ==
            DDF_OK);
    adapter.forces = ArmForces(adapter.context.get(), {kPeriod, kPeriod, kPeriod});
  };
  Adapter adapter, reference;
  in_box(adapter);
  in_box(reference);
  adapter.freeze(all.arms());
  for (Graph* graph : {&own, &with_neighbour, &all}) graph->nodes[node][2] = 12;

  const auto evaluated = [&](const Graph& graph) {
    return force_on(node, reference.forces.evaluate(graph.arms()));
  };
  const Vector expected = evaluated(all);
  REQUIRE(mismatch(evaluated(with_neighbour), expected) > 0.05);
  REQUIRE(mismatch(evaluated(own), evaluated(with_neighbour)) > 0.05);
  CHECK(mismatch(force_on(node, adapter.forces.at_node(node, all)), expected) < 5e-3);
}

TEST_CASE("a trial is refused until the kept network is frozen") {
  Adapter adapter;
  const Graph graph = figure_of_eight(0);
  adapter.freeze(graph.arms());
  adapter.forces.keep(graph.arms());
  CHECK_THROWS_WITH(adapter.forces.at_node(kJunction, graph),
                    "a trial came while the network was not frozen");
}

}  // namespace
}  // namespace ddforce::paradis
