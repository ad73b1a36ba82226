// Integer arithmetic that throws where it would otherwise wrap.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace perco {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using u128 = unsigned __int128;
using i128 = __int128;

[[noreturn]] inline void overflow() {
  throw std::overflow_error("a count does not fit the engine's integers");
}

template <class T>
inline void add_to(T& total, T term) {
  if (__builtin_add_overflow(total, term, &total)) overflow();
}

template <class T>
inline T times(T left, T right) {
  T product;
  if (__builtin_mul_overflow(left, right, &product)) overflow();
  return product;
}

template <class Narrow, class Wide>
inline Narrow narrow(Wide value) {
  Narrow result;
  if (__builtin_add_overflow(value, 0, &result)) overflow();
  return result;
}

inline u128 binomial(int n, int k) {
  if (k < 0 || k > n) return 0;
  u128 value = 1;
  for (int i = 1; i <= k; ++i) value = times<u128>(value, n - k + i) / i;
  return value;
}

// 2^axes axes!, the order of the point group of Z^axes.
inline u128 point_group_order(int axes) {
  u128 order = 1;
  for (int i = 1; i <= axes; ++i) order = times<u128>(order, 2 * i);
  return order;
}

// Guards an invariant whose failure would mean a wrong number.
inline void require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

}  // namespace perco
