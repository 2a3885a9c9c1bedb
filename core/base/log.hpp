// Messages and progress, passed to the host's callbacks. Nothing is ever printed.
#pragma once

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

  /// `level` is a DDF_LOG_* value.
  template <class... Parts>
  void write(int level, const Parts&... parts) const {
    if (logger_) write_text(level, text(parts...));
  }
  void progress(const char* task, double fraction) const;

 private:
  void write_text(int level, const std::string& message) const;

  std::shared_ptr<spdlog::logger> logger_;
  ddf_progress_callback progress_callback_ = nullptr;
  void* progress_user_ = nullptr;
  mutable std::mutex one_at_a_time_;
};

}  // namespace ddforce
