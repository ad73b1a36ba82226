// What the engines' bindings share. No kernel includes this file.
#pragma once

#include <nanobind/nanobind.h>

#include "task.hpp"

namespace perco {

namespace nb = nanobind;

// Runs `compute` without the GIL, and returns its tally as {key tuple: int}.
template <class Compute>
nb::dict tally_of(Compute compute) {
  Tally tally;
  {
    nb::gil_scoped_release released;
    tally = compute();
  }
  nb::dict result;
  for (const auto& [key, total] : tally) {
    if (total == 0) continue;
    nb::object value = nb::int_(i64(total));
    if (total != i64(total))
      value = (nb::int_(i64(total >> 64)) << nb::int_(64)) | nb::int_(u64(total));
    result[nb::make_tuple(key[0], key[1], key[2], key[3])] = value;
  }
  return result;
}

}  // namespace perco
