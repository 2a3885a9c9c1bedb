#include "core/plugins/registry.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>

#include "core/base/floating_point.hpp"
#include "core/base/folder.hpp"
#include "core/base/names.hpp"

namespace ddforce {
namespace {

// Where each table of version 1 ends. Later members are optional.
constexpr std::int64_t kPluginBytes = offsetof(ddf_plugin, method) + sizeof(void*);
constexpr std::int64_t kKernelBytes = offsetof(ddf_kernel, long_range) + sizeof(void*);
constexpr std::int64_t kMethodBytes = offsetof(ddf_method, choose) + sizeof(void*);

template <class Table>
Table copy_table(const Table& theirs, std::int64_t shortest, const char* what) {
  if (theirs.size < shortest) {
    throw Error(DDF_PLUGIN_FAILURE, "its ", what, " table is too short: ", theirs.size,
                " bytes, expected at least ", shortest);
  }
  Table ours{};
  std::copy_n(reinterpret_cast<const std::byte*>(&theirs),
              std::min<std::int64_t>(theirs.size, sizeof(Table)),
              reinterpret_cast<std::byte*>(&ours));
  return ours;
}

template <class... Pointers>
bool has(Pointers... pointers) {
  return ((pointers != nullptr) && ...);
}

bool is_complete(const ddf_kernel& k) {
  return has(k.create, k.destroy, k.tensor) && has(k.pack_points) == has(k.sum_points) &&
         (!has(k.create_split) || has(k.destroy_split, k.long_range, k.sum_points));
}

bool is_complete(const ddf_method& m) {
  if (!has(m.create, m.destroy)) return false;
  switch (m.family) {
    case DDF_FAMILY_DIRECT:
      return has(m.plan);
    case DDF_FAMILY_TREE:
      return has(m.plan, m.prepare, m.points_to_multipoles, m.multipoles_to_parents,
                 m.multipoles_to_locals, m.locals_to_children, m.locals_to_stress);
    case DDF_FAMILY_MESH:
      return has(m.plan, m.prepare, m.mesh_stress);
    case DDF_FAMILY_SELECTOR:
      return has(m.choose);
    default:
      throw Error(DDF_PLUGIN_FAILURE, "its family ", m.family, " is newer than this ddforce");
  }
}

ddf_plugin entry_table(void* library) {
  const auto entry = reinterpret_cast<const ddf_plugin* (*)()>(dlsym(library, "ddf_plugin_entry"));
  if (entry == nullptr) throw Error(DDF_PLUGIN_FAILURE, "it does not export ddf_plugin_entry");
  const ddf_plugin* theirs = entry();
  if (theirs == nullptr) throw Error(DDF_PLUGIN_FAILURE, "ddf_plugin_entry returned NULL");
  if (theirs->abi_version < 1 || theirs->abi_version > DDF_PLUGIN_ABI_VERSION) {
    throw Error(DDF_PLUGIN_FAILURE, "it has ABI version ", theirs->abi_version,
                ", and this ddforce takes versions 1 to ", int{DDF_PLUGIN_ABI_VERSION});
  }
  const ddf_plugin table = copy_table(*theirs, kPluginBytes, "plugin");
  if (!has(table.name) || has(table.kernel) == has(table.method) || table.option_count < 0 ||
      (table.option_count > 0 && !has(table.options))) {
    throw Error(DDF_PLUGIN_FAILURE,
                "it needs a name, its options, and either a kernel or a method");
  }
  return table;
}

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

const char* kind_name(Plugin::Kind kind) {
  return kind == Plugin::Kind::kKernel ? "kernel" : "method";
}

const Plugin& Registry::open(const std::string& path) try {
  const auto known = std::ranges::find(opened_, path, &Plugin::path);
  if (known != opened_.end()) return *known;
  const FloatingPointScope usual;  // a plugin built with -ffast-math changes it as it is loaded
  // NODELETE: a plugin's own libraries, such as FFTW, keep state that must outlive it.
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (handle == nullptr) throw Error(DDF_PLUGIN_FAILURE, dlerror());
  Plugin plugin{};
  plugin.library.reset(handle, dlclose);
  const ddf_plugin table = entry_table(handle);
  plugin.name = table.name;
  plugin.description = has(table.description) ? table.description : "";
  plugin.path = path;
  plugin.kind = has(table.kernel) ? Plugin::Kind::kKernel : Plugin::Kind::kMethod;
  if (has(table.kernel)) plugin.kernel = copy_table(*table.kernel, kKernelBytes, "kernel");
  if (has(table.method)) plugin.method = copy_table(*table.method, kMethodBytes, "method");
  if (!(has(table.kernel) ? is_complete(plugin.kernel) : is_complete(plugin.method))) {
    throw Error(DDF_PLUGIN_FAILURE, "a function that it must have is NULL");
  }
  const std::span options(table.options, table.option_count);
  options_.declare(options, plugin.name);
  for (const ddf_option& option : options) {
    if (option.required != 0) plugin.required_options.emplace_back(option.name);
  }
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
      split(text(options_.word("plugin_path"), ":", has(variable) ? variable : ""), ":");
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

const Plugin& Registry::chosen_kernel() {
  const auto is_ready = [this](const Plugin* plugin) {
    return std::ranges::all_of(plugin->required_options, [this](const std::string& name) {
      return has(options_.value(name));
    });
  };
  const std::string name = options_.word("kernel");
  const std::vector<const Plugin*> kernels =
      name == "auto" ? all(Plugin::Kind::kKernel) : std::vector{&find(Plugin::Kind::kKernel, name)};
  if (kernels.empty()) throw Error(DDF_UNKNOWN_NAME, "no kernel plugin in ", join(folders_));

  std::vector<const Plugin*> ready;
  std::string needs;
  for (const Plugin* kernel : kernels) {
    // A kernel that asks for nothing is only ever picked by name.
    if (name == "auto" && kernel->required_options.empty()) continue;
    if (is_ready(kernel)) ready.push_back(kernel);
    needs += text("; the kernel '", kernel->name, "' needs ", join(kernel->required_options));
  }
  if (ready.empty()) throw Error(DDF_NOT_READY, "the material is not set", needs);
  if (ready.size() > 1) {
    throw Error(DDF_INVALID_ARGUMENT, "the material is set for more than one kernel (",
                join(names_of(ready)), "): name one with the option 'kernel'");
  }
  return *ready[0];
}

}  // namespace ddforce
