// The half of the ParaDiS adapter that needs no ParaDiS.
#include "capi/paradis/arm_forces.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace ddforce::paradis {
namespace {

constexpr double kTolerance = 1e-4;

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
    arm.from.second += 100;
    arm.to.second += 100;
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
      const auto forces = adapter.forces.at_node(node, graph);
      return forces ? mismatch(force_on(node, *forces), exact(reference, node)) : 1.0;
    };

    adapter.forces.freeze(with_other_domain(whole));
    CHECK(error(whole, kJunction, figure_of_eight(0)) < kTolerance);
    CHECK(error(split, kJunction, split_junction(figure_of_eight(0), 3)) < kTolerance);
    CHECK(error(split, kSplit, split_junction(figure_of_eight(0), 3)) < kTolerance);
    CHECK_FALSE(adapter.forces.at_node(kSplit, split_junction(whole, 50)));

    adapter.forces.freeze(with_other_domain(split));  // and merged again
    CHECK(error(whole, kJunction, figure_of_eight(0)) < kTolerance);
  }
}

}  // namespace
}  // namespace ddforce::paradis
