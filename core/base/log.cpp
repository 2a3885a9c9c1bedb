#include "core/base/log.hpp"

#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include <algorithm>

#include "core/base/floating_point.hpp"
#include "core/base/printable.hpp"

namespace ddforce {
namespace {

// spdlog counts trace, debug, info, warning.
constexpr int kLevelShift = spdlog::level::debug - static_cast<int>(DDF_LOG_DEBUG);

class CallbackSink : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  CallbackSink(ddf_log_callback callback, void* user) : callback_(callback), user_(user) {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    const std::string line(message.payload.data(), message.payload.size());
    callback_(user_, message.level - kLevelShift, line.c_str());
  }
  void flush_() override {}

  ddf_log_callback callback_;
  void* user_;
};

}  // namespace

void Log::set_callback(ddf_log_callback callback, void* user) {
  if (callback == nullptr) {
    logger_.reset();
    return;
  }
  // The logger stays out of spdlog's registry, which the host may be using.
  logger_ =
      std::make_shared<spdlog::logger>("ddforce", std::make_shared<CallbackSink>(callback, user));
  logger_->set_level(spdlog::level::debug);
  logger_->set_error_handler([](const std::string& /*unprinted*/) {});
}

void Log::set_progress_callback(ddf_progress_callback callback, void* user) {
  progress_callback_ = callback;
  progress_user_ = user;
}

void Log::set_cancel_callback(ddf_cancel_callback callback, void* user) {
  cancel_callback_ = callback;
  cancel_user_ = user;
}

template <class Callback>
auto Log::as_host(const Callback& callback) const {
  const std::lock_guard lock(one_at_a_time_);
  const FloatingPointScope hosts(&host_environment_);
  return callback();
}

void Log::write_text(int level, const std::string& message) const {
  const int known = std::clamp<int>(level, DDF_LOG_DEBUG, DDF_LOG_WARNING);
  const std::string line = printable(message);
  as_host([&] {
    logger_->log(static_cast<spdlog::level::level_enum>(known + kLevelShift),
                 spdlog::string_view_t(line));
  });
}

void Log::progress(const char* task, double fraction) const {
  if (progress_callback_ == nullptr) return;
  std::array<char, 256> name;
  copy_printable(task == nullptr ? "" : task, name);
  as_host([&] { progress_callback_(progress_user_, name.data(), fraction); });
}

bool Log::host_cancels() const {
  return can_cancel() && as_host([&] { return cancel_callback_(cancel_user_); }) != 0;
}

}  // namespace ddforce
