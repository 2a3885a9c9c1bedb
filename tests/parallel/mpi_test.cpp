// What MPI itself may do to an evaluation: fail a call, or be given something unfit. These tests
// run with each MPI that the build found.
#include <doctest/doctest.h>

#include <thread>

#include "tests/parallel/host.hpp"
#include "tools/client/process.hpp"

namespace ddforce::tests {
namespace {

/// Makes the next call of one MPI function fail, through MPI's profiling interface.
struct Sabotage {
  std::string_view function;
  bool takes_part = false;  ///< the call does its work, and then reports a failure
  bool has_struck = false;
  bool has_sent = false;

  int pass(std::string_view called, const auto& call) {
    // Only a test of messages fails. That of a roll call can leave the other rank inside the
    // blocking collective that follows, which nothing can end.
    const bool follows_send = std::exchange(has_sent, called == "MPI_Isend");
    if (called == "MPI_Test" && !follows_send) return call();
    if (called != function || has_struck) return call();
    has_struck = true;
    if (takes_part) call();
    return MPI_ERR_OTHER;
  }
} sabotage;

}  // namespace
}  // namespace ddforce::tests

// NOLINTBEGIN: the names and parameters are MPI's.
#define DDF_SABOTAGED(name, parameters, arguments)                                  \
  extern "C" [[gnu::visibility("default")]] int name parameters {                   \
    return ddforce::tests::sabotage.pass(#name, [&] { return P##name arguments; }); \
  }
DDF_SABOTAGED(MPI_Allreduce, (const void* a, void* b, int n, MPI_Datatype t, MPI_Op o, MPI_Comm c),
              (a, b, n, t, o, c))
DDF_SABOTAGED(MPI_Iallreduce,
              (const void* a, void* b, int n, MPI_Datatype t, MPI_Op o, MPI_Comm c, MPI_Request* r),
              (a, b, n, t, o, c, r))
DDF_SABOTAGED(MPI_Bcast, (void* a, int n, MPI_Datatype t, int root, MPI_Comm c), (a, n, t, root, c))
DDF_SABOTAGED(MPI_Alltoall,
              (const void* a, int n, MPI_Datatype t, void* b, int m, MPI_Datatype u, MPI_Comm c),
              (a, n, t, b, m, u, c))
DDF_SABOTAGED(MPI_Allgatherv,
              (const void* a, int n, MPI_Datatype t, void* b, const int* m, const int* at,
               MPI_Datatype u, MPI_Comm c),
              (a, n, t, b, m, at, u, c))
DDF_SABOTAGED(MPI_Isend,
              (const void* a, int n, MPI_Datatype t, int to, int tag, MPI_Comm c, MPI_Request* r),
              (a, n, t, to, tag, c, r))
DDF_SABOTAGED(MPI_Irecv,
              (void* a, int n, MPI_Datatype t, int from, int tag, MPI_Comm c, MPI_Request* r),
              (a, n, t, from, tag, c, r))
DDF_SABOTAGED(MPI_Test, (MPI_Request * r, int* done, MPI_Status* s), (r, done, s))
DDF_SABOTAGED(MPI_Comm_dup, (MPI_Comm c, MPI_Comm* copy), (c, copy))
// NOLINTEND

namespace ddforce::tests {
namespace {

using doctest::Contains;

const tools::Network& few_lines() {
  static const tools::Network network = tools::generate({.kind = "lines", .segments = 200});
  return network;
}

/// Asks for forces under a sabotage, which must fail the call and leave its outputs alone.
void check_failure(Host& host, const Sabotage& plan) {
  Ends ends(host.rows.size());
  std::ranges::fill(ends.first, Vec3{7, 7, 7});
  const Numbers before = ends.numbers();
  sabotage = plan;
  const tools::Outcome outcome = tools::attempt(
      [&] { host.call(ddf_segment_forces, array_of(ends.first), array_of(ends.second)); });
  CHECK(std::exchange(sabotage, {}).has_struck == !plan.function.empty());
  CHECK(outcome.status == DDF_IO_FAILURE);
  CHECK(outcome.message.find("MPI") != std::string::npos);
  CHECK(ends.numbers() == before);
}

TEST_CASE("two ranks give the forces of one") {
  const auto forces = [](const Group& group) {
    return Host(group, few_lines(), Deal::kScattered).forces();
  };
  const Numbers alone = serially(forces);
  on_ranks(2, [&](const Group& group) {
    CHECK(relative_difference(forces(group), alone) < kAgreement);
  });
}

TEST_CASE("a blocking collective that fails is a status on all ranks, and the next call works") {
  on_ranks(2, [](const Group& group) {
    const Numbers expected = Host(group, few_lines(), Deal::kBlocks).forces();
    for (const char* function : {"MPI_Allreduce", "MPI_Bcast", "MPI_Alltoall", "MPI_Allgatherv"}) {
      INFO(std::string(function));
      Host host(group, few_lines(), Deal::kBlocks);
      check_failure(host, {function});
      check_failure(host, group.is_last() ? Sabotage{function, true} : Sabotage{});
      CHECK(host.forces() == expected);
    }
  });
}

TEST_CASE("a message that fails on one rank is a status on all, until the communicator is set") {
  on_ranks(2, [](const Group& group) {
    Host host(group, few_lines(), Deal::kBlocks);
    const Numbers expected = host.forces();
    for (const char* function : {"MPI_Iallreduce", "MPI_Isend", "MPI_Irecv", "MPI_Test"}) {
      INFO(std::string(function));
      check_failure(host, group.is_last() ? Sabotage{function} : Sabotage{});
      CHECK_THROWS_WITH(host.forces(), Contains("until it is set again"));
      host.call(ddf_set_communicator, MPI_Comm_c2f(group.communicator));
      CHECK(host.forces() == expected);
    }
  });
}

// Summed pair by pair, these would keep each rank busy for minutes between two messages.
TEST_CASE(
    "one rank cancels all, at the start or in the middle of their work, and the next call works") {
  const tools::Network many = tools::generate({.kind = "loops", .segments = 60000, .periodic = {}});
  int world = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &world);
  on_ranks(std::min(world, 5), [&](const Group& group) {
    Host host(group, many, Deal::kBlocks, {{"method", "direct"}, {"tol", "1e-10"}});
    for (const int questions : {1, 12}) {
      int left = group.is_last() ? questions : -1;
      const auto count_down =
          +[](void* user) -> std::int32_t { return --*static_cast<int*>(user) == 0 ? 1 : 0; };
      host.call(ddf_set_cancel_callback, count_down, &left);
      CHECK(tools::attempt([&] { host.call(ddf_freeze); }).status == DDF_CANCELLED);
    }
    host.call(ddf_set_cancel_callback, nullptr, nullptr);
    host.set("method", "auto");
    host.set("tol", "1e-1");
    CHECK(tools::attempt([&] { host.call(ddf_build_tables); }).message.empty());
  });
}

TEST_CASE("an unfit communicator is refused, and the former one stays") {
  on_ranks(2, [](const Group& group) {
    Host host(group, few_lines(), Deal::kBlocks);
    const Numbers expected = host.forces();
    const auto give = [&](Index handle) { host.call(ddf_set_communicator, handle); };

    MPI_Comm between = MPI_COMM_NULL;
    MPI_Intercomm_create(MPI_COMM_SELF, 0, group.communicator, 1 - group.rank, 0, &between);
    CHECK_THROWS_WITH(give(MPI_Comm_c2f(between)), Contains("intercommunicator"));
    MPI_Comm_free(&between);
    for (const Index handle :
         {Index{MPI_Comm_c2f(MPI_COMM_NULL)}, Index{-1}, Index{12345}, Index{1} << 40}) {
      CHECK_THROWS_WITH(give(handle), Contains("not the Fortran handle"));
    }
    sabotage = {"MPI_Comm_dup"};
    CHECK_THROWS_WITH(give(MPI_Comm_c2f(group.communicator)), Contains("MPI_Comm_dup failed"));
    sabotage = {};
    CHECK(host.forces() == expected);
  });
}

TEST_CASE("under MPI_THREAD_FUNNELED a call from another thread is refused") {
  on_ranks(2, [](const Group& group) {
    Host host(group, few_lines(), Deal::kBlocks);
    const Numbers expected = host.forces();
    tools::Outcome outcome;
    std::thread([&] { outcome = tools::attempt([&] { host.call(ddf_freeze); }); }).join();
    CHECK(outcome.message.find("MPI_THREAD_SERIALIZED") != std::string::npos);
    CHECK(host.forces() == expected);
  });
}

TEST_CASE("the ranks of a node share its CPUs") {
  on_ranks(2, [](const Group& group) {
    Host host(group, few_lines(), Deal::kBlocks, {{"threads", "0"}});
    host.forces();
    if (std::getenv("OMP_NUM_THREADS") != nullptr) return;
    CHECK(group.sum(host.result("chosen.threads")) <=
          std::max(2U, std::thread::hardware_concurrency()));
  });
}

}  // namespace
}  // namespace ddforce::tests
