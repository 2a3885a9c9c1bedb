// An array for bulk data: aligned for any vector unit, and not cleared when it is resized.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace ddforce {

/// Asks the system to back a large array with huge pages. They take fewer faults, and are faster to
/// read at random and for MPI to copy.
inline void prefer_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{2} << 20;
  if (bytes >= 2 * kPage && std::align(kPage, kPage, data, bytes) != nullptr)
    madvise(data, bytes / kPage * kPage, MADV_HUGEPAGE);
#endif
}

template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* data = ::operator new(count * sizeof(T), kAlignment);
    prefer_huge_pages(data, count * sizeof(T));
    return static_cast<T*>(data);
  }
  void deallocate(T* data, std::size_t /*count*/) { ::operator delete(data, kAlignment); }

  template <class U>
  void construct(U* /*place*/) {
    static_assert(std::is_trivially_copyable_v<U>, "a Buffer holds plain data");
  }
  template <class U, class... Arguments>
  void construct(U* place, Arguments&&... arguments) {
    ::new (static_cast<void*>(place)) U(std::forward<Arguments>(arguments)...);
  }
  bool operator==(const BufferAllocator&) const = default;
};

/// resize(n) leaves new elements undefined; assign(n, {}) clears them.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace ddforce
