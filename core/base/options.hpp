// Options by name: the core's own, and those that plugins declare.
#pragma once

#include <optional>
#include <span>

#include "core/base/value.hpp"

namespace ddforce {

class Options {
 public:
  struct Option {
    std::string name;
    int type;
    std::string owner;
    std::string description;
    std::optional<Value> fallback;
    std::optional<Value> value;
  };

  /// What a new value of an option outdates.
  enum class Effect {
    kNone,            ///< it is read wherever it is needed
    kOnResources,     ///< the plans, but no result: a frozen network stays frozen
    kOnElasticForces  ///< everything
  };

  /// Starts with the options of the core.
  Options();

  /// Adds a plugin's options, or none of them if one is malformed or clashes.
  void declare(std::span<const ddf_option> options, const std::string& owner);

  /// Sets an option, or with no value puts it back to its default. Says whether it changed.
  bool set(std::string_view name, const std::optional<Value>& value);

  /// NULL if there is no such option.
  const Option* find(std::string_view name) const;
  /// NULL also if it has no value.
  const Value* value(std::string_view name) const;
  /// These throw if it has none.
  const Value& require(std::string_view name) const;
  double number(std::string_view name) const { return require(name).numbers[0]; }
  const std::string& word(std::string_view name) const { return require(name).string; }
  /// The core's own option, even if a plugin has taken its name. Read so those added after 0.1.
  const Value& of_core(std::string_view name) const;
  /// Whether a plugin that declares an option of this one's name takes the name from it.
  static bool gives_way(const Option& option);

  /// For an option that exists.
  Effect effect(std::string_view name) const;

  const std::vector<Option>& all() const { return options_; }
  std::vector<std::string> names() const;

  /// A line "name = value" for each option that all ranks must agree on.
  std::string shared_settings() const;

 private:
  std::vector<Option> options_;
};

}  // namespace ddforce
