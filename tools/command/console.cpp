#include "tools/command/console.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "core/base/printable.hpp"

namespace ddforce::tools {
namespace {

void to_terminal(const std::string& bytes) { static_cast<void>(std::fputs(bytes.c_str(), stderr)); }

void log_line(spdlog::logger& logger, spdlog::level::level_enum level, std::string_view message) {
  if (logger.should_log(level)) logger.log(level, spdlog::string_view_t(printable(message)));
}

}  // namespace

Console::Console()
    : logger_(std::make_unique<spdlog::logger>("ddforce",
                                               std::make_shared<spdlog::sinks::stderr_sink_mt>())) {
  logger_->set_pattern("%v");
}

Console::~Console() { erase_bar(); }

void Console::set_level(Level level) {
  constexpr std::array kLevels{spdlog::level::err, spdlog::level::warn, spdlog::level::info,
                               spdlog::level::debug};
  logger_->set_level(kLevels[static_cast<std::size_t>(level)]);
  bars_allowed_ = level >= Level::kSummary && isatty(STDERR_FILENO) == 1;
}

void Console::listen_to(Context& context) {
  const ddf_log_callback on_log = [](void* user, std::int32_t level, const char* message) {
    auto& console = *static_cast<Console*>(user);
    attempt([&] { level >= DDF_LOG_WARNING ? console.warn(message) : console.detail(message); });
  };
  const ddf_progress_callback on_progress = [](void* user, const char* task, double fraction) {
    attempt([&] { static_cast<Console*>(user)->progress(task, fraction); });
  };
  context.call(ddf_set_log_callback, on_log, this);
  if (bars_allowed_) context.call(ddf_set_progress_callback, on_progress, this);
}

void Console::detail(std::string_view message) {
  if (logger_->should_log(spdlog::level::debug)) erase_bar();
  log_line(*logger_, spdlog::level::debug, text("ddforce: ", message));
}

void Console::say(std::string_view message) {
  erase_bar();
  log_line(*logger_, spdlog::level::info, message);
}

void Console::warn(std::string_view message) {
  erase_bar();
  log_line(*logger_, spdlog::level::warn, text("ddforce: warning: ", message));
}

void Console::error(std::string_view message) {
  erase_bar();
  log_line(*logger_, spdlog::level::err, text("ddforce: error: ", message));
}

void Console::progress(std::string_view task, double fraction) {
  constexpr double kPatience = 0.3;
  constexpr double kFrame = 0.1;
  constexpr int kBarWidth = 30;
  constexpr std::size_t kLongestTask = 40;
  if (!bars_allowed_) return;
  if (task_.empty()) {
    task_ = task;
    task_clock_ = {};
    next_drawing_ = kPatience;
  }
  if (!(fraction < 1)) {
    // A task within another leaves the outer one's clock running.
    if (task != task_) return;
    task_.clear();
    return erase_bar();
  }
  if (task_clock_.seconds() < next_drawing_) return;
  next_drawing_ = task_clock_.seconds() + kFrame;
  const int percent = static_cast<int>(100 * std::max(fraction, 0.0));
  std::string bar(kBarWidth, '.');
  std::fill_n(bar.begin(), percent * kBarWidth / 100, '#');
  to_terminal(text("\r[", bar, "] ", percent, "% ", task.substr(0, kLongestTask), "\x1b[K"));
  bar_visible_ = true;
}

void Console::erase_bar() {
  if (bar_visible_) to_terminal("\r\x1b[K");
  bar_visible_ = false;
}

}  // namespace ddforce::tools
