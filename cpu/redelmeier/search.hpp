// The CPU Redelmeier engine: it expands a frontier, and finishes the subtrees below its states.
// step.hpp is the search step, and subtrees.inl the inner loop. Derivation: docs/redelmeier.md.
#pragma once

#include <cstdlib>
#include <memory>
#include <vector>

#include "../common/task.hpp"
#include "step.hpp"

namespace perco {
struct Kernels;
}

namespace perco::redelmeier {

constexpr int kMaxSize = 64, kMaxDegree = 255;

// An array over the whole ball. A task touches few of its pages, and calloc maps only those.
template <class T>
class Zeroed {
 public:
  explicit Zeroed(std::size_t size)
      : data_(static_cast<T*>(std::calloc(size, sizeof(T))), std::free) {
    if (!data_) throw std::bad_alloc();
  }
  T* get() const { return data_.get(); }

 private:
  std::unique_ptr<T, void (*)(void*)> data_;
};

struct DenseMarks {
  u8* marks;

  int get(int vertex) const { return marks[vertex]; }
  int add(int vertex, int change) {
    const int old = marks[vertex];
    marks[vertex] = u8(old + change);
    return old;
  }
};

struct Problem {
  Board board;
  std::size_t rows, vertices;
  bool bond, regular;  // regular: every vertex has degree board.width
  bool triangles;      // whether two neighbours of a vertex may be neighbours themselves
  Bins bins;
};

struct States {
  const u16* data;
  std::size_t rows;
  int length;
};

// Calls visit(search, animal, state) with each state replayed in turn.
template <bool kBond, class Visit>
void for_states(const Problem& problem, const States& states, Visit&& visit) {
  const Zeroed<u8> marks(problem.vertices);
  std::vector<int> untried((kMaxSize + 2) * problem.board.width + 1);
  Search<kBond, DenseMarks> search{problem.board, {marks.get()}, untried.data(), 0};
  for (std::size_t row = 0; row < states.rows; ++row) {
    const u16* state = states.data + row * states.length;
    const auto animal = search.replay(state, states.length);
    visit(search, animal, state);
    for (int level = 0; level < states.length; ++level) {
      const int vertex = level ? untried[state[level]] : search.root;
      // A bond animal's vertex may have been reached by several of its edges.
      if (!kBond || search.marks.get(vertex) >= kInside) search.vacate(vertex);
    }
    if (!kBond) search.marks.add(search.root, -1);
  }
}

// One task, as the vector kernel sees it.
struct Subtrees {
  const Problem& problem;
  States states;
  int max_size;
  const Stop& stop;
  std::vector<u64> counts;  // by bin
};

// The children of the states, in order, as rows one longer.
std::vector<u16> expand(const Problem& problem, const States& states);

// Tallies the states' descendants of at most `max_size`, by (size, cycles, perimeter, 0).
Tally finish(const Problem& problem, const States& states, int max_size, const Kernels& kernels,
             const Stop& stop);

}  // namespace perco::redelmeier
