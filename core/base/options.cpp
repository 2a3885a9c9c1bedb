#include "core/base/options.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/names.hpp"

namespace ddforce {
namespace {

constexpr std::array kCoreOptions{
    ddf_option{"method", DDF_OPTION_STRING, 0, "auto", "The method plugin"},
    ddf_option{"kernel", DDF_OPTION_STRING, 0, "auto",
               "The kernel plugin; auto is the one whose material is set"},
    ddf_option{"tol", DDF_OPTION_REAL, 0, "1e-4", "Bound on the relative error"},
    ddf_option{"order", DDF_OPTION_INT, 0, "0", "The method's order; 0 follows from tol"},
    ddf_option{"depth", DDF_OPTION_INT, 0, "-1", "2^depth cells along a cubic box; -1 adapts"},
    ddf_option{"core_radius", DDF_OPTION_REAL, 1, nullptr, "Radius of the non-singular core"},
    ddf_option{"core_energy", DDF_OPTION_REAL, 0, "0", "Core energy per length and b^2"},
    ddf_option{"applied_stress", DDF_OPTION_REALS, 0, "0,0,0,0,0,0", "xx, yy, zz, yz, xz, xy"},
    ddf_option{"near_radius", DDF_OPTION_REAL, 0, "0",
               "Gap up to which pairs stay live in a frozen network; 0 follows the density"},
    ddf_option{"max_move", DDF_OPTION_REAL, 0, "0",
               "How far a node of a frozen network may move; 0 follows near_radius"},
    ddf_option{"threads", DDF_OPTION_INT, 0, "0",
               "Threads; 0 is OMP_NUM_THREADS, else this process's share of the CPUs"},
    ddf_option{"lend_after", DDF_OPTION_REAL, 0, "0.004",
               "Has no effect; accepted for hosts written against release 0.1"},
    ddf_option{"simd", DDF_OPTION_STRING, 0, "auto", "auto, avx512, avx2, neon or baseline"},
    ddf_option{
        "memory_limit", DDF_OPTION_INT, 0, "0",
        "Bytes that a method's tables may take; 0 is half of this process's share of memory"},
    ddf_option{"plugin_path", DDF_OPTION_STRING, 0, "",
               "Folders to search for plugins first, separated by colons"},
    ddf_option{"cache_dir", DDF_OPTION_STRING, 0, "",
               "Folder of the table cache, or none; empty is DDFORCE_CACHE_DIR, else the user's"}};

/// Options that the core gained after release 0.1. A plugin may already have one of such a name: it
/// keeps the name, and the core's option is then called "core.NAME".
constexpr std::array kLaterOptions{
    ddf_option{"fold_segments", DDF_OPTION_INT, 0, "1",
               "1 ends a segment at the nearest image of its second end; 0 takes it as written"},
    ddf_option{"cache_limit", DDF_OPTION_INT, 0, "0",
               "Bytes that the cache folder may hold; 0 is DDFORCE_CACHE_LIMIT, else 4e9"},
    ddf_option{"refreeze", DDF_OPTION_INT, 0, "0",
               "1 freezes a network again when it moves too far; 0 refuses the move"},
    ddf_option{"surfaces", DDF_OPTION_STRING, 0, "none",
               "Free faces: x, y or z for both along that axis, or such as z+ or z- for one"}};

constexpr std::string_view kCorePrefix = "core.";

struct Range {
  std::string_view name;
  double lowest;
  double highest;
  ddf_status above;
};

constexpr std::array kRanges{Range{"tol", kMinTolerance, 0.5, DDF_INVALID_ARGUMENT},
                             Range{"order", 0, kMaxOrder, DDF_LIMIT_EXCEEDED},
                             Range{"depth", -1, kMaxLevel - 1, DDF_LIMIT_EXCEEDED},
                             Range{"threads", 0, kMaxThreads, DDF_LIMIT_EXCEEDED},
                             Range{"lend_after", 0, 1e100, DDF_INVALID_ARGUMENT},
                             Range{"near_radius", 0, 1e100, DDF_INVALID_ARGUMENT},
                             Range{"max_move", 0, 1e100, DDF_INVALID_ARGUMENT},
                             Range{"fold_segments", 0, 1, DDF_INVALID_ARGUMENT},
                             Range{"refreeze", 0, 1, DDF_INVALID_ARGUMENT},
                             Range{"cache_limit", 0, 0x1p53, DDF_INVALID_ARGUMENT},
                             Range{"memory_limit", 0, 0x1p53, DDF_INVALID_ARGUMENT}};

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

void check_core_option(std::string_view name, const Value& value) {
  for (const Range& range : kRanges) {
    if (range.name != name) continue;
    const double number = value.numbers[0];
    if (number < range.lowest || number > range.highest) {
      throw Error(number < range.lowest ? DDF_INVALID_ARGUMENT : range.above, name,
                  " must lie between ", range.lowest, " and ", range.highest, ", got ", number);
    }
  }
  if (name == "core_radius" && value.numbers[0] <= 0) {
    throw Error(DDF_INVALID_ARGUMENT, "core_radius must be greater than 0, got ", value.to_text());
  }
  if (name == "surfaces" &&
      !is_among(value.string, {"none", "x", "x+", "x-", "y", "y+", "y-", "z", "z+", "z-"})) {
    throw Error(DDF_INVALID_ARGUMENT, "surfaces must be none, or one axis: x, y or z for both its ",
                "faces, or such as z+ or z- for the upper or the lower one; got '", value.string,
                "'");
  }
  if (name == "applied_stress" && value.numbers.size() != 6) {
    throw Error(DDF_INVALID_ARGUMENT, "applied_stress expects 6 values (xx,yy,zz,yz,xz,xy), got ",
                value.numbers.size());
  }
}

/// The name of one of the core's options as it was declared, and nothing for a plugin's.
std::string_view core_name(const Options::Option& option) {
  if (option.owner != "core") return {};
  return std::string_view(option.name)
      .substr(option.name.starts_with(kCorePrefix) ? kCorePrefix.size() : 0);
}

}  // namespace

Options::Options() {
  declare(kCoreOptions, "core");
  declare(kLaterOptions, "core");
}

void Options::declare(std::span<const ddf_option> options, const std::string& owner) {
  std::vector<Option> added;
  for (const ddf_option& option : options) {
    if (option.name == nullptr || option.type < 0 || option.type > DDF_OPTION_STRING) {
      throw Error(DDF_PLUGIN_FAILURE, "it declares an option with no name or an unknown type");
    }
    if (const Option* known = find(option.name); known != nullptr && !gives_way(*known)) {
      if (known->type == option.type) continue;
      throw Error(DDF_PLUGIN_FAILURE, "it declares '", option.name, "' as ", type_name(option.type),
                  ", but ", known->owner, " has it as ", type_name(known->type));
    }
    std::optional<Value> fallback;
    if (option.default_text != nullptr) {
      fallback = Value::word(option.default_text).as(option.type, option.name);
    }
    added.push_back({option.name, option.type, owner,
                     option.description == nullptr ? "" : option.description, fallback, fallback});
  }
  // An insertion that fails half way would leave the old options moved from.
  options_.reserve(options_.size() + added.size());
  for (const Option& option : added) {
    const auto cores = std::ranges::find(options_, option.name, &Option::name);
    if (cores != options_.end()) cores->name.insert(0, kCorePrefix);
  }
  std::ranges::move(added, std::back_inserter(options_));
}

bool Options::set(std::string_view name, const std::optional<Value>& value) {
  const auto option = std::ranges::find(options_, name, &Option::name);
  if (option == options_.end()) {
    throw Error(DDF_UNKNOWN_NAME, "unknown option '", name, "'; did you mean '",
                nearest_name(name, names()), "'?");
  }
  std::optional<Value> next = value ? value->as(option->type, name) : option->fallback;
  if (next) check_core_option(core_name(*option), *next);
  const bool changed = next != option->value;
  option->value = std::move(next);
  return changed;
}

const Options::Option* Options::find(std::string_view name) const {
  const auto option = std::ranges::find(options_, name, &Option::name);
  return option == options_.end() ? nullptr : &*option;
}

const Value* Options::value(std::string_view name) const {
  const Option* option = find(name);
  return option != nullptr && option->value ? &*option->value : nullptr;
}

const Value& Options::require(std::string_view name) const {
  const Value* found = value(name);
  if (found == nullptr) throw Error(DDF_NOT_READY, "the option '", name, "' is not set");
  return *found;
}

const Value& Options::of_core(std::string_view name) const {
  const auto option = std::ranges::find(options_, name, core_name);
  return require(option == options_.end() ? name : option->name);
}

bool Options::gives_way(const Option& option) {
  return option.owner == "core" && std::ranges::any_of(kLaterOptions, [&](const ddf_option& later) {
           return option.name == later.name;
         });
}

std::vector<std::string> Options::names() const {
  std::vector<std::string> list;
  list.reserve(options_.size());
  for (const Option& option : options_) list.push_back(option.name);
  return list;
}

std::string Options::shared_settings() const {
  std::string lines;
  for (const Option& option : options_) {
    if (option.value == option.fallback ||
        is_among(core_name(option),
                 {"threads", "simd", "plugin_path", "cache_dir", "cache_limit"})) {
      continue;
    }
    lines += text(option.name, " = ", option.value->to_text(), "\n");
  }
  return lines;
}

Options::Effect Options::effect(std::string_view name) const {
  const std::string_view own = core_name(*find(name));
  if (is_among(own, {"threads", "simd", "memory_limit", "plugin_path"}))
    return Effect::kOnResources;
  if (is_among(own, {"core_energy", "applied_stress", "near_radius", "max_move", "lend_after",
                     "cache_dir", "cache_limit", "refreeze"})) {
    return Effect::kNone;
  }
  return Effect::kOnElasticForces;
}

}  // namespace ddforce
