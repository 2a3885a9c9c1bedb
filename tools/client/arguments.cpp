#include "tools/client/arguments.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>

#include "core/base/error.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

namespace po = boost::program_options;

po::options_description description_of(const std::vector<OptionGroup>& groups) {
  constexpr unsigned kColumns = 100;
  po::options_description all(kColumns);
  for (const OptionGroup& group : groups) {
    po::options_description part(group.title, kColumns);
    for (const auto& [name, value, help] : group.options) {
      if (value.empty()) {
        part.add_options()(name.c_str(), help.c_str());
      } else {
        part.add_options()(name.c_str(), po::value<std::string>()->value_name(value), help.c_str());
      }
    }
    all.add(part);
  }
  return all;
}

/// The option that shares the most pairs of adjacent letters with a mistyped one, if any is close.
std::string suggestion(const std::string& typed, const po::options_description& known) {
  std::string best;
  double best_share = 0.45;
  for (const auto& option : known.options()) {
    const std::string name = "--" + option->long_name();
    double shared = 0;
    for (std::size_t i = 1; i + 1 < name.size(); ++i) {
      if (lower_case(typed).find(name.substr(i, 2)) != std::string::npos) ++shared;
    }
    const double share = 2 * shared / static_cast<double>(name.size() + typed.size() - 4);
    if (share <= best_share) continue;
    best = name;
    best_share = share;
  }
  return best.empty() ? "--help lists the options" : "did you mean " + best + "?";
}

}  // namespace

std::string describe(const std::vector<OptionGroup>& groups) {
  std::ostringstream help;
  help << description_of(groups);
  return help.str();
}

Arguments::Arguments(const std::vector<std::string>& words,
                     const std::vector<OptionGroup>& groups) {
  const po::options_description known = description_of(groups);
  const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  try {
    const auto parsed = po::command_line_parser(words).options(known).style(style).run();
    for (const po::option& option : parsed.options) {
      auto& values = option.position_key >= 0 ? operands_ : values_[option.string_key];
      values.insert(values.end(), option.value.begin(), option.value.end());
    }
  } catch (const po::unknown_option& error) {
    const std::string name = error.get_option_name().substr(0, error.get_option_name().find('='));
    throw Error(DDF_UNKNOWN_NAME, "unknown option ", shown(name), "; ", suggestion(name, known));
  } catch (const po::error& error) {
    throw Error(DDF_INVALID_ARGUMENT, error.what());
  }
  for (const auto& [name, values] : values_) {
    // Boost takes the next word as the value, even if that is the next option.
    for (const std::string& value : values) {
      if (!value.starts_with("--")) continue;
      throw Error(DDF_INVALID_ARGUMENT, "--", name, ": expected a value, got ", shown(value));
    }
  }
}

void Arguments::refuse(const std::string& name, const std::string& expected) const {
  throw Error(DDF_INVALID_ARGUMENT, "--", name, ": expected ", expected, ", got ",
              shown(word(name).value_or("")));
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::optional<std::string> Arguments::word(const std::string& name) const {
  const std::vector<std::string> values = all(name);
  return values.empty() ? std::nullopt : std::optional(values.back());
}

std::optional<double> Arguments::real(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const auto value = to_real(trimmed(*word(name)));
  if (!value) refuse(name, "a finite number");
  return value;
}

std::optional<Index> Arguments::integer(const std::string& name, Index least, Index most) const {
  if (!has(name)) return std::nullopt;
  const auto value = to_integer(trimmed(*word(name)));
  if (!value || *value < least || *value > most) {
    refuse(name, text("a whole number from ", least, " to ", most));
  }
  return value;
}

std::optional<std::vector<double>> Arguments::reals(const std::string& name,
                                                    const std::vector<std::size_t>& counts) const {
  if (!has(name)) return std::nullopt;
  const std::string list = *word(name);
  std::vector<double> values;
  for (const std::string_view item : split(list, ',')) {
    const auto value = to_real(trimmed(item));
    if (!value) refuse(name, "finite numbers separated by commas");
    values.push_back(*value);
  }
  if (!counts.empty() && std::count(counts.begin(), counts.end(), values.size()) == 0) {
    std::string allowed = text(counts.front());
    for (std::size_t i = 1; i < counts.size(); ++i) {
      allowed += text(i + 1 < counts.size() ? ", " : " or ", counts[i]);
    }
    throw Error(DDF_INVALID_ARGUMENT, "--", name, ": expected ", allowed,
                " values separated by commas, got ", values.size());
  }
  return values;
}

std::map<std::string, std::string> Arguments::assignments(const std::string& name) const {
  std::map<std::string, std::string> assigned;
  for (const std::string& assignment : all(name)) {
    const std::size_t equals = assignment.find('=');
    if (equals == 0 || equals == std::string::npos) {
      throw Error(DDF_INVALID_ARGUMENT, "--", name, ": expected NAME=VALUE, got ",
                  shown(assignment));
    }
    assigned[assignment.substr(0, equals)] = assignment.substr(equals + 1);
  }
  return assigned;
}

std::optional<Periodicity> Arguments::axes(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  std::string letters = lower_case(*word(name));
  Periodicity periodic{};
  if (letters == "none") return periodic;
  for (Index axis = 0; axis < 3; ++axis) {
    periodic[axis] = letters.find("xyz"[axis]) != std::string::npos;
  }
  std::sort(letters.begin(), letters.end());
  if (letters != axes_name(periodic)) refuse(name, "xyz, a subset such as xy or z, or none");
  return periodic;
}

}  // namespace ddforce::tools
