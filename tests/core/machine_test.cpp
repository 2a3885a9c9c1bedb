// The share of the machine, read from made-up copies of /proc and /sys.
#include "core/base/machine.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <filesystem>
#include <fstream>

namespace ddforce {
namespace {

class MadeUpSystem {
 public:
  MadeUpSystem() { REQUIRE(mkdtemp(root_.data()) != nullptr); }
  ~MadeUpSystem() { std::filesystem::remove_all(root_); }

  void write(const std::string& path, const std::string& contents) const {
    std::filesystem::create_directories(std::filesystem::path(root_ + path).parent_path());
    std::ofstream(root_ + path) << contents << '\n';
  }
  Machine read() const { return Machine::read(root_); }

 private:
  std::string root_ = (std::filesystem::temp_directory_path() / "ddforce-XXXXXX").string();
};

TEST_CASE_FIXTURE(MadeUpSystem, "without control groups nothing is limited") {
  CHECK(std::isinf(read().group_memory));
  CHECK(std::isinf(read().group_cpus));
  CHECK(read().memory > 0);
}

TEST_CASE_FIXTURE(MadeUpSystem,
                  "control groups of version 2: the least limit on the way up binds") {
  write("/proc/self/cgroup", "0::/job/step/task");
  write("/proc/self/mountinfo", "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw");
  write("/sys/fs/cgroup/job/memory.max", "4000");
  write("/sys/fs/cgroup/job/cpu.max", "max 100000");
  write("/sys/fs/cgroup/job/step/memory.max", "9000");
  write("/sys/fs/cgroup/job/step/cpu.max", "250000 100000");
  write("/sys/fs/cgroup/job/step/task/memory.max", "max");
  write("/sys/fs/cgroup/other/memory.max", "10");
  CHECK(read().group_memory == 4000);
  CHECK(read().group_cpus == 2.5);
  write("/sys/fs/cgroup/job/step/task/memory.high", "3000");
  CHECK(read().group_memory == 3000);
}

TEST_CASE_FIXTURE(MadeUpSystem, "control groups of version 1, mounted as in a container") {
  write("/proc/self/cgroup", "5:cpuset:/\n4:memory:/box/7\n3:cpu,cpuacct:/box/7/inner\n0::/");
  write("/proc/self/mountinfo",
        "33 32 0:30 /box/7 /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
        "36 32 0:33 /box/7 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
        "37 32 0:33 /box/8 /elsewhere ro - cgroup cgroup rw,memory");
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "5000");
  write("/elsewhere/memory.limit_in_bytes", "10");
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000");
  write("/sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_quota_us", "150000");
  write("/sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_period_us", "50000");
  CHECK(read().group_memory == 5000);
  CHECK(read().group_cpus == 3);
}

TEST_CASE("ranks divide what they share, and keep what is their own") {
  Machine node{.memory = 64,
               .cpus = 32,
               .group_memory = INFINITY,
               .group_cpus = INFINITY,
               .process_memory = INFINITY,
               .process_cpus = 32};
  CHECK(node.cpu_share({}) == 32);
  CHECK(node.cpu_share({4, 4}) == 8);
  CHECK(node.cpu_share({64, 64}) == 1);
  CHECK(node.memory_share({4, 4}) == 16);

  node.process_cpus = 4;  // bound to cores of its own, or all confined to the same four
  CHECK(node.cpu_share({4, 1}) == 4);
  CHECK(node.cpu_share({4, 4}) == 1);

  node.group_cpus = 5;
  node.group_memory = 32;
  CHECK(node.cpu_share({2, 1}) == 2);
  CHECK(node.memory_share({2, 1}) == 16);
  node.launched_on_node = 8;  // most of them are outside the communicator
  CHECK(node.memory_share({2, 1}) == 4);
  node.process_memory = 3;
  CHECK(node.memory_share({2, 1}) == 3);
}

TEST_CASE("neighbours compete if their CPUs overlap") {
  const std::array<CpuSet, 3> ranks{0b0011, 0b0110, 0b1000};
  CHECK(Neighbours::among(ranks, ranks[0]).on_node == 3);
  CHECK(Neighbours::among(ranks, ranks[0]).on_same_cpus == 2);
  CHECK(Neighbours::among(ranks, ranks[2]).on_same_cpus == 1);
}

}  // namespace
}  // namespace ddforce
