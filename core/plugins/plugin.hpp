// One loaded plugin, as the rest of the core sees it: always in today's version of the interface.
//
// This is the one place that knows of older versions. A plugin's tables are copied, with zeros for
// all that it does not have. For a plugin of version 1 those zeros say that it gives, or sums, the
// stress alone.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ddforce_plugin.h"

namespace ddforce {

struct Plugin {
  enum class Kind { kKernel, kMethod };

  /// Loads a file and checks its tables. Throws what is wrong with it.
  static Plugin load(const std::string& path);

  /// A kernel's field of that name, or NULL.
  const ddf_field* field(std::string_view wanted) const;
  /// Calls a method's `plan`.
  ddf_status make_plan(void* self, ddf_problem problem, ddf_plan& plan) const;

  std::string name;
  std::string description;
  std::string path;
  Kind kind = Kind::kMethod;
  std::int64_t version = 0;
  std::span<const ddf_option> options;
  ddf_kernel kernel{};
  std::vector<const ddf_field*> fields;  ///< of a kernel; the stress comes first
  ddf_method method{};
  std::shared_ptr<void> library;
};

const char* kind_name(Plugin::Kind kind);

}  // namespace ddforce
