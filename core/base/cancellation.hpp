// How a long call learns that the host wants it to stop.
//
// Loops pass a checkpoint every few milliseconds. There the thread that made the call asks the
// host's callback, now and then; once the answer is yes, every thread throws DDF_CANCELLED at its
// next checkpoint. That is an ordinary failure, so it leaves the context as any other does.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "core/base/error.hpp"

namespace ddforce {

class Cancellation {
 public:
  using Question = std::function<bool()>;

  /// Checkpoints work only while one of these lives. So a call cannot be cancelled once it has
  /// begun to change the context or to write its outputs.
  class Scope {
   public:
    /// With an empty question, nothing is ever asked.
    Scope(Cancellation& cancellation, Question wants_to_stop) : cancellation_(cancellation) {
      cancellation_.wants_to_stop_ = std::move(wants_to_stop);
      cancellation_.caller_ = std::this_thread::get_id();
      cancellation_.next_question_ = {};
    }
    ~Scope() {
      cancellation_.wants_to_stop_ = nullptr;
      cancellation_.is_cancelled_ = false;
    }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Cancellation& cancellation_;
  };

  bool is_possible() const { return wants_to_stop_ != nullptr; }

  /// For any thread. It costs a look at the clock at most.
  bool is_cancelled() {
    if (!is_possible()) return false;
    if (is_cancelled_.load(std::memory_order_relaxed)) return true;
    if (std::this_thread::get_id() != caller_ || Clock::now() < next_question_) return false;
    is_cancelled_ = wants_to_stop_();
    next_question_ = Clock::now() + kInterval;
    return is_cancelled_;
  }

  void checkpoint() {
    if (is_cancelled()) raise();
  }
  [[noreturn]] static void raise() { throw Error(DDF_CANCELLED, "the call was cancelled"); }

 private:
  using Clock = std::chrono::steady_clock;
  /// Long enough that a Python callback, which may wait 5 ms for its interpreter, costs little.
  static constexpr std::chrono::milliseconds kInterval{50};

  Question wants_to_stop_;
  std::thread::id caller_;
  Clock::time_point next_question_;
  std::atomic<bool> is_cancelled_ = false;
};

}  // namespace ddforce
