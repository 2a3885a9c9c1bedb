// A box that deforms slowly keeps its tables, fills no disk, and still meets the tolerance.
#include "tests/support/refusals.hpp"
#include "tests/support/scratch_folder.hpp"

namespace ddforce::tests {
namespace {

const Basis kDilation = Basis::identity();
const Basis kStretchAndShear{{Vec3{1, 0, 0}, Vec3{0.5, -0.3, 0}, Vec3{0, 0, -0.3}}};

/// Every point x goes to x + strain * mode.combine(x).
Network deformed(Network network, const Basis& mode, double strain) {
  for (Vec3& position : network.positions) position += strain * mode.combine(position);
  for (Vec3& edge : network.box->edges.edges) edge += strain * mode.combine(edge);
  return network;
}

/// So small that the core shows in the tables of every level, and in that of the images.
Network in_small_box(Periodicity periodic) {
  return sample_network(40, brick({100, 100, 100}), periodic);
}

Settings tree_of(const char* method, double tolerance, const std::string& cache) {
  return material(tolerance, {{"method", method}, {"depth", "2"}, {"cache_dir", cache}});
}

Settings in_crystal(Settings settings) {
  settings.erase("mu");
  settings.erase("nu");
  return with(settings, {{"stiffness", "168,121,75"}});
}

/// A context that counts the tables that it builds.
struct DeformingRun {
  explicit DeformingRun(const Settings& settings) : context(settings) {
    const auto count = +[](void* user, std::int32_t /*level*/, const char* message) {
      *static_cast<Index*>(user) += static_cast<Index>(contains(message, "building the table"));
    };
    context.call(ddf_set_log_callback, count, &builds);
  }

  std::vector<Vec3> forces_on(const Network& network) {
    context.load(network);
    return context.forces();
  }

  Index builds = 0;
  Evaluator context;
};

TEST_CASE("steps of a millionth build no tables") {
  for (const Settings& settings :
       {tree_of("lagrange", 1e-3, "none"), tree_of("chebyshev", 1e-2, "none"),
        tree_of("spherical", 1e-3, "none"), in_crystal(tree_of("lagrange", 1e-2, "none"))}) {
    INFO(settings.at("method"), " at ", settings.at("tol"));
    const Network start = in_small_box(kPeriodic);
    DeformingRun run(settings);
    run.forces_on(start);
    CHECK(run.builds > 0);
    run.builds = 0;
    for (const Basis& mode : {kDilation, kStretchAndShear}) {
      for (const double strain : {1e-6, 2e-6, -1e-5}) run.forces_on(deformed(start, mode, strain));
    }
    CHECK(run.builds == 0);
  }
}

TEST_CASE("a run that starts from a slightly different box finds the stored tables") {
  const ScratchFolder folder;
  const Network start = sample_network(40, brick({100, 113, 91}), kPeriodic);
  DeformingRun(tree_of("lagrange", 1e-2, folder.path())).forces_on(start);
  for (const Basis& mode : {kDilation, kStretchAndShear}) {
    DeformingRun later(tree_of("lagrange", 1e-2, folder.path()));
    later.forces_on(deformed(start, mode, 1e-6));
    CHECK(later.builds == 0);
  }
}

TEST_CASE("tables are replaced before they spoil the forces, and the new ones are not stored") {
  constexpr double kTolerance = 1e-3;
  for (const Basis& mode : {kDilation, kStretchAndShear}) {
    const ScratchFolder folder;
    const Network start = in_small_box({true, true, false});
    DeformingRun run(tree_of("lagrange", kTolerance, folder.path()));
    run.forces_on(start);
    const std::size_t files = folder.files().size();
    run.builds = 0;
    for (const double strain : {2e-5, 5e-5, 1e-4, 1e-3, 1e-2, 3e-2}) {
      INFO("at a strain of ", strain);
      const Network network = deformed(start, mode, strain);
      const std::vector<Vec3> exact =
          forces_on(network, 1e-5, with(kDirect, {{"cache_dir", "none"}}));
      CHECK(relative_error(run.forces_on(network), exact) <= kTolerance);
    }
    CHECK(run.builds > 0);
    CHECK(folder.files().size() == files);
  }
}

}  // namespace
}  // namespace ddforce::tests
