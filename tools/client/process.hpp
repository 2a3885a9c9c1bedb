// What the programs here share as processes: exit statuses, the clock, memory and standard output.
#pragma once

#include <sys/resource.h>

#include <chrono>
#include <string>
#include <string_view>

#include "core/base/error.hpp"
#include "tools/formats/output_file.hpp"

namespace ddforce::tools {

struct Outcome {
  ddf_status status = DDF_OK;
  std::string message;

  /// 0 done; 2 the user's input or options are wrong; 1 anything else.
  int exit_status() const {
    switch (status) {
      case DDF_OK:
        return 0;
      case DDF_INVALID_ARGUMENT:
      case DDF_UNKNOWN_NAME:
      case DDF_NOT_READY:
      case DDF_UNSUPPORTED:
      case DDF_LIMIT_EXCEEDED:
        return 2;
      default:
        return 1;
    }
  }
};

template <class Work>
Outcome attempt(Work&& work) {
  Outcome outcome;
  catch_errors(work, [&outcome](ddf_status status, const char* message) {
    outcome = {status, message};
    return status;
  });
  return outcome;
}

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

inline Index peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return Index{1024} * usage.ru_maxrss;
}

/// Writes to standard output, and throws if that fails.
inline void print(std::string_view words) {
  OutputFile out("-");
  out.write(words);
  out.commit();
}

}  // namespace ddforce::tools
