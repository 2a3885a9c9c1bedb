#include "network_forces.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <stdexcept>

namespace ddforce::exadis {
namespace {

template <class Rows>
int64_t count_of(const Rows& rows) {
  return static_cast<int64_t>(rows.size());
}

ddf_context* new_context() {
  ddf_context* context = nullptr;
  if (ddf_create(&context) != DDF_OK) throw std::bad_alloc();
  return context;
}

void print_warning(void* /*user*/, int32_t level, const char* message) {
  if (level >= DDF_LOG_WARNING) static_cast<void>(std::fprintf(stderr, "ddforce: %s\n", message));
}

}  // namespace

// A binary junction's Burgers vector is longer than a glissile one, by 2 / sqrt(3) or sqrt(2).
double CoreModel::energy_of(const Vector& burgers) const {
  const double length = std::hypot(burgers[0], burgers[1], burgers[2]);
  return length > 1.01 && length < 1.5 ? junction_factor * energy : energy;
}

NetworkForces::NetworkForces(const Options& options, CoreModel cores)
    : context_(new_context(), ddf_destroy),
      cores_(cores),
      follows_orientation_(options.count("stiffness") > 0 && options.count("orientation") == 0 &&
                           options.count("miller") == 0) {
  check(ddf_set_log_callback(context(), print_warning, nullptr));
  check(ddf_set_int(context(), "refreeze", 1));
  for (const auto& [name, value] : options)
    check(ddf_set_string(context(), name.c_str(), value.c_str()));
}

void NetworkForces::check(ddf_status status) const {
  if (status != DDF_OK) throw std::runtime_error(std::string("ddforce: ") + ddf_message(context()));
}

void NetworkForces::set_applied_stress(const std::array<double, 6>& stress) const {
  check(ddf_set_reals(context(), "applied_stress", 6, stress.data()));
}

void NetworkForces::follow_orientation(const std::array<double, 9>& rotation) {
  if (!follows_orientation_) return;
  double tol = 0;
  check(ddf_get_real(context(), "tol", &tol));
  const auto is_close = [tol](double a, double b) { return std::abs(a - b) <= tol / 20; };
  if (std::equal(rotation.begin(), rotation.end(), orientation_.begin(), is_close)) return;
  check(ddf_set_reals(context(), "orientation", 9, rotation.data()));
  orientation_ = rotation;
  is_frozen_ = false;
}

void NetworkForces::set_network(Network network) {
  is_frozen_ = false;
  check(ddf_set_box(context(), network.origin.data(), network.edges[0].data(),
                    network.periodic.data()));
  check(ddf_set_network(context(), count_of(network.positions), numbers(network.positions),
                        count_of(network.links), numbers(network.links), numbers(network.burgers)));
  network_ = std::move(network);
  set_core_energies();
}

void NetworkForces::update_network(Network network) {
  if (!is_frozen_ || network.origin != network_.origin || network.edges != network_.edges ||
      network.periodic != network_.periodic) {
    set_network(std::move(network));
    return freeze();
  }
  check(ddf_update_network(context(), count_of(network.positions), numbers(network.positions),
                           count_of(network.links), numbers(network.links),
                           numbers(network.burgers)));
  network_ = std::move(network);
  set_core_energies();
}

void NetworkForces::set_core_energies() const {
  std::vector<double> energies;
  energies.reserve(network_.burgers.size());
  for (const Vector& burgers : network_.burgers) energies.push_back(cores_.energy_of(burgers));
  check(ddf_set_core_energies(context(), energies.data()));
}

std::vector<Vector> NetworkForces::node_forces() const {
  std::vector<Vector> forces(network_.positions.size());
  check(ddf_node_forces(context(), numbers(forces)));
  return forces;
}

void NetworkForces::freeze() {
  check(ddf_freeze(context()));
  is_frozen_ = true;
}

bool NetworkForces::differs(const TrialSegment& segment) const {
  if (segment.row >= count_of(network_.links)) return true;
  const auto row = static_cast<std::size_t>(segment.row);
  const auto position = [&](std::size_t end) -> const Vector& {
    return network_.positions[static_cast<std::size_t>(network_.links[row][end])];
  };
  return segment.p1 != position(0) || segment.p2 != position(1) ||
         segment.burgers != network_.burgers[row];
}

Vector NetworkForces::force_in_trial(int64_t node, const std::vector<TrialSegment>& segments,
                                     int64_t count) const {
  const int64_t frozen_count = count_of(network_.links);
  std::vector<int64_t> replaced;
  for (int64_t row = count; row < frozen_count; ++row) replaced.push_back(row);
  std::vector<Vector> p1;
  std::vector<Vector> p2;
  std::vector<Vector> burgers;
  std::vector<double> energies;
  for (const TrialSegment& segment : segments) {
    if (segment.row < frozen_count) replaced.push_back(segment.row);
    p1.push_back(segment.p1);
    p2.push_back(segment.p2);
    burgers.push_back(segment.burgers);
    energies.push_back(cores_.energy_of(segment.burgers));
  }
  const Link sizes{count_of(replaced), count_of(segments)};
  std::array on_ends{p1, p2};
  check(ddf_trial_batch(context(), 1, sizes.data(), replaced.data(), numbers(p1), numbers(p2),
                        numbers(burgers), energies.data(), numbers(on_ends[0]), numbers(on_ends[1]),
                        nullptr));
  Vector force{};
  for (std::size_t k = 0; k < segments.size(); ++k) {
    for (std::size_t end = 0; end < 2; ++end) {
      if (segments[k].nodes[end] != node) continue;
      for (std::size_t axis = 0; axis < 3; ++axis) force[axis] += on_ends[end][k][axis];
    }
  }
  return force;
}

}  // namespace ddforce::exadis
