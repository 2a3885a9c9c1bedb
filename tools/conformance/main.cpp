// ddforce-conformance: runs the checks that every method and every kernel must pass.

#include <csignal>
#include <cstdio>

#include "tools/client/arguments.hpp"
#include "tools/client/process.hpp"
#include "tools/conformance/suite.hpp"

namespace ddforce::tools {
namespace {

constexpr const char* kConformanceUsage =
    "Usage: ddforce-conformance PLUGIN [options]\n\n"
    "Checks a method or a kernel, given by its name or its path, and prints a row for each check.\n"
    "A plugin fails if it refuses what its tables claim. What it does not claim is skipped, and\n"
    "listed at the end. The exit status is 0 if no check failed, 2 for wrong options, and\n"
    "otherwise 1.\n";

bool conforms(const std::vector<std::string>& words) {
  const std::vector<OptionGroup> options{
      {"Options",
       {{"set", "NAME=VALUE", "Any option, such as a kernel's material. May be repeated."},
        {"tol", "LIST",
         "The tolerances of the sweep; the other checks use the first, which the plugin must "
         "serve. "
         "Default: 1e-3,1e-2,1e-4,1e-5,1e-6."},
        {"help,h", "", "Shows this help."}}}};
  const Arguments arguments(words, options);
  if (arguments.has("help")) {
    print(kConformanceUsage + describe(options));
    return true;
  }
  if (arguments.operands().size() != 1) {
    throw Error(DDF_INVALID_ARGUMENT, "expected the name or the path of one plugin, got ",
                arguments.operands().size(), " operands; see --help");
  }
  const Settings settings = arguments.assignments("set");
  Suite suite(find_subject(arguments.operands()[0], settings), settings,
              arguments.reals("tol").value_or(std::vector{1e-3, 1e-2, 1e-4, 1e-5, 1e-6}));
  if (suite.subject().is_kernel) {
    check_kernel(suite);
  } else {
    check_method(suite);
  }
  return suite.conclude();
}

}  // namespace
}  // namespace ddforce::tools

int main(int argc, char** argv) {
  using namespace ddforce::tools;
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  bool passed = false;
  const Outcome outcome = attempt([&] { passed = conforms({argv + 1, argv + argc}); });
  if (outcome.status == DDF_OK) return passed ? 0 : 1;
  static_cast<void>(
      std::fprintf(stderr, "ddforce-conformance: error: %s\n", outcome.message.c_str()));
  return outcome.exit_status();
}
