// Everything that the command says on standard error: its log, and on a terminal a progress bar.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "tools/client/context.hpp"
#include "tools/client/process.hpp"

namespace spdlog {
class logger;
}

namespace ddforce::tools {

class Console {
 public:
  enum class Level { kErrors, kWarnings, kSummary, kDetails };

  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  void set_level(Level level);
  /// Shows the library's log and progress here. The console must outlive the context.
  void listen_to(Context& context);

  void detail(std::string_view message);
  void say(std::string_view message);
  void warn(std::string_view message);
  void error(std::string_view message);

  /// Draws a bar once a task has lasted long enough to wait for, and removes it at fraction 1.
  void progress(std::string_view task, double fraction);

 private:
  void erase_bar();

  std::unique_ptr<spdlog::logger> logger_;
  bool bars_allowed_ = false;
  bool bar_visible_ = false;
  std::string task_;
  Stopwatch task_clock_;
  double next_drawing_ = 0;
};

}  // namespace ddforce::tools
