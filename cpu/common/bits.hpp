// Small sets as bit masks, and a mixing function for hashes and invariants.
#pragma once

#include "checked.hpp"

namespace perco {

inline int lowest(u64 mask) { return __builtin_ctzll(mask); }
inline int highest(u64 mask) { return 63 - __builtin_clzll(mask); }
constexpr u64 bit(int index) { return u64{1} << index; }
constexpr u64 below(int index) { return index < 64 ? bit(index) - 1 : ~u64{0}; }
constexpr bool several(u64 mask) { return (mask & (mask - 1)) != 0; }

// Baseline x86-64 has no popcnt instruction, and the builtin would be a library call there.
constexpr int count_bits(u64 mask) {
  mask -= (mask >> 1) & 0x5555555555555555;
  mask = (mask & 0x3333333333333333) + ((mask >> 2) & 0x3333333333333333);
  return int((((mask + (mask >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

// `for (int i : Members{mask})` visits the set bits in rising order.
struct Members {
  u64 mask;
  Members begin() const { return *this; }
  Members end() const { return {0}; }
  bool operator!=(const Members&) const { return mask != 0; }
  int operator*() const { return lowest(mask); }
  void operator++() { mask &= mask - 1; }
};

// The members of `within` that `start` reaches without leaving it.
template <class Mask>
inline u64 reachable(const Mask* neighbours, u64 start, u64 within) {
  u64 reached = start;
  for (u64 open = start; open;) {
    const u64 fresh = neighbours[lowest(open)] & within & ~reached;
    reached |= fresh;
    open = (open & (open - 1)) | fresh;
  }
  return reached;
}

template <class Mask>
inline bool connected(const Mask* neighbours, u64 within) {
  return reachable(neighbours, within & -within, within) == within;
}

constexpr u64 mix(u64 value) {
  value = (value ^ (value >> 31)) * 0x9e3779b97f4a7c15;
  value = (value ^ (value >> 29)) * 0xbf58476d1ce4e5b9;
  return value ^ (value >> 32);
}

}  // namespace perco
