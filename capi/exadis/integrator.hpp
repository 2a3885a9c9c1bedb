// Subcycling on ddforce's groups of pairs, as a time integrator of ExaDiS.
#pragma once

#include <fstream>

#include "force.hpp"
#include "subcycling.hpp"

namespace ddforce::exadis {

/// The nodes of a system, under its mobility law.
class SystemMotion final : public Motion {
 public:
  SystemMotion(ExaDiS::System* system, ExaDiS::Mobility* mobility)
      : system_(system), mobility_(mobility) {}

  void place(const std::vector<int64_t>& nodes, const std::vector<Vector>& positions) override {
    ExaDiS::DeviceDisNet* net = system_->get_device_network();
    for_each(nodes, [&](std::size_t /*k*/, int i) {
      net->get_nodes()[i].pos = net->cell.pbc_fold(to_host(positions[i]));
    });
  }

  void find_velocities(const std::vector<int64_t>& nodes, const std::vector<Vector>& forces,
                       std::vector<Vector>& velocities) override {
    namespace laws = ExaDiS::MobilityType;
    ExaDiS::DeviceDisNet* net = system_->get_device_network();
    for_each(nodes, [&](std::size_t /*k*/, int i) { net->get_nodes()[i].f = to_host(forces[i]); });
    // A law of unknown type can only be asked for all nodes at once.
    if (!apply_any<laws::FCC_0, laws::FCC_0B, laws::FCC_0_FRIC, laws::BCC_0B, laws::BCC_NL,
                   laws::GLIDE>(nodes))
      mobility_->compute(system_);
    net = system_->get_device_network();
    for_each(nodes,
             [&](std::size_t k, int i) { velocities[k] = from_host(net->get_nodes()[i].v); });
  }

 private:
  template <class Body>
  static void for_each(const std::vector<int64_t>& nodes, const Body& body) {
    Kokkos::parallel_for(nodes.size(), [&](std::size_t k) { body(k, static_cast<int>(nodes[k])); });
    Kokkos::fence();
  }

  template <class... Laws>
  bool apply_any(const std::vector<int64_t>& nodes) {
    return (apply(dynamic_cast<Laws*>(mobility_), nodes) || ...);
  }

  template <class Law>
  bool apply(Law* law, const std::vector<int64_t>& nodes) {
    if (law == nullptr) return false;
    ExaDiS::DeviceDisNet* net = system_->get_device_network();
    system_->timer[ExaDiS::System::TIMER_MOBILITY].start();
    for_each(nodes, [&](std::size_t /*k*/, int i) {
      ExaDiS::DisNode& node = net->get_nodes()[i];
      node.v = law->mob->node_velocity(system_, net, i, node.f);
    });
    system_->timer[ExaDiS::System::TIMER_MOBILITY].stop();
    return true;
  }

  ExaDiS::System* system_;
  ExaDiS::Mobility* mobility_;
};

class Integrator : public ExaDiS::Integrator {
 public:
  struct Params {
    /// Its steps and its largest error are taken from ExaDiS's parameters.
    SubcyclingSettings subcycling;
    /// A file that gets a line for each step: all subcycles, those of each level, and its pairs.
    std::string statistics;
  };

  Integrator(const ExaDiS::Params& host, Force* force, ExaDiS::Mobility* mobility,
             const Params& params)
      : force_(force),
        mobility_(mobility),
        subcycling_(force->library(), settings_for(host, *mobility, params.subcycling)),
        statistics_(params.statistics) {
    nextdt = host.nextdt;
  }

  /// ExaDiS's own name, so that either reads the other's restart files.
  const char* name() override { return "IntegratorSubcycling"; }

  void integrate(ExaDiS::System* system) override {
    system->timer[ExaDiS::System::TIMER_INTEGRATION].start();
    force_->load(system);
    const std::vector<Vector>& starts = force_->library().network().positions;
    Kokkos::resize(system->xold, starts.size());
    for (std::size_t i = 0; i < starts.size(); ++i) system->xold(i) = to_host(starts[i]);
    SystemMotion motion(system, mobility_);
    system->realdt = subcycling_.advance(motion);
    nextdt = subcycling_.levels().back().next_step;
    if (!statistics_.empty()) write_statistics();
    system->timer[ExaDiS::System::TIMER_INTEGRATION].stop();
  }

  void write_restart(FILE* file) override {
    int number = 0;
    for (const Subcycling::Level& level : subcycling_.levels())
      std::fprintf(file, "nextdtsub%d %.17g\n", number++, level.next_step);
  }

  void read_restart(FILE* file) override {
    std::size_t number = 0;
    double step = 0;
    while (std::fscanf(file, "nextdtsub%zu %lf\n", &number, &step) == 2) {
      if (number < subcycling_.levels().size() && step > 0)
        subcycling_.levels()[number].next_step = step;
    }
  }

 private:
  static SubcyclingSettings settings_for(const ExaDiS::Params& host,
                                         const ExaDiS::Mobility& mobility,
                                         SubcyclingSettings settings) {
    if (settings.radii.empty())
      settings.radii = {0, host.maxseg / 20, 0.3 * host.maxseg, 0.8 * host.maxseg};
    settings.first_step = host.nextdt;
    settings.longest_step = host.maxdt;
    settings.largest_error = host.rtol;
    settings.holds_all_levels = settings.holds_all_levels || mobility.non_linear;
    return settings;
  }

  void write_statistics() {
    const std::vector<Subcycling::Level>& levels = subcycling_.levels();
    std::ofstream file(statistics_, std::ios::app);
    int subcycles = 0;
    for (auto level = levels.begin(); level + 1 != levels.end(); ++level) subcycles += level->steps;
    file << subcycles;
    for (const Subcycling::Level& level : levels) file << ' ' << level.steps;
    for (const Subcycling::Level& level : levels) file << ' ' << level.pairs.size();
    if (!(file << std::endl)) throw std::runtime_error("ddforce: cannot write " + statistics_);
  }

  Force* force_;
  ExaDiS::Mobility* mobility_;
  Subcycling subcycling_;
  std::string statistics_;
};

}  // namespace ddforce::exadis
