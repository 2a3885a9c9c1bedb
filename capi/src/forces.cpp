// The network, and what is computed on it.
#include "capi/src/networks.hpp"

using namespace ddforce;
using namespace ddforce::capi;

ddf_status ddf_set_box(ddf_context* context, const double* origin, const double* edges,
                       const int32_t* periodic) {
  return call(context, [&](Engine& engine) {
    required(periodic, "periodic");
    engine.set_box(Box(Vec3::from(required(origin, "origin")),
                       Basis::from(required(edges, "edges")),
                       {periodic[0] != 0, periodic[1] != 0, periodic[2] != 0}));
  });
}

ddf_status ddf_set_segments(ddf_context* context, int64_t count, const double* p1, const double* p2,
                            const double* burgers) {
  return call_collectively(
      context, [&](Engine& engine) { engine.set_network(segments_of(count, p1, p2, burgers)); });
}

ddf_status ddf_set_network(ddf_context* context, int64_t node_count, const double* positions,
                           int64_t segment_count, const int64_t* links, const double* burgers) {
  return call_collectively(context, [&](Engine& engine) {
    engine.set_network(nodes_and_links(node_count, positions, segment_count, links, burgers));
  });
}

ddf_status ddf_set_core_energies(ddf_context* context, const double* energies) {
  return call(context, [&](Engine& engine) {
    const Index count = engine.network().size();
    engine.set_core_energies(
        rows<const double>(energies, energies != nullptr ? count : 0, "energies"));
  });
}

ddf_status ddf_segment_forces(ddf_context* context, double* f1, double* f2) {
  return call_collectively(context, [&](Engine& engine) {
    const EndArrays ends(engine.network().size(), f1, f2);
    ends.fill(engine, engine.forces());
  });
}

ddf_status ddf_node_forces(ddf_context* context, double* forces) {
  return call_collectively(context, [&](Engine& engine) {
    const NetworkView network = network_of(engine, true);
    const auto nodes = rows<Vec3>(forces, std::ssize(network.first), "forces");
    const auto ends = engine.forces();
    std::ranges::fill(nodes, Vec3{});
    for (Index i = 0; i < network.size(); ++i) add_at_nodes(network.links[i], ends[i], nodes);
  });
}

ddf_status ddf_stress(ddf_context* context, int64_t count, const double* points, double* stress) {
  return ddf_field_at(context, kStressField.name, kStressField.components, count, points, stress);
}

ddf_status ddf_gradient(ddf_context* context, int64_t count, const double* points,
                        double* gradient) {
  return ddf_field_at(context, "gradient", 9, count, points, gradient);
}

ddf_status ddf_energy(ddf_context* context, double* elastic, double* core) {
  return call_collectively(context, [&](Engine& engine) {
    required(elastic, "elastic");
    required(core, "core");
    const Engine::Energy energy = engine.energy();
    *elastic = energy.elastic;
    *core = energy.core;
  });
}

ddf_status ddf_field_at(ddf_context* context, const char* name, int64_t components, int64_t count,
                        const double* points, double* values) {
  return call_collectively(context, [&](Engine& engine) {
    rows<double>(values, count, required(name, "name"));
    std::ranges::copy(engine.field_at(name, components, rows<const Vec3>(points, count, "points")),
                      values);
  });
}

ddf_status ddf_estimate_error(ddf_context* context, int64_t samples, double* error) {
  return call_collectively(context, [&](Engine& engine) {
    required(error, "error");
    if (samples < 1) throw Error(DDF_INVALID_ARGUMENT, "samples must be at least 1, got ", samples);
    *error = engine.estimate_error(samples);
  });
}
