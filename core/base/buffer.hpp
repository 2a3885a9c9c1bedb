// An array for bulk data: aligned for any vector unit, and not cleared when it is resized.
#pragma once

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace ddforce {

template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kAlignment));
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
