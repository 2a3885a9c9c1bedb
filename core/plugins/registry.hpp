// Finds plugins on the search path, and picks among them by name. The first of a name wins.
#pragma once

#include <deque>
#include <map>

#include "core/base/log.hpp"
#include "core/base/options.hpp"
#include "core/plugins/plugin.hpp"

namespace ddforce {

class Registry {
 public:
  /// Each plugin's options are added to `options`.
  Registry(Options& options, const Log& log) : options_(options), log_(log) {}

  /// Loads what the search path holds, unless that has been done for this path.
  void search();
  /// Loads one file, which goes before any other plugin of its name.
  const Plugin& load(const std::string& path);

  const Plugin& find(Plugin::Kind kind, const std::string& name);
  /// In order of name.
  std::vector<const Plugin*> all(Plugin::Kind kind);
  /// The kernel that the option "kernel" asks for, with its required options set.
  const Plugin& chosen_kernel();
  /// One of that kernel's fields.
  const ddf_field& chosen_field(const std::string& name);

 private:
  const Plugin& open(const std::string& path);

  Options& options_;
  const Log& log_;
  std::deque<Plugin> opened_;  // never shrinks, so that references last
  std::vector<const Plugin*> loaded_;
  std::vector<const Plugin*> found_;
  std::vector<std::string> folders_;
  std::map<std::string, std::string> refusals_;  // by file stem
};

}  // namespace ddforce
