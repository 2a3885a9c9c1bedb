// This program's own operator new, which counts, and can be made to fail.
#pragma once

#include <cstdint>

namespace ddforce::tests {

/// Calls of operator new so far, and the bytes that are now held.
std::int64_t allocation_count();
std::int64_t allocated_bytes();

/// While it lives, the allocation after the next `allowed` fails, and with `for_good` all later.
class FailingAllocation {
 public:
  FailingAllocation(std::int64_t allowed, bool for_good);
  FailingAllocation(const FailingAllocation&) = delete;
  FailingAllocation& operator=(const FailingAllocation&) = delete;
  ~FailingAllocation();
};

}  // namespace ddforce::tests
