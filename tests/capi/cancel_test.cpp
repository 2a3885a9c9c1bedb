// Cancelling: a call stops wherever it is, writes nothing, and leaves the context as it was.
#include <thread>

#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

/// Says stop once the library has logged a message with the given words, or at once without any.
class Stopper {
 public:
  Stopper(Context& context, std::string words)
      : context_(context), words_(std::move(words)), stops_(words_.empty()) {
    const auto listen = +[](void* user, std::int32_t /*level*/, const char* message) {
      auto& self = *static_cast<Stopper*>(user);
      if (self.stops_ || !contains(message, self.words_)) return;
      self.stops_ = true;
      // The library then asks at its very next checkpoint, however fast the machine is.
      std::this_thread::sleep_for(std::chrono::milliseconds(60));
    };
    const auto answer = +[](void* user) -> std::int32_t {
      const auto& self = *static_cast<Stopper*>(user);
      CHECK(std::this_thread::get_id() == self.caller_);
      return self.stops_ ? 1 : 0;
    };
    context.call(ddf_set_log_callback, listen, this);
    context.call(ddf_set_cancel_callback, answer, this);
  }
  Stopper(const Stopper&) = delete;
  Stopper& operator=(const Stopper&) = delete;
  ~Stopper() {
    attempt([this] {
      context_.call(ddf_set_log_callback, nullptr, nullptr);
      context_.call(ddf_set_cancel_callback, nullptr, nullptr);
    });
  }

 private:
  Context& context_;
  std::string words_;
  bool stops_;
  std::thread::id caller_ = std::this_thread::get_id();
};

TEST_CASE("every method can be cancelled in its set-up and in its sum, and then gives the same") {
  const Network network = sample_network(40, kPeriodic);
  for (const Settings& method : every_method()) {
    const Settings settings = material(1e-2, with(method, {{"threads", "2"}}));
    const std::vector<Vec3> expected = Evaluator(settings, network).forces();
    Evaluator context(with(settings, {{"cache_dir", "none"}}), network);
    for (const std::string words : {"", "building the table", "using the method"}) {
      INFO(method.at("method"), " at '", words, "'");
      std::vector<Vec3> untouched(expected.size());
      const Stopper stopper(context, words);
      CHECK_REFUSED(DDF_CANCELLED, "cancelled", context.node_forces(untouched));
      CHECK(untouched == std::vector<Vec3>(expected.size()));
    }
    CHECK(context.forces() == expected);
  }
}

TEST_CASE("each long call can be cancelled, and a frozen network stays as it was") {
  const Network network = sample_network(40, kPeriodic);
  Evaluator context(material(1e-2), network);
  context.call(ddf_freeze);
  const std::vector<Vec3> expected = context.forces();
  {
    const Stopper stopper(context, "");
    const double* rows = reals(network.positions);
    std::array<double, 12> out{};
    const auto check_stops = [&](auto function, auto... arguments) {
      CHECK_REFUSED(DDF_CANCELLED, "cancelled", context.call(function, arguments...));
      CHECK(out == std::array<double, 12>{});
    };
    check_stops(ddf_freeze);
    check_stops(ddf_build_tables);
    check_stops(ddf_stress, 1, rows, out.data());
    check_stops(ddf_estimate_error, 4, out.data());
    check_stops(ddf_subset_forces, DDF_PART_ALL, 1, nullptr, out.data(), &out[3]);
    check_stops(ddf_trial_forces, 0, nullptr, 1, rows, rows + 3, rows, out.data(), &out[3]);
    check_stops(ddf_pair_forces, 1, rows, rows, out.data());
    // Calls that only take in what the host gives are short, and go through.
    context.call(ddf_move_nodes, rows);
  }
  CHECK(context.forces() == expected);
}

}  // namespace
}  // namespace ddforce::tests
