#include "core/plugins/registry.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <filesystem>

#include "core/base/folder.hpp"
#include "core/base/names.hpp"

namespace ddforce {
namespace {

/// The folder `ddforce` beside the library, fixed when that is loaded: the host may change
/// directory.
const std::string kOwnFolder = []() noexcept -> std::string {
  static const char marker = 0;
  Dl_info info{};
  if (dladdr(&marker, &info) == 0 || info.dli_fname == nullptr) return "";
  std::error_code failure;
  const auto library = std::filesystem::canonical(info.dli_fname, failure);
  return failure ? "" : (library.parent_path() / "ddforce").string();
}();

std::vector<std::string> names_of(const std::vector<const Plugin*>& plugins) {
  std::vector<std::string> names;
  names.reserve(plugins.size());
  for (const Plugin* plugin : plugins) names.push_back(plugin->name);
  return names;
}

}  // namespace

const Plugin& Registry::open(const std::string& path) try {
  const auto known = std::ranges::find(opened_, path, &Plugin::path);
  if (known != opened_.end()) return *known;
  Plugin plugin = Plugin::load(path);
  options_.declare(plugin.options, plugin.name);
  return opened_.emplace_back(std::move(plugin));
} catch (const Error& error) {
  throw Error(DDF_PLUGIN_FAILURE, "cannot load the plugin ", path, ": ", error.what());
}

const Plugin& Registry::load(const std::string& path) {
  search();
  // Without a slash dlopen would search the system's folders.
  const Plugin& plugin = open(path.find('/') == std::string::npos ? "./" + path : path);
  loaded_.insert(loaded_.begin(), &plugin);
  return plugin;
}

void Registry::search() {
  const char* variable = secure_getenv("DDFORCE_PLUGIN_PATH");
  std::vector<std::string> folders =
      split(text(options_.word("plugin_path"), ":", variable != nullptr ? variable : ""), ":");
  if (!kOwnFolder.empty()) folders.push_back(kOwnFolder);
  if (folders == folders_) return;

  std::vector<const Plugin*> found;
  refusals_.clear();
  for (const std::string& folder : folders) {
    std::error_code missing;
    for (const auto& file : entries_of(folder, missing)) {
      if (file.extension() != ".so") continue;
      try {
        found.push_back(&open(file.string()));
      } catch (const Error& error) {
        refusals_.emplace(file.stem().string(), error.what());
        log_.write(DDF_LOG_WARNING, error.what());
      }
    }
  }
  found_ = std::move(found);
  folders_ = std::move(folders);
}

std::vector<const Plugin*> Registry::all(Plugin::Kind kind) {
  search();
  std::map<std::string, const Plugin*> by_name;
  for (const auto* list : {&loaded_, &found_}) {
    for (const Plugin* plugin : *list) {
      if (plugin->kind == kind) by_name.emplace(plugin->name, plugin);
    }
  }
  std::vector<const Plugin*> plugins;
  plugins.reserve(by_name.size());
  for (const auto& [name, plugin] : by_name) plugins.push_back(plugin);
  return plugins;
}

const Plugin& Registry::find(Plugin::Kind kind, const std::string& name) {
  const std::vector<const Plugin*> plugins = all(kind);
  const auto found = std::ranges::find(plugins, name, &Plugin::name);
  if (found != plugins.end()) return **found;
  if (refusals_.contains(name)) throw Error(DDF_PLUGIN_FAILURE, refusals_.at(name));
  const std::vector<std::string> names = names_of(plugins);
  throw Error(DDF_UNKNOWN_NAME, "unknown ", kind_name(kind), " '", name, "'",
              names.empty() ? "." : text("; did you mean '", nearest_name(name, names), "'?"),
              " Available: ", join(names), ". Searched: ", join(folders_));
}

const ddf_field& Registry::chosen_field(const std::string& name) {
  const Plugin& kernel = chosen_kernel();
  if (const ddf_field* field = kernel.field(name)) return *field;
  std::vector<std::string> given;
  for (const ddf_field* field : kernel.fields) given.emplace_back(field->name);
  std::vector<const Plugin*> others = all(Plugin::Kind::kKernel);
  std::erase_if(others, [&](const Plugin* other) { return other->field(name) == nullptr; });
  throw Error(others.empty() ? DDF_UNKNOWN_NAME : DDF_UNSUPPORTED, "the kernel '", kernel.name,
              "' has no field '", name, "', only ", join(given),
              ". Kernels that have it: ", join(names_of(others)));
}

const Plugin& Registry::chosen_kernel() {
  const auto is_set = [this](const std::string& name) { return options_.value(name) != nullptr; };
  const std::string name = options_.word("kernel");
  const std::vector<const Plugin*> kernels =
      name == "auto" ? all(Plugin::Kind::kKernel) : std::vector{&find(Plugin::Kind::kKernel, name)};
  if (kernels.empty()) throw Error(DDF_UNKNOWN_NAME, "no kernel plugin in ", join(folders_));

  std::vector<const Plugin*> ready;
  std::string needs;
  for (const Plugin* kernel : kernels) {
    std::vector<std::string> required;
    for (const ddf_option& option : kernel->options) {
      if (option.required != 0) required.emplace_back(option.name);
    }
    // A kernel that asks for nothing is only ever picked by name.
    if (name == "auto" && required.empty()) continue;
    if (std::ranges::all_of(required, is_set)) ready.push_back(kernel);
    needs += text("; the kernel '", kernel->name, "' needs ", join(required));
  }
  if (ready.empty()) throw Error(DDF_NOT_READY, "the material is not set", needs);
  if (ready.size() > 1) {
    throw Error(DDF_INVALID_ARGUMENT, "the material is set for more than one kernel (",
                join(names_of(ready)), "): name one with the option 'kernel'");
  }
  return *ready[0];
}

}  // namespace ddforce
