// The cells of a periodic lattice, and the symmetries that move them.
#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "bits.hpp"

namespace perco {

constexpr int kMostAxes = 6;
using Shift = std::array<int, kMostAxes>;  // the axes past the lattice's own are 0

// One of a unit cell's sites, in some unit cell.
struct Cell {
  Shift shift;
  int site;
  auto operator<=>(const Cell&) const = default;

  Cell operator+(const Shift& step) const {
    Cell moved = *this;
    for (int axis = 0; axis < kMostAxes; ++axis) moved.shift[axis] += step[axis];
    return moved;
  }
};

inline Shift operator-(const Cell& to, const Cell& from) {
  Shift step;
  for (int axis = 0; axis < kMostAxes; ++axis) step[axis] = to.shift[axis] - from.shift[axis];
  return step;
}

struct CellHash {
  std::size_t operator()(const Cell& cell) const {
    u64 sum = cell.site;
    for (int step : cell.shift) sum = sum * 1021 + step;
    return mix(sum);
  }
};

template <class Value>
using CellMap = std::unordered_map<Cell, Value, CellHash>;

// The neighbours of each site of the unit cell at the origin.
using Neighbours = std::vector<std::vector<Cell>>;

struct Motion {
  std::array<Shift, kMostAxes> matrix;
  std::vector<Cell> images;  // of the sites at the origin

  Cell operator()(const Cell& cell) const {
    Cell image = images[cell.site];
    for (int row = 0; row < kMostAxes; ++row)
      for (int axis = 0; axis < kMostAxes; ++axis)
        image.shift[row] += matrix[row][axis] * cell.shift[axis];
    return image;
  }

  // The same but for a translation, so that it takes one cell to another of the right site.
  Motion taking(const Cell& from, const Cell& to) const {
    Motion moved = *this;
    const Shift step = to - (*this)(from);
    for (Cell& image : moved.images) image = image + step;
    return moved;
  }
};

}  // namespace perco
