// The adapter's classes for OpenDiS's Python scripts; ddforce/exadis.py wraps them.
//
// This module is compiled into the same file as pyexadis. Kokkos is linked statically, so a file of
// its own would have a second Kokkos that nobody had started.
#include "exadis_pybind.h"
#include "integrator.hpp"

namespace {

namespace ours = ddforce::exadis;

/// None of the models that pyexadis knows, so that its own parallel modules refuse it.
constexpr int kOurModel = -1;

ours::Force* our_force(const ForceBind& bound) {
  auto* force = dynamic_cast<ours::Force*>(bound.force);
  if (force == nullptr) throw py::type_error("expected the force of ddforce.exadis.CalForce");
  return force;
}

/// ExaDiS's modules take their parameters from a system, and do not keep it.
auto empty_system(Params& params) {
  params.check_params();
  return std::unique_ptr<System, void (*)(System*)>(
      make_system(new SerialDisNet(), Crystal(params.crystal), params), exadis_delete<System>);
}

ForceBind make_force(Params params, const ours::Options& options, double core_energy,
                     double junction_factor) {
  params.check_params();
  return {new ours::Force(params, {options, core_energy, junction_factor}), kOurModel, params};
}

IntegratorBind make_integrator(Params params, const ForceBind& force, const MobilityBind& mobility,
                               const std::vector<double>& radii, double small_error,
                               double relative_error, bool holds_last_level, bool holds_all_levels,
                               const std::string& statistics) {
  params.check_params();
  ours::Integrator::Params given{{}, statistics};
  given.subcycling.radii = radii;
  given.subcycling.small_error = small_error;
  given.subcycling.relative_error = relative_error;
  given.subcycling.holds_last_level = holds_last_level;
  given.subcycling.holds_all_levels = holds_all_levels;
  return {new ours::Integrator(params, our_force(force), mobility.mobility, given), params};
}

TopologyBind make_topology(Params params, const ForceBind& force, const MobilityBind& mobility,
                           TParams given) {
  ours::Force* own = our_force(force);
  Topology* parallel = make_topology_parallel<ours::Force>(empty_system(params).get(), own,
                                                           mobility.mobility, given);
  return {new ours::WithTrials<Topology>(own, parallel), params, 0};
}

CrossSlipBind make_cross_slip(Params params, const ForceBind& force) {
  ours::Force* own = our_force(force);
  CrossSlip* parallel = new CrossSlipParallel<ours::Force>(empty_system(params).get(), own);
  return {new ours::WithTrials<CrossSlip>(own, parallel), params, 0};
}

}  // namespace

PYBIND11_MODULE(ddforce_in_exadis, module) {
  module.def("library_version", &ddf_version);
  module.def("make_force", &make_force);
  module.def("make_integrator", &make_integrator);
  module.def("make_topology", &make_topology);
  module.def("make_cross_slip", &make_cross_slip);
}
