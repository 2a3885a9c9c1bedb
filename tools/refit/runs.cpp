#include "tools/client/process.hpp"
#include "tools/refit/refit.hpp"

namespace ddforce::tools {

Settings solid(bool is_crystal, double tol, const Settings& changes) {
  const Settings material = is_crystal ? Settings{{"stiffness", "168.4,121.4,75.4"}}
                                       : Settings{{"mu", "50"}, {"nu", "0.33"}};
  return with(with(material, {{"core_radius", "2"}, {"threads", "1"}, {"tol", text(tol)}}),
              changes);
}

Timed::Timed(const Settings& settings, const Network& network, int repeats,
             const std::string& plugin) {
  Evaluator context({});
  if (!plugin.empty()) context.call(ddf_load_plugin, plugin.c_str(), nullptr);
  context.set_all(settings);
  const auto keep = +[](void* user, std::int32_t /*level*/, const char* message) {
    attempt([&] { *static_cast<std::string*>(user) += text(message, "\n"); });
  };
  context.call(ddf_set_log_callback, keep, &log_);
  for (int repeat = 0; repeat < repeats; ++repeat) {
    context.load(network);
    context.forces();
    if (repeat == 0) setup_ = 1e9 * context.number("time.tables");
    for (const Context::Row& row : context.list("results", 3)) {
      if (row[1] == "string") continue;
      std::vector<double> values;
      for (const std::string_view word : split(row[2], ','))
        values.push_back(to_real(word).value_or(0));
      const bool is_time = row[0].starts_with("time.") || row[0].starts_with("cost.");
      if (is_time && repeat > 0) values.back() = std::min(values.back(), (*this)[row[0]]);
      results_[row[0]] = values;
    }
  }
}

void print_row(const std::vector<std::string>& cells) {
  std::string line;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    line.resize(std::max(line.size() + (i > 0 ? 1 : 0), i == 0 ? 0 : 14 + 14 * i), ' ');
    line += cells[i];
  }
  print(line + '\n');
}

}  // namespace ddforce::tools
