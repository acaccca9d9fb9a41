// Large arrays on huge pages.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace metastable {

// Random reads in an array of many megabytes miss the address cache on ordinary 4 kB pages.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class U>
  HugePageAllocator(const HugePageAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* address = reserve(count * sizeof(T));
    if (address == nullptr) throw std::bad_alloc();
    return static_cast<T*>(address);
  }
  void deallocate(T* address, std::size_t /*count*/) { std::free(address); }

  friend bool operator==(HugePageAllocator /*a*/, HugePageAllocator /*b*/) { return true; }
  friend bool operator!=(HugePageAllocator /*a*/, HugePageAllocator /*b*/) { return false; }

 private:
  static void* reserve(std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t kPage = std::size_t{1} << 21;
    if (bytes >= kPage / 2) {
      bytes = (bytes + kPage - 1) / kPage * kPage;
      void* address = std::aligned_alloc(kPage, bytes);
      if (address != nullptr) madvise(address, bytes, MADV_HUGEPAGE);
      return address;
    }
#endif
    return std::malloc(bytes);
  }
};

template <class T>
using LargeArray = std::vector<T, HugePageAllocator<T>>;

// Asks for huge pages in an array from another allocator, before it is first written.
inline void advise_huge_pages([[maybe_unused]] void* address, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21;
  const std::size_t lead = (kPage - reinterpret_cast<std::uintptr_t>(address) % kPage) % kPage;
  if (bytes < lead + kPage) return;
  madvise(static_cast<char*>(address) + lead, (bytes - lead) / kPage * kPage, MADV_HUGEPAGE);
#endif
}

}  // namespace metastable
