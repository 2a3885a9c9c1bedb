#include "core/engine/planner.hpp"

#include "core/base/names.hpp"

namespace ddforce {
namespace {

bool is_refusal(const Error& error) {
  return error.status() == DDF_UNSUPPORTED || error.status() == DDF_LIMIT_EXCEEDED;
}

}  // namespace

const Method& Planner::instance(const Plugin& plugin) {
  auto& method = methods_[plugin.name];
  if (!method) method = std::make_unique<Method>(services_, plugin, kernel_);
  return *method;
}

std::vector<Planner::Choice> Planner::candidates(const ddf_problem& problem,
                                                 std::string& refusals) {
  std::vector<Choice> able;
  for (const Plugin* plugin : services_.registry.all(Plugin::Kind::kMethod)) {
    if (plugin->method.family == DDF_FAMILY_SELECTOR) continue;
    try {
      const Method& method = instance(*plugin);
      able.push_back({&method, method.plan(problem)});
    } catch (const Error& error) {
      if (!is_refusal(error)) throw;
      refusals += text("; ", error.what());
    }
  }
  return able;
}

Planner::Choice Planner::select(const Method& selector, const ddf_problem& problem,
                                bool trees_only) {
  std::string refusals;
  std::vector<Choice> able = candidates(problem, refusals);
  std::erase_if(able, [&](const Choice& choice) {
    return trees_only && choice.method->family() != DDF_FAMILY_TREE;
  });
  if (able.empty()) throw Error(DDF_UNSUPPORTED, "no method can do this", refusals);
  std::vector<ddf_candidate> offered;
  offered.reserve(able.size());
  for (const auto& [method, plan] : able)
    offered.push_back({method->name().c_str(), method->family(), &plan});
  Index chosen = -1;
  selector.call(&ddf_method::choose, &problem, std::ssize(offered), offered.data(), &chosen);
  if (chosen < 0 || chosen >= std::ssize(able)) {
    throw Error(DDF_PLUGIN_FAILURE, "the method '", selector.name(),
                "' chose none of its candidates");
  }
  return able[chosen];
}

Planner::Choice Planner::choose(const std::string& name, const ddf_problem& problem,
                                bool trees_only) {
  const Plugin& plugin = services_.registry.find(Plugin::Kind::kMethod, name);
  Choice choice{};
  if (plugin.method.family == DDF_FAMILY_SELECTOR) {
    choice = select(instance(plugin), problem, trees_only);
  } else {
    try {
      choice = {&instance(plugin), instance(plugin).plan(problem)};
    } catch (const Error& error) {
      if (error.status() != DDF_UNSUPPORTED) throw;
      std::string unused;
      std::vector<std::string> others;
      for (const Choice& other : candidates(problem, unused))
        others.push_back(other.method->name());
      throw Error(DDF_UNSUPPORTED, error.what(), ". Methods that can do this: ", join(others));
    }
  }
  if (choice.method->name() != last_choice_) {
    last_choice_ = choice.method->name();
    services_.log.write(DDF_LOG_INFO, "using the method ", last_choice_,
                        choice.plan.order > 0 ? text(" at order ", choice.plan.order) : "");
  }
  return choice;
}

}  // namespace ddforce
