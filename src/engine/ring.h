// The members of one class of rates, in no meaningful order.
#pragma once

#include <cstddef>
#include <utility>

#include "support/memory.h"

namespace metastable {

// Members join at the back, and a gap is filled from the front. A newcomer so stays where it is
// for a long while, and can be found again once its link has arrived from memory.
template <class Member>
class Ring {
 public:
  std::size_t size() const { return size_; }
  Member& operator[](std::size_t i) { return cells_[(front_ + i) & mask_]; }
  const Member& operator[](std::size_t i) const { return cells_[(front_ + i) & mask_]; }

  // There must be room.
  Member& add() { return (*this)[size_++]; }
  // Returns the old address of the member that fills the gap.
  const Member* remove(Member& member) {
    const Member* filler = &cells_[front_++ & mask_];
    member = *filler;
    --size_;
    return filler;
  }
  void clear() { size_ = 0; }

  // Makes room for `more` members, and gives back room that is far too large, which would crowd
  // the cache. Returns whether members have moved.
  bool make_room(std::size_t more) {
    const std::size_t needed = size_ + more;
    if (needed <= cells_.size() && cells_.size() < 8 * needed) return false;
    std::size_t room = 1;
    while (room < needed) room *= 2;
    LargeArray<Member> cells(room);
    for (std::size_t i = 0; i < size_; ++i) cells[i] = (*this)[i];
    cells_ = std::move(cells);
    front_ = 0;
    mask_ = room - 1;
    return true;
  }

 private:
  LargeArray<Member> cells_;
  std::size_t front_ = 0, size_ = 0, mask_ = 0;
};

}  // namespace metastable
