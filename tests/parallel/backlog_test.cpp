// A rank that waits for another does its backlog meanwhile.
#include "core/parallel/backlog.hpp"

#include <doctest/doctest.h>

#include "tests/parallel/host.hpp"

namespace ddforce::tests {
namespace {

constexpr Backlog::Account kAccount{"near", "point_pairs", 2};

/// The first of two ranks, with a backlog. The second comes to no operation until it is released.
class Waiter {
 public:
  explicit Waiter(const Group& group) : group_(group) {
    ranks.attach(MPI_Comm_c2f(group.communicator));
  }

  void release_other() const { MPI_Send(nullptr, 0, MPI_BYTE, 1, 0, group_.communicator); }
  void await_release() const {
    MPI_Recv(nullptr, 0, MPI_BYTE, 0, 0, group_.communicator, MPI_STATUS_IGNORE);
  }
  double result(const char* name) const { return report.entries().at(name).numbers[0]; }

  Communicator ranks;
  Team team;
  Report report;
  Backlog backlog{ranks, team, report};

 private:
  Group group_;
};

TEST_CASE("a wait is filled with the backlog's blocks, each once and in order") {
  on_ranks(2, [](const Group& group) {
    Waiter waiter(group);
    if (group.is_last()) {
      waiter.await_release();
      return waiter.ranks.agree();
    }
    std::vector<Index> firsts;
    const auto sum_leaves = [&](Index first, Index end, int /*thread*/) {
      firsts.push_back(first);
      if (firsts.size() == 4) waiter.release_other();
      return end - first;
    };
    waiter.backlog.add(kAccount, {10, 4, sum_leaves});
    waiter.backlog.add(kAccount, {});
    waiter.backlog.add(kAccount, {7, 2, sum_leaves});
    waiter.ranks.agree();
    CHECK(firsts.size() >= 4);
    waiter.backlog.finish();
    CHECK(firsts == std::vector<Index>{0, 4, 8, 0, 2, 4, 6});
    CHECK(waiter.result("count.point_pairs") == 17);
    CHECK(waiter.result("count.work") == 34);
  });
}

TEST_CASE("a block that fails during a wait lets the operation end, and fails the backlog") {
  on_ranks(2, [](const Group& group) {
    Waiter waiter(group);
    if (group.is_last()) {
      waiter.await_release();
    } else {
      const auto fail = [&](Index /*first*/, Index /*end*/, int /*thread*/) -> Index {
        waiter.release_other();
        throw Error(DDF_PLUGIN_FAILURE, "broke while waiting");
      };
      waiter.backlog.add(kAccount, {3, 1, fail});
    }
    CHECK(waiter.ranks.sum(1) == 2);
    if (!group.is_last()) CHECK_THROWS_WITH(waiter.backlog.finish(), "broke while waiting");
  });
}

TEST_CASE("work done in a wait is timed once") {
  const tools::Network network = tools::generate({.kind = "cluster", .segments = 1000});
  on_ranks(3, [&](const Group& group) {
    Host host(group, network, Deal::kBlocks, {{"method", "ewald"}});
    host.forces();
    double phases = 0;
    for (const std::string phase : {"tables", "plan", "sort", "exchange", "far", "near", "close"})
      phases += host.result("time." + phase);
    CHECK(phases <= host.result("time.total"));
  });
}

}  // namespace
}  // namespace ddforce::tests
