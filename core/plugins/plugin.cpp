#include "core/plugins/plugin.hpp"

#include <dlfcn.h>

#include <cstddef>

#include "core/base/error.hpp"
#include "core/base/floating_point.hpp"
#include "core/field/field.hpp"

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
      return has(m.plan, m.prepare) && (has(m.mesh_stress) || has(m.mesh_moments));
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

void list_fields(Plugin& plugin) {
  const ddf_kernel& kernel = plugin.kernel;
  plugin.fields = {&kStressField};
  if (kernel.field_count < 0 ||
      (kernel.field_count > 0 && !has(kernel.fields, kernel.create_field)))
    throw Error(DDF_PLUGIN_FAILURE, "it counts fields, but lacks them or create_field");
  for (const ddf_field* field : std::span(kernel.fields, kernel.field_count)) {
    if (!has(field) || field->size < Index{sizeof(ddf_field)} || !has(field->name) ||
        has(plugin.field(field->name)) || std::abs(field->parity) != 1 || field->components < 1 ||
        field->components > DDF_MAX_COMPONENTS) {
      throw Error(DDF_PLUGIN_FAILURE,
                  "each field needs its size, a name of its own, a parity of 1 ",
                  "or -1, and 1 to ", int{DDF_MAX_COMPONENTS}, " components");
    }
    plugin.fields.push_back(field);
  }
}

}  // namespace

const char* kind_name(Plugin::Kind kind) {
  return kind == Plugin::Kind::kKernel ? "kernel" : "method";
}

Plugin Plugin::load(const std::string& path) {
  const FloatingPointScope usual;  // a plugin built with -ffast-math changes it as it is loaded
  // NODELETE: a plugin's own libraries, such as FFTW, keep state that must outlive it.
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (handle == nullptr) throw Error(DDF_PLUGIN_FAILURE, dlerror());
  Plugin plugin;
  plugin.library.reset(handle, dlclose);
  const ddf_plugin table = entry_table(handle);
  plugin.name = table.name;
  plugin.description = has(table.description) ? table.description : "";
  plugin.path = path;
  plugin.version = table.abi_version;
  plugin.options = std::span(table.options, table.option_count);
  if (has(table.kernel)) {
    plugin.kind = Kind::kKernel;
    plugin.kernel = copy_table(*table.kernel, kKernelBytes, "kernel");
    list_fields(plugin);
  } else {
    plugin.method = copy_table(*table.method, kMethodBytes, "method");
  }
  if (!(has(table.kernel) ? is_complete(plugin.kernel) : is_complete(plugin.method))) {
    throw Error(DDF_PLUGIN_FAILURE, "a function that it must have is NULL");
  }
  return plugin;
}

const ddf_field* Plugin::field(std::string_view wanted) const {
  const auto found = std::ranges::find(fields, wanted, &ddf_field::name);
  return found == fields.end() ? nullptr : *found;
}

ddf_status Plugin::make_plan(void* self, ddf_problem problem, ddf_plan& plan) const {
  // Version 1 had no target_kind, and its methods took equal counts for targets on the lines.
  if (version == 1 && problem.target_kind != DDF_TARGETS_ON_LINES &&
      problem.targets == problem.sources)
    ++problem.targets;
  const ddf_status status = method.plan(self, &problem, &plan);
  // Nor had it takes_order: an order given without a method was that of `lagrange`.
  if (version == 1) plan.takes_order = name == "lagrange" ? 1 : 0;
  return status;
}

}  // namespace ddforce
