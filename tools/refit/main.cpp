// ddforce-refit: measures the constants of the cost and error models again, and prints old beside
// new.
#include <cstdio>

#include "tools/client/arguments.hpp"
#include "tools/client/process.hpp"
#include "tools/refit/refit.hpp"

namespace ddforce::tools {
namespace {

constexpr const char* kUsage = R"(Usage: ddforce-refit                       both of the next two
       ddforce-refit costs [METHOD...]     the coefficients of the cost models
       ddforce-refit errors [CONSTANT...]  the constants of the error models
       ddforce-refit method NAME|PATH      what any method's work costs, for its `plan` to state

It changes no file. Times need an idle core.
)";

void refit(const std::vector<std::string>& words) {
  const std::vector<OptionGroup> options{
      {"Options",
       {{"set", "NAME=VALUE", "For `method`: any option, such as tol or depth. May be repeated."},
        {"help,h", "", "Shows this help."}}}};
  const Arguments arguments(words, options);
  if (arguments.has("help")) return print(kUsage + describe(options));
  std::vector<std::string> names = arguments.operands();
  const std::string task = names.empty() ? "" : names.front();
  if (!names.empty()) names.erase(names.begin());
  if (task == "method" && names.size() == 1)
    return measure_plugin(names[0], arguments.assignments("set"));
  if (!task.empty() && task != "costs" && task != "errors")
    throw Error(DDF_UNKNOWN_NAME, "expected costs, errors, or method and one plugin; see --help");
  if (task != "errors") refit_costs(names);
  if (task != "costs" && !refit_errors(names))
    throw Error(DDF_INTERNAL_ERROR, "an error exceeds its tolerance");
}

}  // namespace
}  // namespace ddforce::tools

int main(int argc, char** argv) {
  using namespace ddforce::tools;
  const Outcome outcome = attempt([&] { refit({argv + 1, argv + argc}); });
  if (outcome.status != DDF_OK) {
    static_cast<void>(std::fprintf(stderr, "ddforce-refit: error: %s\n", outcome.message.c_str()));
  }
  return outcome.exit_status();
}
