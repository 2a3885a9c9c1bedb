// Checks on calls of ddforce.h that must fail, and on what the library logs.
#pragma once

#include "tests/support/scenes.hpp"
#include "tools/client/process.hpp"

/// Checks the status of the Error that the statement throws, and that its message holds `words`.
#define CHECK_REFUSED(expected, words, ...)                                                  \
  do {                                                                                       \
    const auto outcome = ddforce::tools::attempt([&] { __VA_ARGS__; });                      \
    CHECK(doctest::String(ddforce::tests::verdict(outcome, expected, words).c_str()) == ""); \
  } while (false)

namespace ddforce::tests {

inline bool contains(std::string_view whole, std::string_view part) {
  return whole.find(part) != std::string_view::npos;
}

/// Empty if the outcome is as expected, and otherwise what came.
inline std::string verdict(const Outcome& outcome, ddf_status expected, std::string_view words) {
  if (outcome.status == expected && contains(outcome.message, words)) return "";
  return text(ddf_status_name(outcome.status), ": ", outcome.message);
}

/// Collects a context's warnings. It must outlive the context's last call.
struct Warnings {
  explicit Warnings(Context& context) {
    const auto collect = +[](void* user, std::int32_t level, const char* message) {
      if (level == DDF_LOG_WARNING) static_cast<Warnings*>(user)->lines += text(message, "\n");
    };
    context.call(ddf_set_log_callback, collect, this);
  }

  std::string lines;
};

}  // namespace ddforce::tests
