#include "tools/bench/measure.hpp"

namespace ddforce::tools {

std::string Timing::result(const std::string& name) const {
  return results.contains(name) ? results.at(name) : "-";
}

double Timing::phase_seconds(const std::string& phase) const {
  return to_real(result("time." + phase)).value_or(0);
}

Trial::Trial(const Settings& settings) { context_.set_all(settings); }

Timing Trial::step(const Network& network) {
  forces_.resize(network.positions.size());
  const Stopwatch clock;
  context_.set_box(*network.box);
  context_.set_network(network.positions, network.links, network.burgers);
  context_.node_forces(forces_);
  Timing timing{clock.seconds(), {}};
  for (const Context::Row& row : context_.list("results", 3)) timing.results[row[0]] = row[2];
  return timing;
}

Timing Trial::fastest_of(Index steps, const Network& network) {
  Timing best = step(network);
  for (Index done = 1; done < steps; ++done) {
    Timing next = step(network);
    if (next.seconds < best.seconds) best = std::move(next);
  }
  return best;
}

std::optional<double> Trial::error(Index samples) {
  return samples > 0 ? std::optional(context_.estimate_error(samples)) : std::nullopt;
}

void deform(Network& network, double strain) {
  const auto move = [strain](Vec3& v) { v += strain * Vec3{v.z / 4 - v.x / 2, -v.y / 2, v.z}; };
  move(network.box->origin);
  for (Vec3& edge : network.box->edges.edges) move(edge);
  for (Vec3& position : network.positions) move(position);
}

}  // namespace ddforce::tools
