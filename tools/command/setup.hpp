// From the arguments and a control file to the library's options and the network's box.
#pragma once

#include <string>

#include "tools/command/commands.hpp"
#include "tools/formats/control_options.hpp"
#include "tools/network/box_choice.hpp"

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
  Periodicity periodicity(Periodicity otherwise) const { return box_choice().axes(otherwise); }

  const ForceModel& force_model() const { return control_.model; }

 private:
  void take_flags();
  void take_control(const std::string& path);
  BoxChoice box_choice() const;

  const Arguments& arguments_;
  Console& console_;
  OptionTexts given_;  ///< By the arguments.
  ControlOptions control_;
  OptionTexts options_;  ///< Those of both.
};

}  // namespace ddforce::tools
