#include "tests/faults/allocator.hpp"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <limits>
#include <new>

namespace ddforce::tests {
namespace {

constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();

std::atomic<std::int64_t> allocations_made = 0;
std::atomic<std::int64_t> bytes_held = 0;
std::atomic<std::int64_t> first_to_fail = kNever;
std::atomic<std::int64_t> last_to_fail = kNever;

void* allocate_or_null(std::size_t bytes, std::align_val_t alignment = {}) noexcept {
  const std::int64_t number = allocations_made++;
  void* data = nullptr;
  if ((number >= first_to_fail && number <= last_to_fail) ||
      posix_memalign(&data, std::max<std::size_t>(static_cast<std::size_t>(alignment), 16),
                     std::max<std::size_t>(bytes, 1)) != 0) {
    return nullptr;
  }
  bytes_held += static_cast<std::int64_t>(malloc_usable_size(data));
  return data;
}

void* allocate_or_throw(std::size_t bytes, std::align_val_t alignment = {}) {
  void* data = allocate_or_null(bytes, alignment);
  if (data == nullptr) throw std::bad_alloc();
  return data;
}

[[gnu::noinline]] void release(void* data) noexcept {
  if (data != nullptr) bytes_held -= static_cast<std::int64_t>(malloc_usable_size(data));
  std::free(data);
}

}  // namespace

std::int64_t allocation_count() { return allocations_made; }
std::int64_t allocated_bytes() { return bytes_held; }

FailingAllocation::FailingAllocation(std::int64_t allowed, bool for_good) {
  last_to_fail = for_good ? kNever : allocations_made + allowed;
  first_to_fail = allocations_made + allowed;
}

FailingAllocation::~FailingAllocation() { first_to_fail = kNever; }

}  // namespace ddforce::tests

// The forms for arrays are left alone: they call these, or under a sanitizer are its own.
void* operator new(std::size_t bytes) { return ddforce::tests::allocate_or_throw(bytes); }
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return ddforce::tests::allocate_or_throw(bytes, alignment);
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return ddforce::tests::allocate_or_null(bytes);
}
void operator delete(void* data) noexcept { ddforce::tests::release(data); }
void operator delete(void* data, std::size_t /*bytes*/) noexcept { ddforce::tests::release(data); }
void operator delete(void* data, std::align_val_t /*alignment*/) noexcept {
  ddforce::tests::release(data);
}
void operator delete(void* data, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  ddforce::tests::release(data);
}
