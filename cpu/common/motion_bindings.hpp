// Cells and motions as Python gives them. No kernel includes this file.
#pragma once

#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "motion.hpp"

namespace perco {

using GivenShift = std::vector<int>;
using GivenSteps = std::vector<std::vector<std::tuple<int, int, GivenShift>>>;  // Lattice.steps()
using GivenMotion = std::tuple<std::vector<GivenShift>, std::vector<int>, std::vector<GivenShift>>;

inline Shift shift_of(const GivenShift& given) {
  require(given.size() <= kMostAxes, "a lattice has too many axes");
  Shift shift{};
  std::copy(given.begin(), given.end(), shift.begin());
  return shift;
}

inline Neighbours neighbours_of(const GivenSteps& steps) {
  Neighbours neighbours(steps.size());
  for (const auto& leaving : steps)
    for (const auto& [source, target, shift] : leaving)
      neighbours.at(source).push_back({shift_of(shift), target});
  return neighbours;
}

inline Motion motion_of(const GivenMotion& given) {
  const auto& [matrix, sites, offsets] = given;
  Motion motion{};
  for (std::size_t row = 0; row < matrix.size(); ++row)
    motion.matrix.at(row) = shift_of(matrix[row]);
  for (std::size_t at = 0; at < sites.size(); ++at)
    motion.images.push_back({shift_of(offsets.at(at)), sites[at]});
  return motion;
}

}  // namespace perco
