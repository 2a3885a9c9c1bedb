// The host's services in C++: failures are exceptions, and tables free themselves.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "core/base/error.hpp"
#include "core/math/vec3.hpp"
#include "ddforce_plugin.h"

namespace ddforce::plugin {

/// For a status from the host or a kernel, which have already told the host the cause.
inline void check(ddf_status status) {
  if (status != DDF_OK) throw Error(status, "a call from a plugin failed");
}

/// Runs `work` behind the ABI: nothing is thrown, and the host learns why it failed.
template <class Work>
ddf_status guard(const ddf_host* host, Work&& work) noexcept {
  return catch_errors(std::forward<Work>(work), [host](ddf_status status, const char* message) {
    return host->fail(host, status, message);
  });
}

/// A table from the host's cache.
class Table {
 public:
  Table() = default;
  Table(const ddf_host* host, const ddf_table& table) : host_(host), table_(table) {}
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  Table(Table&& other) noexcept { *this = std::move(other); }
  Table& operator=(Table&& other) noexcept {
    std::swap(host_, other.host_);
    std::swap(table_, other.table_);
    return *this;
  }
  ~Table() {
    if (host_ != nullptr) host_->release_table(host_, &table_);
  }

  template <class T>
  std::span<const T> as() const {
    return {static_cast<const T*>(table_.data), table_.bytes / sizeof(T)};
  }

 private:
  const ddf_host* host_ = nullptr;
  ddf_table table_{};
};

/// Where a table is built.
class TableSink {
 public:
  TableSink(void* (*reserve)(void*, Index), void* sink) : allocate_(reserve), sink_(sink) {}

  /// Zeroed room for the whole table. Call it once.
  template <class T>
  std::span<T> allocate(Index count) const {
    void* data = allocate_(sink_, count * static_cast<Index>(sizeof(T)));
    if (data == nullptr) throw std::bad_alloc();
    return {static_cast<T*>(data), static_cast<std::size_t>(count)};
  }

 private:
  void* (*allocate_)(void*, Index);
  void* sink_;
};

class Host {
 public:
  explicit Host(const ddf_host* host) : host_(host) {}

  const ddf_host* get() const { return host_; }
  const ddf_host* operator->() const { return host_; }

  void log(int level, const std::string& message) const {
    host_->log(host_, level, message.c_str());
  }
  /// Unless it is empty.
  void warn(const std::string& message) const {
    if (!message.empty()) log(DDF_LOG_WARNING, message);
  }
  void progress(const char* task, double fraction) const { host_->progress(host_, task, fraction); }

  /// Throws if the host wants the call to stop. For long loops that are not parallel ones.
  void checkpoint() const { check(host_->checkpoint(host_)); }

  std::span<const double> numbers(const char* name) const {
    const double* values = nullptr;
    const Index count = host_->option_numbers(host_, name, &values);
    return {values, static_cast<std::size_t>(count)};
  }
  std::optional<double> number(const char* name) const {
    const auto values = numbers(name);
    return values.empty() ? std::nullopt : std::optional(values[0]);
  }

  /// Calls body(item, thread) for every item below `count`.
  template <class Body>
  void parallel_for(Index count, const Body& body) const {
    Closure<Body> closure{host_, &body};
    const ddf_task task = [](void* user, Index item, int32_t thread) {
      const auto& [host, call] = *static_cast<Closure<Body>*>(user);
      return guard(host, [&, call = call] { (*call)(item, thread); });
    };
    check(host_->parallel_for(host_, count, task, &closure));
  }

  /// Calls body(first, end) for blocks of up to `size` items.
  template <class Body>
  void parallel_blocks(Index count, Index size, const Body& body) const {
    parallel_for((count + size - 1) / size, [&](Index block, int /*thread*/) {
      body(block * size, std::min(count, (block + 1) * size));
    });
  }

  /// The table of that key, from the cache or else from build(TableSink).
  template <class Build>
  Table table(const std::string& key, const Build& build) const {
    Closure<Build> closure{host_, &build};
    const ddf_table_builder builder = [](void* user, void* (*allocate)(void*, Index), void* sink) {
      const auto& [host, call] = *static_cast<Closure<Build>*>(user);
      return guard(host, [&, call = call] { (*call)(TableSink(allocate, sink)); });
    };
    ddf_table table{};
    check(host_->acquire_table(host_, key.c_str(), builder, &closure, &table));
    return {host_, table};
  }

 private:
  template <class Call>
  struct Closure {
    const ddf_host* host;
    const Call* call;
  };

  const ddf_host* host_;
};

}  // namespace ddforce::plugin
