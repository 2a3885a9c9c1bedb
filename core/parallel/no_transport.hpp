// Stands in for mpi_transport.hpp in a build without MPI. It cannot be made, so it is never called.
#pragma once

#include "core/base/error.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

struct Transport {
  struct Requests {
    static void reserve(Index /*most*/) {}
    static bool poll() { return true; }
  };

  explicit Transport(Index /*fortran_handle*/) {
    throw Error(DDF_UNSUPPORTED, "this ddforce was built without MPI");
  }

  static int rank() { return 0; }
  static int size() { return 1; }
  static void minimum(const auto&... /*arguments*/) {}
  static void reduce(const auto&... /*arguments*/) {}
  static void broadcast(const auto&... /*arguments*/) {}
  static void transpose(const auto&... /*arguments*/) {}
  static void gather(const auto&... /*arguments*/) {}
  static void send(const auto&... /*arguments*/) {}
  static void receive(const auto&... /*arguments*/) {}
};

}  // namespace ddforce
