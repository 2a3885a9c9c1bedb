// What an evaluation chose, counted and took, by name: the results that a host can read.
#pragma once

#include <chrono>
#include <map>

#include "core/base/value.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

class Report {
 public:
  using Entries = std::map<std::string, Value, std::less<>>;

  /// Has every result, so that a host can ask for any at any time.
  Report() {
    for (const char* name : {"method", "kernel", "simd"}) choose(name, Value::word(""));
    for (const char* name : {"order", "depth", "gauss_points", "real_bytes", "threads", "ranks"}) {
      choose(name, Value::integer(0));
    }
    for (const char* name : {"cutoff", "close_reach", "piece_length", "near_radius", "max_move",
                             "predicted_time", "predicted_setup"}) {
      choose(name, Value::real(0));
    }
    choose("grid", Value::reals({0, 0, 0}));
    for (const char* name : {"segments", "pieces", "points", "ghosts", "cells", "expansions",
                             "close_pairs", "lent_pairs", "point_pairs", "translations", "passes",
                             "work", "table_bytes", "bytes_sent", "messages"}) {
      entries_[std::string("count.") + name] = Value::integer(0);
    }
    for (const char* name : {"total", "tables", "plan", "sort", "exchange", "far", "images", "near",
                             "close", "surfaces"}) {
      entries_[std::string("time.") + name] = Value::real(0);
    }
    for (const char* name : {"pair", "close_pair", "point", "cell", "translation", "mesh"})
      cost(name, 0, 0, 0);
  }

  void choose(const std::string& name, Value value) {
    entries_["chosen." + name] = std::move(value);
  }
  template <class Number>
  void count(const std::string& name, Number amount) {
    entries_.at("count." + name).numbers[0] += static_cast<double>(static_cast<long long>(amount));
  }

  /// The nanoseconds that the plan allowed for one item of work, and those that `count` such items
  /// then took each. They compare on one thread.
  void cost(const std::string& name, double planned, double seconds, Index count) {
    entries_["cost." + name] =
        Value::reals({planned, count > 0 ? 1e9 * seconds / static_cast<double>(count) : 0});
  }

  /// Runs `work` and adds its wall time to a phase, less that of any phases timed within it.
  /// Returns the whole of it.
  template <class Work>
  double time(const std::string& phase, const Work& work) {
    const double before = in_phases_;
    const double taken = seconds_of(work);
    entries_.at("time." + phase).numbers[0] += taken - (in_phases_ - before);
    in_phases_ = before + taken;
    return taken;
  }
  template <class Work>
  void time_total(const Work& work) {
    entries_.at("time.total").numbers[0] = seconds_of(work);
  }

  const Entries& entries() const { return entries_; }

 private:
  Entries entries_;
  double in_phases_ = 0;  // the sum of their times
};

}  // namespace ddforce
