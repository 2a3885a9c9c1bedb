#include "tools/command/setup.hpp"

#include <algorithm>
#include <limits>

#include "tools/formats/readers.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/join_ends.hpp"

namespace ddforce::tools {
namespace {

std::string comma_list(const std::vector<double>& values) {
  std::string list;
  for (const double value : values) list += text(list.empty() ? "" : ",", value);
  return list;
}

std::string option_of_flag(std::string flag) {
  std::replace(flag.begin(), flag.end(), '-', '_');
  return flag;
}

}  // namespace

Setup::Setup(const Arguments& arguments, Console& console)
    : arguments_(arguments), console_(console) {
  take_flags();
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
  for (const char* flag : {"method", "kernel"}) {
    if (const auto value = arguments_.word(flag)) options_[flag] = *value;
  }
  if (const auto values = arguments_.reals("stiffness", {3, 5, 21, 36})) {
    options_["stiffness"] = comma_list(*values);
  }
  if (const auto values = arguments_.reals("applied-stress", {6})) {
    options_["applied_stress"] = comma_list(*values);
  }
  for (const auto& [name, value] : arguments_.assignments("set")) options_[name] = value;
}

/// Fills in the options that the arguments left open.
void Setup::take_control(const std::string& path) {
  TextReader reader(path);
  control_ = read_control(reader);
  const auto effective = [this](const std::string& name, double in_file) {
    return options_.contains(name) ? to_real(options_[name]).value_or(in_file) : in_file;
  };
  if (!control_.core_radius && !options_.contains("core_radius")) {
    reader.fail_at(0, "expected the core radius rc, or --core-radius beside the file");
  }
  const double core_radius = effective("core_radius", control_.core_radius.value_or(0));
  options_.emplace("core_radius", text(core_radius));
  const double mu = effective("mu", control_.mu);
  if (control_.core_energy || (core_radius > 0 && mu > 0)) {
    options_.emplace("core_energy",
                     text(control_.core_energy.value_or(default_core_energy(mu, core_radius))));
  }
  options_.emplace("applied_stress", comma_list(control_.applied_stress));

  const bool chosen = options_.contains("kernel") || options_.contains("stiffness");
  if (!chosen && control_.has_anisotropic_stiffness()) {
    console_.warn(text(reader.name(), " holds anisotropic elastic constants, which are used only ",
                       "with --kernel anisotropic; going on with shearModulus and pois"));
  }
  options_.emplace("kernel", options_.contains("stiffness") ? "anisotropic" : "isotropic");
  if (options_["kernel"] != "anisotropic") {
    options_.emplace("mu", text(control_.mu));
    options_.emplace("nu", text(control_.nu));
  } else if (!control_.stiffness.empty()) {
    options_.emplace("stiffness", comma_list(control_.stiffness));
  } else if (!options_.contains("stiffness")) {
    reader.fail_at(0,
                   "the kernel anisotropic needs elasticConstantMatrix, or C11, C12 and C44, or "
                   "--stiffness beside the file");
  }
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

Periodicity Setup::periodicity(Periodicity otherwise) const {
  for (Index axis = 0; axis < 3; ++axis) {
    otherwise[axis] = control_.periodic[axis].value_or(otherwise[axis]);
  }
  return arguments_.axes("periodic").value_or(otherwise);
}

void Setup::choose_box(Network& network, const std::string& path) const {
  if (const auto cell = arguments_.reals("cell", {9})) {
    if (!network.box) network.box.emplace();
    network.box->edges = Basis::from(cell->data());
  }
  if (network.box) {
    network.box->periodic = periodicity(network.box->periodic);
    network.box->require_volume();
  } else if (periodicity({}) != Periodicity{}) {
    throw Error(DDF_INVALID_ARGUMENT, path, " has no box, so the periodic axes ",
                axes_name(periodicity({})), " need --cell");
  }
}

Network Setup::load_network(const std::string& path) const {
  // These two would otherwise be refused only after a long read.
  arguments_.axes("periodic");
  arguments_.reals("cell", {9});
  Network network = read_network(path, [this](double done) { console_.progress("reading", done); });
  choose_box(network, path);
  if (network.inferred_nodes && network.box && network.box->any_periodic()) join_ends(network);
  require_unique_images(network);
  if (const auto warning = conservation_warning(network)) console_.warn(*warning);
  network.provenance = {};
  return network;
}

}  // namespace ddforce::tools
