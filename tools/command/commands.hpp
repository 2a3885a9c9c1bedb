// The subcommands. Every rank runs them; what may fail goes through Ranks::together.
#pragma once

#include <string>
#include <vector>

#include "tools/client/arguments.hpp"
#include "tools/command/console.hpp"
#include "tools/command/ranks.hpp"

namespace ddforce::tools {

struct Invocation {
  const Arguments& arguments;
  Ranks& ranks;
  Console& console;
};

void run_forces(const Invocation& call);
void run_stress(const Invocation& call);
void run_gradient(const Invocation& call);
void run_energy(const Invocation& call);
void run_tables(const Invocation& call);
void run_plugins(const Invocation& call);
void run_generate(const Invocation& call);

struct Command {
  std::string name;
  std::string usage;  ///< What follows the name.
  std::string purpose;
  std::string details;
  std::size_t fewest_operands;
  std::size_t most_operands;
  std::vector<OptionGroup> options;
  void (*run)(const Invocation&);

  std::string help() const;
};

const std::vector<Command>& commands();

/// The help of ddforce as a whole.
std::string overview();

}  // namespace ddforce::tools
