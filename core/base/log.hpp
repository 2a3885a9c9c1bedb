// The host's three callbacks: for messages, for progress, and for cancelling. Nothing is printed.
//
// They run one at a time and in the host's floating-point environment, and whatever they do to that
// environment does not reach the library.
#pragma once

#include <cfenv>
#include <memory>
#include <mutex>
#include <string>

#include "core/base/error.hpp"

namespace spdlog {
class logger;
}

namespace ddforce {

class Log {
 public:
  void set_callback(ddf_log_callback callback, void* user);
  void set_progress_callback(ddf_progress_callback callback, void* user);
  void set_cancel_callback(ddf_cancel_callback callback, void* user);
  /// That in which the host made the call in progress.
  void set_host_environment(const std::fenv_t& environment) { host_environment_ = environment; }

  /// `level` is a DDF_LOG_* value.
  template <class... Parts>
  void write(int level, const Parts&... parts) const {
    if (logger_) write_text(level, text(parts...));
  }
  /// Unless it is empty.
  void warn(const std::string& message) const {
    if (!message.empty()) write(DDF_LOG_WARNING, message);
  }
  void progress(const char* task, double fraction) const;

  bool can_cancel() const { return cancel_callback_ != nullptr; }
  bool host_cancels() const;

 private:
  template <class Callback>
  auto as_host(const Callback& callback) const;
  void write_text(int level, const std::string& message) const;

  std::shared_ptr<spdlog::logger> logger_;
  ddf_progress_callback progress_callback_ = nullptr;
  void* progress_user_ = nullptr;
  ddf_cancel_callback cancel_callback_ = nullptr;
  void* cancel_user_ = nullptr;
  std::fenv_t host_environment_{};
  mutable std::mutex one_at_a_time_;
};

}  // namespace ddforce
