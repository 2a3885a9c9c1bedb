#include "tools/command/setup.hpp"

#include <algorithm>
#include <limits>

#include "tools/formats/readers.hpp"

namespace ddforce::tools {
namespace {

std::string option_of_flag(std::string flag) {
  std::replace(flag.begin(), flag.end(), '-', '_');
  return flag;
}

}  // namespace

Setup::Setup(const Arguments& arguments, Console& console)
    : arguments_(arguments), console_(console) {
  take_flags();
  given_ = options_;
  if (const auto path = arguments.word("control")) take_control(*path);
}

/// The library checks the ranges.
void Setup::take_flags() {
  constexpr Index kWidest = std::numeric_limits<int>::max();
  for (const char* flag : {"mu", "nu", "core-radius", "core-energy", "tol"}) {
    if (const auto value = arguments_.real(flag)) options_[option_of_flag(flag)] = text(*value);
  }
  for (const char* flag : {"order", "depth", "threads"}) {
    if (const auto value = arguments_.integer(flag, -1, kWidest)) options_[flag] = text(*value);
  }
  for (const char* flag : {"method", "kernel", "surfaces"}) {
    if (const auto value = arguments_.word(flag)) options_[flag] = *value;
  }
  if (const auto values = arguments_.reals("stiffness", {3, 5, 21, 36})) {
    options_["stiffness"] = comma_list(*values);
  }
  if (const auto values = arguments_.reals("applied-stress", {6})) {
    options_["applied_stress"] = comma_list(*values);
  }
  if (arguments_.has("as-written")) options_["fold_segments"] = "0";
  for (const auto& [name, value] : arguments_.assignments("set")) options_[name] = value;
}

/// Fills in the options that the arguments left open.
void Setup::take_control(const std::string& path) {
  TextReader reader(path);
  control_ = read_control_options(reader, given_);
  options_ = control_.options;
  for (const std::string& warning : control_.warnings) console_.warn(warning);
}

void Setup::require_material() const {
  const auto has = [this](const char* name) { return options_.contains(name); };
  const bool own_kernel = has("kernel") || arguments_.has("set") || arguments_.has("plugin");
  if (!own_kernel && !has("stiffness") && !(has("mu") && has("nu"))) {
    throw Error(DDF_NOT_READY, "expected a material: --mu and --nu, or --stiffness, or --control");
  }
  if (!has("kernel") && has("stiffness") && (has("mu") || has("nu"))) {
    throw Error(DDF_INVALID_ARGUMENT, "expected one material, got both --stiffness and --mu or ",
                "--nu; drop one, or choose with --kernel");
  }
  if (!has("core_radius")) {
    throw Error(DDF_NOT_READY, "expected a core radius: --core-radius, or --control");
  }
}

Context Setup::make_context() const {
  Context context;
  console_.listen_to(context);
  for (const std::string& path : arguments_.all("plugin")) {
    const Outcome loaded = attempt([&] { context.call(ddf_load_plugin, path.c_str(), nullptr); });
    if (loaded.status != DDF_OK) throw Error(DDF_INVALID_ARGUMENT, loaded.message);
  }
  context.set_all(options_);
  return context;
}

BoxChoice Setup::box_choice() const {
  BoxChoice choice{
      {}, control_.periodic, takes_segments_as_written(options_), free_faces_in(options_)};
  if (const auto axes = arguments_.axes("periodic")) choice.set_axes(*axes);
  if (const auto cell = arguments_.reals("cell", {9})) choice.cell = Basis::from(cell->data());
  return choice;
}

Network Setup::load_network(const std::string& path) const {
  const auto progress = [this](double done) { console_.progress("reading", done); };
  Network network = read_network(path, {box_choice(), arguments_.word("links"), progress});
  for (const std::string& warning : network.warnings) console_.warn(warning);
  for (const std::string& warning : warnings_of_recorded(network.recorded, given_, options_)) {
    console_.warn(warning);
  }
  return network;
}

}  // namespace ddforce::tools
