#include "tools/conformance/evaluator.hpp"

namespace ddforce::tools {

Settings with(const Settings& base, Settings changes) {
  changes.insert(base.begin(), base.end());
  return changes;
}

Evaluator::Evaluator(const Settings& settings) { set_all(settings); }

Evaluator::Evaluator(const Settings& settings, const Network& network) : Evaluator(settings) {
  load(network);
}

void Evaluator::load(const Network& network) {
  if (network.box) set_box(*network.box);
  set_network(network.positions, network.links, network.burgers);
  node_count_ = network.node_count();
}

std::vector<Vec3> Evaluator::forces() {
  std::vector<Vec3> rows(node_count_);
  node_forces(rows);
  return rows;
}

std::vector<Stress> Evaluator::stress_at(const std::vector<Vec3>& points) {
  std::vector<Stress> rows(points.size());
  stress(points, rows);
  return rows;
}

double Evaluator::number(const char* name) {
  double value = 0;
  call(ddf_get_real, name, &value);
  return value;
}

double imbalance(const std::vector<Vec3>& forces) {
  Vec3 sum;
  double lengths = 0;
  for (const Vec3 force : forces) {
    sum += force;
    lengths += norm(force);
  }
  return norm(sum) / lengths;
}

Vec3 line_of(const Network& network, Index segment) {
  const auto [first, second] = network.links[segment];
  Vec3 line = network.positions[second] - network.positions[first];
  if (!network.box) return line;
  const Vec3 turns = network.box->edges.dual().project(line);
  for (Index axis = 0; axis < 3; ++axis) {
    if (network.box->periodic[axis]) line -= std::round(turns[axis]) * network.box->edges[axis];
  }
  return line;
}

Network cut_segments(const Network& network, double fraction) {
  Network cut = network;
  for (Index i = 0; i < network.segment_count(); ++i) {
    const auto [first, second] = network.links[i];
    const Index middle = cut.node_count();
    cut.add_node({0, middle}, network.positions[first] + fraction * line_of(network, i));
    cut.links[i][1] = middle;
    cut.add_segment({middle, second}, network.burgers[i]);
  }
  return cut;
}

std::vector<Vec3> scattered_points(const Network& network, Index count) {
  // The inverse powers of the root of x^4 = x + 1 step through the unit cube with low discrepancy.
  constexpr Vec3 kStep{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const Box box = bounds(network);
  std::vector<Vec3> points;
  points.reserve(count);
  Vec3 place{0.5, 0.5, 0.5};
  while (std::ssize(points) < count) {
    for (Index axis = 0; axis < 3; ++axis) place[axis] = std::fmod(place[axis] + kStep[axis], 1.0);
    points.push_back(box.origin + box.edges.combine(place));
  }
  return points;
}

}  // namespace ddforce::tools
