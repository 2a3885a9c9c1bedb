// What an evaluation chose, counted and took, by name.
#pragma once

#include <chrono>
#include <map>

#include "core/base/value.hpp"

namespace ddforce {

class Report {
 public:
  using Entries = std::map<std::string, Value, std::less<>>;

  /// Has every result, so that a host can ask for any at any time.
  Report() {
    for (const char* name : {"method", "kernel", "simd"}) choose(name, Value::word(""));
    for (const char* name : {"order", "depth", "gauss_points", "threads", "ranks"}) {
      choose(name, Value::integer(0));
    }
    for (const char* name : {"cutoff", "piece_length", "near_radius", "max_move"}) {
      choose(name, Value::real(0));
    }
    choose("grid", Value::reals({0, 0, 0}));
    for (const char* name : {"segments", "pieces", "points", "ghosts", "cells", "close_pairs",
                             "lent_pairs", "point_pairs", "translations", "passes", "work",
                             "table_bytes", "bytes_sent", "messages"}) {
      entries_[std::string("count.") + name] = Value::integer(0);
    }
    for (const char* name :
         {"total", "tables", "plan", "sort", "exchange", "far", "images", "near", "close"}) {
      entries_[std::string("time.") + name] = Value::real(0);
    }
  }

  void choose(const std::string& name, Value value) {
    entries_["chosen." + name] = std::move(value);
  }
  template <class Number>
  void count(const std::string& name, Number amount) {
    entries_.at("count." + name).numbers[0] += static_cast<double>(static_cast<long long>(amount));
  }

  /// Runs `work` and adds its wall time to a phase, less that of any phases timed within it.
  template <class Work>
  void time(const std::string& phase, const Work& work) {
    const double before = in_phases_;
    const double taken = seconds_of(work);
    entries_.at("time." + phase).numbers[0] += taken - (in_phases_ - before);
    in_phases_ = before + taken;
  }
  template <class Work>
  void time_total(const Work& work) {
    entries_.at("time.total").numbers[0] = seconds_of(work);
  }

  const Entries& entries() const { return entries_; }

 private:
  template <class Work>
  static double seconds_of(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  Entries entries_;
  double in_phases_ = 0;  // the sum of their times
};

}  // namespace ddforce
