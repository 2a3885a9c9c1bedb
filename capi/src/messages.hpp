// What ddf_message returns: the reason for a context's last failure.
#pragma once

#include <array>
#include <map>
#include <mutex>
#include <thread>

#include "core/base/printable.hpp"

namespace ddforce::capi {

class Messages {
 public:
  /// After a call that had the context to itself. The reason is empty for a success.
  void set(const char* reason) {
    copy_printable(reason, last_);
    of_threads_.clear();
  }

  /// After a call beside which other threads may be calling too.
  void set_for_thread(const char* reason) noexcept {
    const std::lock_guard lock(mutex_);
    copy_printable(reason, last_);
    try {
      copy_printable(reason, of_threads_[std::this_thread::get_id()]);
    } catch (const std::bad_alloc&) {
      return;  // the thread then reads the last message of any
    }
  }

  const char* get() const {
    const std::lock_guard lock(mutex_);
    const auto own = of_threads_.find(std::this_thread::get_id());
    return (own != of_threads_.end() ? own->second : last_).data();
  }

 private:
  using Text = std::array<char, 1024>;  // fixed, so that "out of memory" can be reported

  mutable std::mutex mutex_;
  Text last_{};
  std::map<std::thread::id, Text> of_threads_;
};

}  // namespace ddforce::capi
