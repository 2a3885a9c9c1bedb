// Contexts beside each other, and beside the host's own OpenMP and FFTW.
#include <fftw3.h>

#include <atomic>
#include <thread>

#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

/// One job for each method, each with its own material and no cache, so that all plan and build.
class Jobs {
 public:
  Index size() const { return std::ssize(methods_); }

  void run(Index job) {
    outcomes_[job] = attempt([&] { results_[job] = evaluate(job); });
  }

  void check() const {
    for (Index job = 0; job < size(); ++job) {
      INFO(methods_[job].at("method"), ": ", outcomes_[job].message);
      REQUIRE(outcomes_[job].status == DDF_OK);
      CHECK(relative_error(results_[job], evaluate(job)) <= 1e-5);
    }
  }

 private:
  std::vector<Vec3> evaluate(Index job) const {
    const Settings own{{"nu", text(0.05 * job)}, {"threads", "2"}, {"cache_dir", "none"}};
    return forces_on(network_, 1e-2, with(methods_[job], own));
  }

  Network network_ = sample_network(30, kPeriodic);
  std::vector<Settings> methods_ = every_method();
  std::vector<Outcome> outcomes_{methods_.size()};
  std::vector<std::vector<Vec3>> results_{methods_.size()};
};

void run_side_by_side(Jobs& jobs) {
  std::vector<std::jthread> threads;
  threads.reserve(jobs.size());
  for (Index job = 0; job < jobs.size(); ++job) threads.emplace_back(&Jobs::run, &jobs, job);
}

TEST_CASE("contexts run side by side in host threads") {
  Jobs jobs;
  run_side_by_side(jobs);
  jobs.check();
}

TEST_CASE("contexts run inside the host's OpenMP region") {
  Jobs jobs;
#pragma omp parallel for num_threads(3)
  for (Index job = 0; job < jobs.size(); ++job) jobs.run(job);
  jobs.check();
}

/// Whether FFTW, in both precisions, turns a unit pulse into ones.
bool host_transforms(int length) {
  std::vector<double> doubles(2 * length);
  std::vector<float> floats(2 * length);
  auto* wide = reinterpret_cast<fftw_complex*>(doubles.data());
  auto* narrow = reinterpret_cast<fftwf_complex*>(floats.data());
  fftw_plan wide_plan = fftw_plan_dft_1d(length, wide, wide, FFTW_FORWARD, FFTW_ESTIMATE);
  fftwf_plan narrow_plan = fftwf_plan_dft_1d(length, narrow, narrow, FFTW_FORWARD, FFTW_ESTIMATE);
  doubles[0] = floats[0] = 1;
  fftw_execute(wide_plan);
  fftwf_execute(narrow_plan);
  fftw_destroy_plan(wide_plan);
  fftwf_destroy_plan(narrow_plan);
  return std::abs(wide[length - 1][0] - 1) + std::abs(narrow[length - 1][0] - 1) < 1e-5;
}

TEST_CASE("contexts run while the host plans its own transforms") {
  Jobs jobs;
  std::atomic<int> wrong = 0;
  {
    const std::jthread host([&wrong](const std::stop_token& stop) {
      for (int round = 0; !stop.stop_requested(); ++round) {
        wrong += host_transforms(3 + round % 60) ? 0 : 1;
      }
    });
    run_side_by_side(jobs);
  }
  CHECK(wrong == 0);
  jobs.check();
}

#ifdef DDFORCE_FFTW_IS_PRIVATE
TEST_CASE("a host's FFTW keeps its own state, and may be cleaned up between evaluations") {
  const auto host_wisdom = [] {
    const std::unique_ptr<char, decltype(&free)> wisdom(fftwf_export_wisdom_to_string(), free);
    return std::string(wisdom.get());
  };
  fftwf_forget_wisdom();
  const std::string before = host_wisdom();
  Evaluator context(material(1e-2, {{"method", "ewald"}}), sample_network(30, kPeriodic));
  const std::vector<Vec3> forces = context.forces();
  CHECK((host_wisdom() == before));
  fftw_cleanup();
  fftwf_cleanup();
  CHECK(context.forces() == forces);
}
#endif

}  // namespace
}  // namespace ddforce::tests
