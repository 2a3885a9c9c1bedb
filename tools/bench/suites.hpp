// The benchmarks. Each prints a table, a row at a time.
#pragma once

#include <string>
#include <vector>

#include "tools/client/arguments.hpp"

namespace ddforce::tools {

struct Suite {
  std::string name;
  std::string purpose;
  void (*run)(const Arguments&);
};

/// The first is the default.
const std::vector<Suite>& suites();

}  // namespace ddforce::tools
