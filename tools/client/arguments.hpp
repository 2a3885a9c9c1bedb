// Command-line arguments, parsed against a table of options.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/network/network.hpp"

namespace ddforce::tools {

struct Option {
  std::string name;   ///< "output", or with a short form "output,o".
  std::string value;  ///< What the help calls its value; empty for a switch.
  std::string help;
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

std::string describe(const std::vector<OptionGroup>& groups);

/// The getters give nothing for an absent option, and throw for a value of another form. Of an
/// option given twice, the last counts.
class Arguments {
 public:
  Arguments(const std::vector<std::string>& words, const std::vector<OptionGroup>& groups);

  const std::vector<std::string>& operands() const { return operands_; }
  bool has(const std::string& name) const { return values_.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  std::optional<std::string> word(const std::string& name) const;
  std::optional<double> real(const std::string& name) const;
  std::optional<Index> integer(const std::string& name, Index least, Index most) const;
  /// Separated by commas. Unless `counts` is empty, it lists how many there may be.
  std::optional<std::vector<double>> reals(const std::string& name,
                                           const std::vector<std::size_t>& counts = {}) const;
  /// Of a repeated option whose values are NAME=VALUE.
  std::map<std::string, std::string> assignments(const std::string& name) const;
  /// "xyz", any subset, or "none".
  std::optional<Periodicity> axes(const std::string& name) const;

  /// Throws "--name: expected ..., got ...".
  [[noreturn]] void refuse(const std::string& name, const std::string& expected) const;

 private:
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace ddforce::tools
