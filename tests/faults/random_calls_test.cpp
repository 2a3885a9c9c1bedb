// Seeded random sequences of calls, good and bad. None may crash or fail without a reason, and
// afterwards the context must give what a new one gives.
#include <functional>

#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

class RandomHost {
 public:
  explicit RandomHost(std::uint32_t seed) : dice_(seed) {}

  /// Whether the call succeeded.
  bool call_something() {
    const Index choice = dice_.below(std::ssize(calls_));
    const Outcome outcome = attempt(calls_[choice]);
    INFO("call ", choice, ": ", outcome.message);
    CHECK(outcome.status <= DDF_MOVED_TOO_FAR);
    CHECK(outcome.message.empty() == (outcome.status == DDF_OK));
    CHECK(std::ranges::all_of(out_, is_finite));
    return outcome.status == DDF_OK;
  }

  void check_against_a_new_context() {
    const Network network = sample_network(20, kOpen);
    for (const auto& option : kOptions) context_.call(ddf_unset, option.first.c_str());
    context_.set_all(material(1e-4));
    context_.load(network);
    CHECK(relative_error(context_.forces(), forces_on(network, 1e-6)) <= 1e-4);
  }

 private:
  static constexpr Index kMostRows = 6;
  static inline const std::map<std::string, std::vector<const char*>> kOptions{
      {"method", {"auto", "direct", "taylor", "spherical", "lagrange", "ewald", "nothing"}},
      {"tol", {"0.5", "0.1", "0.01", "-1"}},
      {"order", {"0", "0", "1", "3"}},
      {"depth", {"-1", "-1", "0", "2"}},
      {"nu", {"0.3", "0", "-0.9", "0.49", "0.5"}},
      {"core_radius", {"1", "1e-3", "5"}},
      {"core_energy", {"0", "2"}},
      {"near_radius", {"0", "10", "1e-9", "1e9"}},
      {"max_move", {"0", "1", "30"}},
      {"threads", {"1", "2"}},
      {"simd", {"auto", "baseline"}}};

  Index count() { return dice_.below(kMostRows + 1); }

  /// Many rows repeat or lie on a coarse grid, and now and then one is not finite.
  const double* rows(std::vector<Vec3>& store, double size) {
    store.resize(4 * kMostRows);
    for (Vec3& row : store) {
      row = size * dice_.in_cube();
      if (dice_.below(3) == 0) row = size * Vec3{1.0 * dice_.below(2), 0, 0.5 * dice_.below(3)};
    }
    if (dice_.below(20) == 0) store[0].z = std::numeric_limits<double>::quiet_NaN();
    return reals(store);
  }

  const Index* indices(Index limit) {
    for (Index& index : indices_) index = dice_.below(40) == 0 ? limit : dice_.below(limit);
    return indices_.data();
  }

  void set_option() {
    const auto& [name, values] = *std::next(kOptions.begin(), dice_.below(std::ssize(kOptions)));
    context_.set(name, values[dice_.below(std::ssize(values))]);
  }

  void nudge() {
    for (Vec3& row : first_) row += 0.05 * dice_.in_cube();
  }

  Dice dice_;
  // The memory limit rules out tables that would take seconds to build.
  Evaluator context_{material(1e-2, {{"cache_dir", "none"}, {"memory_limit", "2000000"}})};
  std::vector<Vec3> first_{4 * kMostRows};
  std::vector<Vec3> second_{4 * kMostRows};
  std::vector<Vec3> burgers_{4 * kMostRows};
  std::vector<Vec3> spare_;
  std::vector<Vec3> out_{4 * kMostRows};
  std::array<Index, 2 * kMostRows> indices_{};
  double* f1_ = reals(out_);
  double* f2_ = reals(out_) + 3 * kMostRows;

  std::vector<std::function<void()>> calls_{
      [this] { set_option(); },
      [this] { set_option(); },
      [this] {
        context_.set_box(
            {dice_.in_cube(), dice_.cell(40, 100), {dice_.coin(), dice_.coin(), dice_.coin()}});
      },
      [this] {
        const Index segments = count();
        rows(first_, 30);
        rows(second_, 30);
        context_.call(ddf_set_segments, segments, reals(first_), reals(second_), rows(burgers_, 1));
      },
      [this] {
        const Index segments = count();
        rows(first_, 30);
        rows(burgers_, 1);
        context_.call(ddf_set_network, 5, reals(first_), segments, indices(5), reals(burgers_));
      },
      [this] { context_.call(ddf_segment_forces, f1_, f2_); },
      [this] { context_.call(ddf_node_forces, f1_); },
      [this] { context_.call(ddf_stress, 3, rows(spare_, 100), f1_); },
      [this] { context_.call(ddf_estimate_error, count(), f1_); },
      [this] { context_.call(ddf_freeze); },
      [this] { nudge(), context_.call(ddf_move_nodes, reals(first_)); },
      [this] { nudge(), context_.call(ddf_move_segments, reals(first_), reals(second_)); },
      [this] { context_.call(ddf_subset_forces, DDF_PART_ALL, 2, indices(3), f1_, f2_); },
      [this] {
        context_.call(ddf_trial_forces, 1, indices(3), 2, reals(first_), reals(second_),
                      reals(burgers_), f1_, f2_);
      },
      [this] {
        Index found = 0;
        context_.call(ddf_near_pairs, count(), indices_.data(), &found);
      },
      [this] { context_.call(ddf_pair_forces, 3, rows(spare_, 30), reals(burgers_), f1_); }};
};

TEST_CASE("random sequences of calls") {
  constexpr int kCalls = 120;
  for (std::uint32_t seed = 1; seed <= 8; ++seed) {
    INFO("seed ", seed);
    RandomHost host(seed);
    int successes = 0;
    for (int call = 0; call < kCalls; ++call) successes += host.call_something() ? 1 : 0;
    CHECK(successes > kCalls / 5);
    host.check_against_a_new_context();
  }
}

}  // namespace
}  // namespace ddforce::tests
