// The one exception of the library and its plugins, and the one place where it becomes a status.
#pragma once

#include <array>
#include <charconv>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

#include "ddforce.h"

namespace ddforce {

/// Joins text and numbers. Numbers ignore the locale, and read back exactly.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::string joined;
  const auto append = [&joined]<class Part>(const Part& part) {
    if constexpr (std::is_arithmetic_v<Part> && !std::is_same_v<Part, char>) {
      std::array<char, 32> digits{};
      joined.append(digits.data(), std::to_chars(digits.begin(), digits.end(), part).ptr);
    } else {
      joined += part;
    }
  };
  (append(parts), ...);
  return joined;
}

/// A number to three digits, for messages.
inline std::string rounded(double value) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 3).ptr};
}

class Error : public std::runtime_error {
 public:
  template <class... Parts>
  explicit Error(ddf_status status, const Parts&... parts)
      : std::runtime_error(text(parts...)), status_(status) {}

  ddf_status status() const { return status_; }

 private:
  ddf_status status_;
};

/// Runs `work`. If it throws, returns what report(status, message) does.
template <class Work, class Report>
ddf_status catch_errors(Work&& work, Report&& report) noexcept {
  try {
    work();
    return DDF_OK;
  } catch (const Error& error) {
    return report(error.status(), error.what());
  } catch (const std::bad_alloc&) {
    return report(DDF_OUT_OF_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return report(DDF_OUT_OF_MEMORY, "out of memory: an array would be too long");
  } catch (const std::exception& error) {
    return report(DDF_INTERNAL_ERROR, error.what());
  } catch (...) {
    return report(DDF_INTERNAL_ERROR, "unknown exception");
  }
}

}  // namespace ddforce
