// The ExaDiS adapter on a stand-in for its host, against plain evaluations and Euler's method.
#include "capi/exadis/integrator.hpp"
#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

constexpr double kCoreEnergy = 3;
const exadis::Force::Params kForce{{{"tol", "1e-4"}}, kCoreEnergy, 1};

Vec3 ours(ExaDiS::Vec3 v) { return {v.x, v.y, v.z}; }
ExaDiS::Vec3 theirs(Vec3 v) { return {v.x, v.y, v.z}; }

/// Three wavy loops, of which two lie close together, in a sheared slab.
Network three_loops() {
  Network network =
      in_box({{Vec3{500, 0, 0}, Vec3{90, 450, 0}, Vec3{0, 0, 400}}}, {true, true, false});
  Dice dice(4);
  for (const Vec3 centre : {Vec3{10, 100, 50}, Vec3{18, 104, 58}, Vec3{260, 300, 90}}) {
    std::vector<Vec3> corners = circular_loop(70, 12, {}).positions;
    for (Vec3& corner : corners) corner += centre + 2 * dice.in_cube();
    add_polyline(network, corners, {0.6, 0, 0.8});
  }
  return network;
}

ExaDiS::System system_of(const Network& network) {
  ExaDiS::System system;
  system.params = {kMu, kNu, 1, 240, 1, 0.01, 0.01, 0.02};
  system.extstress = {{0, 0.03, 0.2, 0.03, 0, -0.1, 0.2, -0.1, 0.4}};
  system.net.cell = {ExaDiS::PBC_BOUND,
                     ExaDiS::PBC_BOUND,
                     ExaDiS::FREE_BOUND,
                     {{500, 90, 0, 0, 450, 0, 0, 0, 400}},
                     {}};
  for (const Vec3 position : network.positions)
    system.net.nodes.push_back({theirs(position), {}, {}});
  for (Index i = 0; i < network.segment_count(); ++i) {
    system.net.segs.push_back({static_cast<int>(network.links[i][0]),
                               static_cast<int>(network.links[i][1]), theirs(network.burgers[i])});
  }
  return system;
}

Settings plain(const Settings& changes = {}) {
  return material(
      1e-4, with({{"core_energy", text(kCoreEnergy)}, {"applied_stress", "0,0,0.4,-0.1,0.2,0.03"}},
                 changes));
}

std::vector<Vec3> forces_of(exadis::Force& force, ExaDiS::System& system) {
  force.pre_compute(&system);
  force.compute(&system, true);
  std::vector<Vec3> forces;
  forces.reserve(system.net.nodes.size());
  for (const ExaDiS::DisNode& node : system.net.nodes) forces.push_back(ours(node.f));
  return forces;
}

/// With node 3's second arm on a new node, which is moved aside.
Network split_of(Network network) {
  const Index added = network.node_count();
  network.add_node({}, network.positions[3] + Vec3{1, 1, -1});
  network.links[3][0] = added;
  network.add_segment({3, added}, network.burgers[3]);
  return network;
}

TEST_CASE("the force module takes the cell, the stress and the core model from its host") {
  Network network = three_loops();
  for (Vec3& burgers : network.burgers) burgers = {1, 0, 1};
  ExaDiS::System system = system_of(network);
  exadis::Force junctions(&system, {kForce.options, 2 * kCoreEnergy, 0.5});
  CHECK(relative_error(forces_of(junctions, system), Evaluator(plain(), network).forces()) < 1e-9);
  exadis::Force usual(&system, {kForce.options});
  const Settings energy{{"core_energy", text(kMu / (4 * kPi) * std::log(10.0))}};
  CHECK(relative_error(forces_of(usual, system), Evaluator(plain(energy), network).forces()) <
        1e-9);
  CHECK_THROWS_WITH(exadis::Force(&system, {{{"tol", "2"}}}), doctest::Contains("ddforce: tol"));
}

TEST_CASE("the faces along the host's free axis can be free surfaces") {
  const Network network = three_loops();
  ExaDiS::System system = system_of(network);
  const Settings film{{"surfaces", "z"}, {"tol", "1e-2"}};
  exadis::Force force(&system, {film, kCoreEnergy, 1});
  const std::vector<Vec3> found = forces_of(force, system);
  CHECK(relative_error(found, Evaluator(plain(film), network).forces()) < 1e-9);
  CHECK(relative_error(found, Evaluator(plain(), network).forces()) > 0.02);
}

TEST_CASE("a crystal turns with its host's") {
  const Network network = three_loops();
  ExaDiS::System system = system_of(network);
  system.crystal.R = {{0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1}};
  const Settings crystal{{"kernel", "anisotropic"}, {"stiffness", "168,121,75"}, {"tol", "1e-2"}};
  exadis::Force force(&system, {crystal, kCoreEnergy, 1});
  Evaluator turned(with(plain(crystal), {{"orientation", "0.6,-0.8,0,0.8,0.6,0,0,0,1"}}), network);
  CHECK(relative_error(forces_of(force, system), turned.forces()) < 1e-9);
}

TEST_CASE("a serial module gets the force on a node of whatever the network has become") {
  const Network network = three_loops();
  ExaDiS::System system = system_of(network);
  exadis::Force force(&system, kForce);
  force.pre_compute(&system);
  for (const Network& changed : {network, split_of(network), cut_segments(network, 0.4), network}) {
    system.net = system_of(changed).net;
    const std::vector<Vec3> exact = Evaluator(plain(), changed).forces();
    std::vector<Vec3> found(exact.size());
    for (int node = 0; node < system.Nnodes_local(); ++node)
      found[node] = ours(force.node_force(&system, node));
    CHECK(relative_error(found, exact) < 3e-3);
  }
}

/// What a parallel module shows of a trial.
struct TrialNet : ExaDiS::SerialDisNet {
  explicit TrialNet(const Network& network)
      : SerialDisNet(system_of(network).net), Nsegs_local(number_of_segs()), conn(nodes.size()) {
    for (int i = 0; i < Nsegs_local; ++i) {
      for (const int node : {segs[i].n1, segs[i].n2}) conn[node].seg[conn[node].num++] = i;
    }
  }
  ExaDiS::Conn* get_conn() { return conn.data(); }

  int Nsegs_local;  // NOLINT(readability-identifier-naming): the host's name
  std::vector<ExaDiS::Conn> conn;
  int nconn = 2;
  std::array<int, 2> nid{3, 36};
};

struct Splitter : ExaDiS::Topology {
  Splitter(exadis::Force& given, const Network& trial) : force(given), net(trial) {}
  void handle(ExaDiS::System* system) override {
    for (const int node : net.nid) found.push_back(ours(force.node_force(system, &net, node, {})));
  }

  exadis::Force& force;
  TrialNet net;
  std::vector<Vec3> found;
};

TEST_CASE("a parallel module's trials see both nodes, and a failure comes out after it") {
  ExaDiS::System system = system_of(three_loops());
  exadis::Force force(&system, kForce);
  const Network split = split_of(three_loops());
  auto* splitter = new Splitter(force, split);
  exadis::WithTrials<ExaDiS::Topology> topology(&force, splitter);
  CHECK_THROWS_WITH(splitter->handle(&system), doctest::Contains("WithTrials"));
  topology.handle(&system);
  const std::vector<Vec3> exact = Evaluator(plain(), split).forces();
  CHECK(relative_error(splitter->found, {exact[3], exact[36]}) < 1e-3);
  splitter->net.nodes[36].pos.z += 150;
  CHECK_THROWS_WITH(topology.handle(&system), doctest::Contains("max_move"));
}

std::vector<Vec3> moves_by_euler(Network network, const ExaDiS::Drag& drag, double time) {
  constexpr int kSteps = 100;
  Evaluator context(plain({{"tol", "1e-3"}}));
  std::vector<Vec3> moves(network.positions.size());
  for (int step = 0; step < kSteps; ++step) {
    context.load(network);
    const std::vector<Vec3> forces = context.forces();
    for (Index i = 0; i < network.node_count(); ++i) {
      const Vec3 move =
          time / kSteps * ours(drag.node_velocity(nullptr, nullptr, 0, theirs(forces[i])));
      moves[i] += move;
      network.positions[i] += move;
    }
  }
  return moves;
}

TEST_CASE("subcycling follows the exact motion, under linear and other mobilities") {
  const Network network = three_loops();
  ExaDiS::MobilityType::FCC_0 known;
  ExaDiS::Drag capped;
  capped.cap = 30;
  capped.non_linear = true;
  for (const auto& [drag, holds_last] :
       {std::pair<ExaDiS::Drag*, bool>{&known, true}, {&known, false}, {&capped, true}}) {
    ExaDiS::System system = system_of(network);
    exadis::Force force(&system, kForce);
    exadis::Integrator::Params params;
    params.subcycling.radii = {0, 15, 50};
    params.subcycling.holds_last_level = holds_last;
    system.params.nextdt = system.params.maxdt = 0.002;
    exadis::Integrator integrator(system.params, &force, drag, params);
    double time = 0;
    std::vector<Vec3> moves(network.positions.size());
    for (int step = 0; step < 12; ++step, time += system.realdt) {
      integrator.integrate(&system);
      for (Index i = 0; i < network.node_count(); ++i) {
        const Vec3 move = ours(system.net.nodes[i].pos) - ours(system.xold(i));
        moves[i] += move - Vec3{500 * std::round(move.x / 500), 0, 0};
      }
    }
    const std::vector<Vec3> exact = moves_by_euler(network, *drag, time);
    CHECK(norm(exact[0]) > 0.3);
    CHECK(relative_error(moves, exact) < 0.03);
  }
}

TEST_CASE("a step that is too long is halved, and the steps come back from a restart file") {
  ExaDiS::System system = system_of(three_loops());
  system.params.nextdt = system.params.maxdt = 0.5;
  exadis::Force force(&system, kForce);
  ExaDiS::MobilityType::FCC_0 drag;
  exadis::Integrator::Params params;
  params.subcycling.radii = {0, 3};
  exadis::Integrator first(system.params, &force, &drag, params);
  first.integrate(&system);
  CHECK(system.realdt < 0.5);

  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::tmpfile(), &std::fclose);
  first.write_restart(file.get());
  std::rewind(file.get());
  exadis::Integrator second(system.params, &force, &drag, params);
  second.read_restart(file.get());
  ExaDiS::System copy = system;
  first.integrate(&system);
  second.integrate(&copy);
  CHECK(copy.realdt == system.realdt);
  CHECK(norm(ours(copy.net.nodes[5].pos) - ours(system.net.nodes[5].pos)) < 1e-3);

  params.subcycling.radii = {5, 3};
  CHECK_THROWS_AS(exadis::Integrator(system.params, &force, &drag, params), std::invalid_argument);
}

}  // namespace
}  // namespace ddforce::tests
