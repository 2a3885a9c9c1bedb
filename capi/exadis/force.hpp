// ddforce as a force module of ExaDiS: elastic, core and applied forces.
#pragma once

#include <exadis.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <sstream>

#include "network_forces.hpp"

static_assert(std::is_same_v<Kokkos::DefaultExecutionSpace, Kokkos::DefaultHostExecutionSpace>,
              "ddforce runs on CPUs, and a GPU kernel of ExaDiS cannot call it: build ExaDiS with "
              "the Serial or the OpenMP back end of Kokkos");

namespace ddforce::exadis {

inline Vector from_host(const ExaDiS::Vec3& v) { return {v.x, v.y, v.z}; }
inline ExaDiS::Vec3 to_host(const Vector& v) { return {v[0], v[1], v[2]}; }

class Force : public ExaDiS::Force {
 public:
  struct Params {
    /// Of the library. They win over what is taken from ExaDiS's parameters.
    Options options;
    double core_energy = -1;  ///< a negative one asks for ExaDiS's default
    double junction_factor = 1;
  };

  Force(const ExaDiS::Params& host, const Params& params)
      : forces_(options_for(host, params.options), cores_for(host, params)) {}
  Force(ExaDiS::System* system, const Params& params) : Force(system->params, params) {}

  const char* name() override { return "ddforce"; }
  NetworkForces& library() { return forces_; }

  /// Hands the system's network, applied stress and crystal orientation to the library.
  void load(ExaDiS::System* system) {
    load_conditions(system);
    forces_.set_network(
        copy_of(*system->get_device_network(), system->Nnodes_local(), system->Nsegs_local()));
  }

  /// Nothing is computed ahead: the far field is frozen when a single node first needs it.
  void pre_compute(ExaDiS::System* system) override { load(system); }

  void compute(ExaDiS::System* system, bool zero = true) override {
    system->timer[ExaDiS::System::TIMER_FORCE].start();
    load(system);
    const std::vector<Vector> forces = forces_.node_forces();
    auto nodes = system->get_device_network()->get_nodes();
    for (std::size_t i = 0; i < forces.size(); ++i)
      nodes[i].f = zero ? to_host(forces[i]) : nodes[i].f + to_host(forces[i]);
    system->timer[ExaDiS::System::TIMER_FORCE].stop();
  }

  /// For the serial modules, which change the network itself between calls and do not say where.
  ExaDiS::Vec3 node_force(ExaDiS::System* system, const int& node) override {
    constexpr std::size_t kMostTrialSegments = 40;
    load_conditions(system);
    ExaDiS::SerialDisNet& net = *system->get_serial_network();
    const int count = net.number_of_segs();
    std::vector<TrialSegment> segments;
    const auto collect = [&] {
      segments.clear();
      for (int row = 0; row < count; ++row) take_if_needed(net, row, node, segments);
    };
    if (forces_.is_frozen()) collect();
    if (!forces_.is_frozen() || segments.size() > kMostTrialSegments ||
        forces_.network().links.size() > count + kMostTrialSegments) {
      forces_.update_network(copy_of(net, net.number_of_nodes(), count));
      collect();
    }
    return to_host(forces_.force_in_trial(node, segments, count));
  }

  /// Runs a parallel module, whose trials then find the network frozen.
  template <class Module>
  void run_trials(ExaDiS::System* system, Module& module) {
    load(system);
    forces_.freeze();
    failure_ = nullptr;
    is_in_trials_ = true;
    module.handle(system);
    is_in_trials_ = false;
    if (failure_) std::rethrow_exception(failure_);
  }

  /// For the parallel modules. Their `net` overrides two nodes of the system's, and their arms.
  template <class Net>
  ExaDiS::Vec3 node_force(ExaDiS::System* /*system*/, Net* net, const int& node,
                          const ExaDiS::team_handle& /*team*/) {
    if (!is_in_trials_)
      Kokkos::abort("ddforce: a parallel module must be wrapped in ddforce::exadis::WithTrials");
    try {
      std::vector<TrialSegment> segments;
      const auto take_arms = [&](int centre) {
        const ExaDiS::Conn& arms = net->get_conn()[centre];
        for (int k = 0; k < arms.num; ++k) {
          const auto is_it = [&](const TrialSegment& taken) { return taken.row == arms.seg[k]; };
          if (std::none_of(segments.begin(), segments.end(), is_it))
            take_if_needed(*net, arms.seg[k], node, segments);
        }
      };
      take_arms(node);
      for (int k = 0; k < std::min(net->nconn, 2); ++k) take_arms(net->nid[k]);
      return to_host(forces_.force_in_trial(node, segments, net->Nsegs_local));
    } catch (...) {
      // An exception must not leave a parallel region.
      const std::lock_guard<std::mutex> lock(failure_mutex_);
      failure_ = std::current_exception();
      return to_host({});
    }
  }

 private:
  static Options options_for(const ExaDiS::Params& host, Options options) {
    const auto suggest = [&options](const char* name, double value) {
      std::ostringstream text;
      text.imbue(std::locale::classic());
      text.precision(17);
      text << value;
      options.emplace(name, text.str());
    };
    if (options.count("stiffness") == 0) {
      suggest("mu", host.MU);
      suggest("nu", host.NU);
    }
    suggest("core_radius", host.a);
    suggest("tol", 1e-3);
    suggest("threads", Kokkos::DefaultExecutionSpace().concurrency());
    // A split moves a node by about two capture radii, and cross-slip by a small part of a segment.
    const double reach = std::max(host.maxseg / 4, 4 * host.rann);
    suggest("near_radius", reach);
    suggest("max_move", reach);
    return options;
  }

  static CoreModel cores_for(const ExaDiS::Params& host, const Params& params) {
    const double usual = host.MU / (4 * M_PI) * std::log(10 * host.a);
    return {params.core_energy < 0 ? usual : params.core_energy, params.junction_factor};
  }

  void load_conditions(ExaDiS::System* system) {
    const ExaDiS::Mat33& s = system->extstress;
    const ExaDiS::Mat33& r = system->crystal.R;
    forces_.set_applied_stress({s.xx(), s.yy(), s.zz(), s.yz(), s.xz(), s.xy()});
    forces_.follow_orientation(
        {r.xx(), r.xy(), r.xz(), r.yx(), r.yy(), r.yz(), r.zx(), r.zy(), r.zz()});
  }

  template <class Net>
  static Network copy_of(Net& net, int node_count, int segment_count) {
    const ExaDiS::Cell& cell = net.cell;
    Network copy;
    copy.origin = from_host(cell.origin);
    copy.edges = {from_host(cell.H.colx()), from_host(cell.H.coly()), from_host(cell.H.colz())};
    copy.periodic = {cell.xpbc == ExaDiS::PBC_BOUND, cell.ypbc == ExaDiS::PBC_BOUND,
                     cell.zpbc == ExaDiS::PBC_BOUND};
    for (int i = 0; i < node_count; ++i)
      copy.positions.push_back(from_host(net.get_nodes()[i].pos));
    for (int i = 0; i < segment_count; ++i) {
      const ExaDiS::DisSeg& segment = net.get_segs()[i];
      copy.links.push_back({segment.n1, segment.n2});
      copy.burgers.push_back(from_host(segment.burg));
    }
    return copy;
  }

  template <class Net>
  void take_if_needed(Net& net, int row, int node, std::vector<TrialSegment>& segments) const {
    const ExaDiS::DisSeg& given = net.get_segs()[row];
    const TrialSegment segment{row,
                               {given.n1, given.n2},
                               from_host(net.get_nodes()[given.n1].pos),
                               from_host(net.get_nodes()[given.n2].pos),
                               from_host(given.burg)};
    if (given.n1 == node || given.n2 == node || forces_.differs(segment))
      segments.push_back(segment);
  }

  NetworkForces forces_;
  bool is_in_trials_ = false;
  std::mutex failure_mutex_;
  std::exception_ptr failure_;
};

/// A parallel topology or cross-slip module on our force. `Base` is ExaDiS's Topology or CrossSlip.
template <class Base>
class WithTrials : public Base {
 public:
  /// It owns the module.
  WithTrials(Force* force, Base* module) : force_(force), module_(module) {}

  void handle(ExaDiS::System* system) override { force_->run_trials(system, *module_); }
  const char* name() override { return module_->name(); }

 private:
  Force* force_;
  std::unique_ptr<Base> module_;
};

}  // namespace ddforce::exadis
