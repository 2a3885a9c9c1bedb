// The ddforce command: finds the subcommand, runs it, and turns a failure into one message.

#include <algorithm>
#include <csignal>

#include "tools/command/commands.hpp"

namespace ddforce::tools {
namespace {

const Command& find_command(const std::string& name) {
  for (const Command& command : commands()) {
    if (command.name == name) return command;
  }
  throw Error(
      DDF_UNKNOWN_NAME, "expected a command first (forces, stress, gradient, energy, generate, ",
      "tables or plugins), got ", name.empty() ? "none" : shown(name), "; see ddforce --help");
}

void check_operands(const Command& command, const std::vector<std::string>& operands) {
  const std::string usage = text("usage: ddforce ", command.name, " ", command.usage);
  if (operands.size() < command.fewest_operands) {
    throw Error(DDF_INVALID_ARGUMENT, "an argument is missing; ", usage);
  }
  if (operands.size() > command.most_operands) {
    throw Error(DDF_INVALID_ARGUMENT, "unexpected argument ",
                shown(operands[command.most_operands]), "; ", usage);
  }
}

Console::Level level_of(const Arguments& arguments, const Ranks& ranks) {
  if (!ranks.is_root()) return Console::Level::kErrors;
  if (arguments.has("verbose")) return Console::Level::kDetails;
  return arguments.has("quiet") ? Console::Level::kWarnings : Console::Level::kSummary;
}

// Help and the version are printed without MPI, so that the script of any one rank may ask for
// them.
void run(const std::vector<std::string>& words, Ranks& ranks, Console& console) {
  const std::string name = words.empty() ? "" : words.front();
  if (name == "--help" || name == "-h" || name == "help") {
    return print(words.size() > 1 ? find_command(words[1]).help() : overview());
  }
  if (name == "--version") return print(text("ddforce ", ddf_version(), '\n'));
  const Command* command = nullptr;
  std::optional<Arguments> arguments;
  const Outcome parsed = attempt([&] {
    command = &find_command(name);
    arguments.emplace(std::vector(words.begin() + 1, words.end()), command->options);
  });
  if (arguments && arguments->has("help")) return print(command->help());

  // Even a mistake waits for the other ranks, so that they end together with one message.
  if (std::ranges::count(words, "--no-mpi") == 0) ranks.start(words);
  ranks.together([&] {
    if (parsed.status != DDF_OK) throw Error(parsed.status, parsed.message);
    check_operands(*command, arguments->operands());
  });
  console.set_level(level_of(*arguments, ranks));
  command->run({*arguments, ranks, console});
}

}  // namespace
}  // namespace ddforce::tools

int main(int argc, char** argv) {
  using namespace ddforce::tools;
  // A closed pipe or a file size limit then fails the write, which is reported.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));

  Ranks ranks;
  Console console;
  const Outcome outcome = attempt([&] { run({argv + 1, argv + argc}, ranks, console); });
  if (outcome.status == DDF_OK) return 0;
  if (ranks.is_root() || !ranks.failed_together()) console.error(outcome.message);
  if (!ranks.failed_together()) ranks.abort(outcome.exit_status());
  return outcome.exit_status();
}
