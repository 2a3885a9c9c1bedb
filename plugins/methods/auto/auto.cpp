// The method `auto`: of the methods that can meet the tolerance, the one predicted to be fastest,
// with its set-up counted in. The models behind the costs are in core/model/costs.hpp.
#include "core/model/costs.hpp"
#include "plugins/support/entry.hpp"

namespace ddforce::automatic {
namespace {

class Automatic {
 public:
  Automatic(plugin::Host host, const ddf_kernel_instance& /*kernel*/) : host_(host) {}

  Index choose(const ddf_problem& problem, std::span<const ddf_candidate> candidates) const {
    // An order means something else to each method, so one that is given picks its method.
    const auto taker = std::ranges::find_if(candidates, [](const ddf_candidate& candidate) {
      return candidate.plan->takes_order != 0;
    });
    if (problem.order > 0 && taker != candidates.end()) return taker - candidates.begin();

    std::string predictions;
    for (const auto& [name, family, plan] : candidates)
      predictions += text(" ", name, " ", rounded(plan->total_cost * 1e-6), " (",
                          rounded(plan->setup_cost * 1e-6), ")");
    host_.log(DDF_LOG_DEBUG, "predicted milliseconds (and of set-up):" + predictions);
    const auto cost = [](const ddf_candidate& candidate) {
      return costs::with_setup(candidate.plan->total_cost, candidate.plan->setup_cost);
    };
    return std::ranges::min_element(candidates, {}, cost) - candidates.begin();
  }

 private:
  plugin::Host host_;
};

constexpr ddf_method kMethod = plugin::method_table<Automatic, DDF_FAMILY_SELECTOR>();
constexpr ddf_plugin kPlugin =
    plugin::plugin_table("auto", "The method predicted to be fastest at the tolerance", kMethod);

}  // namespace
}  // namespace ddforce::automatic

const ddf_plugin* ddf_plugin_entry() { return &ddforce::automatic::kPlugin; }
