// One step of Redelmeier's search, for site and bond animals on any adjacency array.
//
// Both the C++ compiler and NVRTC take this file, so it includes nothing. The CPU keeps its marks
// in an array over the whole ball; a GPU thread keeps them in a small hash table.
// Derivation: docs/redelmeier.md.
#ifndef PERCO_STEP_HPP
#define PERCO_STEP_HPP

#ifdef __CUDACC__
#define PERCO_STEP __device__ __forceinline__
#else
#define PERCO_STEP inline __attribute__((always_inline))
#endif

namespace perco {
namespace redelmeier {

struct Board {
  const int* neighbours;  // rows of `width`; a row exists for every vertex that can be placed
  const unsigned char* degrees;
  int width, first_root;
};

// Where an animal is tallied. Plain counts use one bin per size.
struct Bins {
  int cycles, perimeters;

  PERCO_STEP int of(int size, int cycle_count, int perimeter) const {
    return perimeters == 1 ? size : (size * cycles + cycle_count) * perimeters + perimeter;
  }
};

// A vertex's mark counts its neighbours in the animal. In a bond animal its own vertices also carry
// this flag; animals have at most 65 vertices, so the two never meet.
constexpr int kInside = 128;

// Marks offers get(vertex), and add(vertex, change), which returns the old mark.
template <bool kBond, class Marks>
struct Search {
  // The part of the state that a step saves, and restores by copying.
  struct Animal {
    int size, cycles, perimeter;
    int next, end;  // its untried set is untried[next .. end)
  };

  Board board;
  Marks marks;
  int* untried;  // sites (site), or the far ends of edges (bond)
  int root;      // an animal's least vertex: lesser ones are perimeter only

  // A state is a root's number, then the place in `untried` of each cell chosen.
  PERCO_STEP Animal replay(const unsigned short* state, int length) {
    root = board.first_root + state[0];
    if (!kBond) marks.add(root, 1);
    Animal animal = occupy(Animal{kBond ? 0 : 1, 0, kBond ? 0 : 1, 0, 0}, root);
    for (int level = 1; level < length; ++level) animal = enter(animal, state[level]);
    return animal;
  }

  // The animal with untried[choice] added.
  PERCO_STEP Animal enter(Animal animal, int choice) {
    const int vertex = untried[choice];
    animal.size += 1;
    animal.next = choice + 1;
    if (!kBond) return occupy(animal, vertex);
    animal.perimeter -= 1;
    if (marks.get(vertex) < kInside) return occupy(animal, vertex);
    animal.cycles += 1;
    return animal;
  }

  // Undoes the step from `parent` to `child`.
  PERCO_STEP void leave(const Animal& parent, const Animal& child) {
    if (!kBond || child.cycles == parent.cycles) vacate(untried[child.next - 1]);
  }

  // The bin of the animal with untried[choice] added, without adding it.
  PERCO_STEP int bin_after(const Animal& animal, int choice, const Bins& bins) const {
    const int vertex = untried[choice], degree = board.degrees[vertex];
    int gain = 0, cycles = animal.cycles;
    if (kBond) {
      const int mark = marks.get(vertex);
      gain = mark < kInside ? degree - mark : 0;
      cycles += mark >= kInside;
    } else {
      for (int i = 0; i < degree; ++i) gain += marks.get(row(vertex)[i]) == 0;
    }
    return bins.of(animal.size + 1, cycles, animal.perimeter - 1 + gain);
  }

  PERCO_STEP const int* row(int vertex) const {
    return board.neighbours + (long long)vertex * board.width;
  }

  PERCO_STEP Animal occupy(Animal animal, int vertex) {
    if (kBond)
      marks.add(vertex, kInside);
    else
      animal.perimeter -= 1;
    const int* near = row(vertex);
    const int degree = board.degrees[vertex];
    for (int i = 0; i < degree; ++i) {
      const int other = near[i], mark = marks.add(other, 1);
      const bool fresh = kBond ? mark < kInside : mark == 0;
      animal.perimeter += fresh;
      untried[animal.end] = other;
      animal.end += fresh & (other >= root);
    }
    return animal;
  }

  // In the reverse order of occupy(), so that a hash table can simply blank its slots.
  PERCO_STEP void vacate(int vertex) {
    const int* near = row(vertex);
    for (int i = board.degrees[vertex]; i-- > 0;) marks.add(near[i], -1);
    if (kBond) marks.add(vertex, -kInside);
  }
};

}  // namespace redelmeier
}  // namespace perco

#endif
