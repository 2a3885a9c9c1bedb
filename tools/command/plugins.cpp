// The subcommand plugins: lists the methods, the kernels and all options.

#include <set>

#include "tools/command/setup.hpp"

namespace ddforce::tools {
namespace {

/// A label, and beside it text that wraps within its column.
std::string labelled(std::string label, std::string_view words) {
  constexpr std::size_t kIndent = 22;
  constexpr std::size_t kColumns = 100;
  std::string lines;
  std::string line = std::move(label);
  for (const std::string_view word : split(words, ' ')) {
    if (line.size() > kIndent && line.size() + word.size() >= kColumns) {
      lines += std::exchange(line, {}) + '\n';
    }
    line.resize(std::max(line.size() + 1, kIndent), ' ');
    line += word;
  }
  return lines + line + '\n';
}

std::string option_line(const Context::Row& option) {
  const std::string fallback = option[2].empty() ? "" : ", default " + option[2];
  return labelled("    " + option[0], text(option[4], " (", option[1], fallback, ")"));
}

std::string plugin_listing(Context& context) {
  const std::vector<Context::Row> plugins = context.list("plugins", 4);
  const std::vector<Context::Row> options = context.list("options", 5);
  std::set<std::string> names;
  std::string listing;
  for (const std::string kind : {"method", "kernel"}) {
    listing += kind == "method" ? "Methods\n" : "\nKernels\n";
    for (const Context::Row& plugin : plugins) {
      if (plugin[1] != kind) continue;
      names.insert(plugin[0]);
      listing += labelled("  " + plugin[0], plugin[3]);
      if (!plugin[2].empty()) listing += labelled("", plugin[2]);
      for (const Context::Row& option : options) {
        if (option[3] == plugin[0]) listing += option_line(option);
      }
    }
  }
  listing += "\nOptions of the library\n";
  for (const Context::Row& option : options) {
    if (!names.contains(option[3])) listing += option_line(option);
  }
  listing += "\nInstruction sets of this machine:";
  for (const Context::Row& level : context.list("simd", 1)) listing += " " + level[0];
  return listing + '\n';
}

}  // namespace

void run_plugins(const Invocation& call) {
  call.ranks.on_root([&] {
    Context context = Setup(call.arguments, call.console).make_context();
    print(plugin_listing(context));
  });
}

}  // namespace ddforce::tools
