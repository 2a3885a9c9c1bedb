// ddforce-bench: times the methods on generated networks.

#include <csignal>
#include <cstdio>

#include "tools/bench/suites.hpp"
#include "tools/client/process.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

std::vector<OptionGroup> bench_options() {
  return {{"Options",
           {{"segments", "N", "The size of the networks."},
            {"network", "KIND", "lines (the default), loops or cluster; not for boxes or films."},
            {"periodic", "AXES", "Default: xyz; not for boxes or films."},
            {"method", "LIST", "Methods, separated by commas."},
            {"tol", "LIST", "Tolerances. Default: 1e-4, and 1e-3 for stepping, films and large."},
            {"simd", "LIST", "avx512, avx2, baseline, or all of this machine. Default: auto."},
            {"anisotropic", "", "Copper's stiffness in place of an isotropic material."},
            {"threads", "N", "Default: 1; for large, as for ddforce."},
            {"repeat", "N", "Timed evaluations after the first; the fastest counts. Default: 3."},
            {"samples", "N", "Nodes in the error estimate; 0 skips it. Default: 32."},
            {"set", "NAME=VALUE", "Any option of the library or of a plugin. May be repeated."},
            {"csv", "", "Writes CSV in place of aligned columns."},
            {"help,h", "", "Shows this help."}}}};
}

void run_benchmark(const std::vector<std::string>& words) {
  const Arguments arguments(words, bench_options());
  if (arguments.has("help")) {
    std::string help = "Usage: ddforce-bench [SUITE] [options]\n\n";
    for (const Suite& suite : suites())
      help += text("  ", suite.name, "\n      ", suite.purpose, '\n');
    return print(help + describe(bench_options()));
  }
  const std::vector<std::string>& operands = arguments.operands();
  std::string names;
  for (const Suite& suite : suites()) {
    if (operands.empty() || operands == std::vector{suite.name}) return suite.run(arguments);
    if (!names.empty()) names += &suite == &suites().back() ? " or " : ", ";
    names += suite.name;
  }
  throw Error(DDF_UNKNOWN_NAME, "expected one suite of ", names, ", got ", shown(operands.back()));
}

}  // namespace
}  // namespace ddforce::tools

int main(int argc, char** argv) {
  using namespace ddforce::tools;
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  const Outcome outcome = attempt([&] { run_benchmark({argv + 1, argv + argc}); });
  if (outcome.status != DDF_OK) {
    static_cast<void>(std::fprintf(stderr, "ddforce-bench: error: %s\n", outcome.message.c_str()));
  }
  return outcome.exit_status();
}
