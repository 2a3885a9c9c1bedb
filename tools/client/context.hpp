// A ddf_context that frees itself and throws on failure.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.hpp"
#include "ddforce.h"
#include "tools/formats/words.hpp"
#include "tools/network/network.hpp"

namespace ddforce::tools {

class Context {
 public:
  using Row = std::vector<std::string>;

  Context() {
    ddf_context* made = nullptr;
    const ddf_status status = ddf_create(&made);
    if (status != DDF_OK) throw Error(status, "cannot create a context: ", ddf_status_name(status));
    context_.reset(made);
  }

  /// Calls a function of ddforce.h, as in call(ddf_set_real, "tol", 1e-3).
  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) {
    const ddf_status status = function(context_.get(), arguments...);
    if (status != DDF_OK) throw Error(status, ddf_message(context_.get()));
  }

  void set(const std::string& name, const std::string& value) {
    call(ddf_set_string, name.c_str(), value.c_str());
  }

  void set_all(const std::map<std::string, std::string>& options) {
    // A plugin's options are known only once the plugin has been found.
    if (options.contains("plugin_path")) set("plugin_path", options.at("plugin_path"));
    for (const auto& [name, value] : options) {
      if (name != "plugin_path") set(name, value);
    }
  }

  /// An option or a result, as text.
  std::string get(const std::string& name) {
    const char* value = nullptr;
    call(ddf_get_string, name.c_str(), &value);
    return value;
  }

  /// The lines of a listing, each with at least `columns` columns.
  static std::vector<Row> rows_of(std::string_view listing, std::size_t columns) {
    std::vector<Row> rows;
    for (const std::string_view line : split(listing, '\n')) {
      if (line.empty()) continue;
      const std::vector<std::string_view> cells = split(line, '\t');
      rows.emplace_back(cells.begin(), cells.end()).resize(std::max(columns, cells.size()));
    }
    return rows;
  }

  std::vector<Row> list(const char* topic, std::size_t columns) {
    const char* listing = nullptr;
    call(ddf_list, topic, &listing);
    return rows_of(listing, columns);
  }

  void set_box(const Box& box) {
    std::array<std::int32_t, 3> periodic{};
    std::copy(box.periodic.begin(), box.periodic.end(), periodic.begin());
    call(ddf_set_box, flat(&box.origin), flat(box.edges.edges.data()), periodic.data());
  }

  void set_network(std::span<const Vec3> positions, std::span<const Link> links,
                   std::span<const Vec3> burgers) {
    call(ddf_set_network, std::ssize(positions), flat(positions.data()), std::ssize(links),
         reinterpret_cast<const Index*>(links.data()), flat(burgers.data()));
  }

  void node_forces(std::span<Vec3> forces) {
    call(ddf_node_forces, reinterpret_cast<double*>(forces.data()));
  }

  void stress(std::span<const Vec3> points, std::span<Stress> stresses) {
    call(ddf_stress, std::ssize(points), flat(points.data()),
         reinterpret_cast<double*>(stresses.data()));
  }

  double estimate_error(Index samples) {
    double error = 0;
    call(ddf_estimate_error, samples, &error);
    return error;
  }

 private:
  static_assert(sizeof(Vec3) == 3 * sizeof(double) && sizeof(Stress) == 6 * sizeof(double));
  static const double* flat(const Vec3* rows) { return reinterpret_cast<const double*>(rows); }

  std::unique_ptr<ddf_context, decltype(&ddf_destroy)> context_{nullptr, ddf_destroy};
};

}  // namespace ddforce::tools
