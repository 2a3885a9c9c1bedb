// From the arguments and a control file to the library's options and the network's box.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "tools/command/commands.hpp"
#include "tools/formats/control.hpp"

namespace ddforce::tools {

class Setup {
 public:
  /// Reads the control file, if there is one.
  Setup(const Arguments& arguments, Console& console);

  /// Throws unless a material and a core radius are given.
  void require_material() const;

  /// A context with the plugins loaded and the options set.
  Context make_context() const;

  /// Reads a network, gives it the box that was asked for, and checks it.
  Network load_network(const std::string& path) const;

  /// The periodic axes, where the network's file or the default says `otherwise`.
  Periodicity periodicity(Periodicity otherwise) const;

 private:
  void take_flags();
  void take_control(const std::string& path);
  void choose_box(Network& network, const std::string& path) const;

  const Arguments& arguments_;
  Console& console_;
  Control control_;
  std::map<std::string, std::string> options_;  ///< Of the library, as text.
};

}  // namespace ddforce::tools
