// The floating-point environment in which the library computes.
//
// A host may trap on division by zero, round upwards, or flush small numbers to zero. The library
// relies on none of these: it computes on padding, lets infinities through, and finds the nearest
// integer by adding a large number. So each call and each worker thread switches to the default
// environment, and gives the host's back afterwards, with its exception flags as they were.
#pragma once

#include <cfenv>

namespace ddforce {

/// Puts this thread in an environment for as long as it lives.
class FloatingPointScope {
 public:
  explicit FloatingPointScope(const std::fenv_t* inner = FE_DFL_ENV) {
    std::fegetenv(&outer_);
    std::fesetenv(inner);
  }
  ~FloatingPointScope() { std::fesetenv(&outer_); }
  FloatingPointScope(const FloatingPointScope&) = delete;
  FloatingPointScope& operator=(const FloatingPointScope&) = delete;

  const std::fenv_t& outer() const { return outer_; }

 private:
  std::fenv_t outer_{};
};

}  // namespace ddforce
