// Redelmeier's search on the device: two kernels that expand a frontier by one level, and one that
// finishes subtrees depth-first. source.py puts cpu/redelmeier/step.hpp in front, and defines
// PERCO_BOND, PERCO_LEVELS (the longest state) and PERCO_CELLS (a power of two, at least the number
// of vertices that one animal can touch).
//
// A thread cannot afford the CPU's marks over the whole ball, so it hashes the few that it needs.
// Derivation: docs/redelmeier.md.

using perco::redelmeier::Bins;
using perco::redelmeier::Board;

// Open addressing; a slot is free when its mark is zero. Marks return to zero in the reverse order
// of their making, so freeing a slot never cuts another's chain.
struct HashedMarks {
  static constexpr unsigned kSlots = 2 * PERCO_CELLS;

  int* vertices;
  unsigned char* marks;

  PERCO_STEP unsigned find(int vertex) const {
    unsigned slot = (unsigned)vertex * 2654435761u >> 16 & (kSlots - 1);
    while (marks[slot] != 0 && vertices[slot] != vertex) slot = (slot + 1) & (kSlots - 1);
    return slot;
  }

  PERCO_STEP int get(int vertex) const { return marks[find(vertex)]; }

  PERCO_STEP int add(int vertex, int change) {
    const unsigned slot = find(vertex);
    const int old = marks[slot];
    vertices[slot] = vertex;
    marks[slot] = (unsigned char)(old + change);
    return old;
  }
};

typedef perco::redelmeier::Search<PERCO_BOND != 0, HashedMarks> Search;

// One thread's memory.
struct Scratch {
  int untried[PERCO_CELLS + 1], vertices[HashedMarks::kSlots];
  unsigned char marks[HashedMarks::kSlots];

  PERCO_STEP Search blank_search(const Board& board) {
    for (unsigned slot = 0; slot < HashedMarks::kSlots; ++slot) marks[slot] = 0;
    return Search{board, HashedMarks{vertices, marks}, untried, 0};
  }
};

PERCO_STEP long long thread_number() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

extern "C" __global__ void count_children(const int* neighbours, const unsigned* starts,
                                          const int* seeds, int first_root, const unsigned* states,
                                          int length, long long rows, long long* children) {
  const long long row = thread_number();
  if (row >= rows) return;
  Scratch scratch;
  Search search = scratch.blank_search(Board{neighbours, starts, seeds, first_root});
  const Search::Animal animal = search.replay(states + row * length, length);
  children[row] = animal.end - animal.next;
}

// `ends` is the inclusive scan of the counts. A state's children choose the places in the untried
// list that follow its own last choice, so no replay is needed.
extern "C" __global__ void write_children(const unsigned* states, int length, long long rows,
                                          const long long* ends, unsigned* children) {
  const long long row = thread_number();
  if (row >= rows) return;
  const unsigned* state = states + row * length;
  unsigned choice = length > 1 ? state[length - 1] + 1 : 0;
  for (long long child = row ? ends[row - 1] : 0; child < ends[row]; ++child, ++choice) {
    unsigned* out = children + child * (length + 1);
    for (int level = 0; level < length; ++level) out[level] = state[level];
    out[length] = choice;
  }
}

// Successive animals mostly share a bin, so a run of them costs one atomic addition. The tally is
// read after each launch, and device_search.py bounds what one launch can add.
struct RunOfAnimals {
  unsigned long long* tally;
  int bin;
  unsigned long long length;

  PERCO_STEP void add(int next_bin, unsigned long long animals) {
    if (next_bin != bin) flush();
    bin = next_bin;
    length += animals;
  }

  PERCO_STEP void flush() {
    if (length) atomicAdd(tally + bin, length);
    length = 0;
  }
};

// Tallies the states' descendants of at most `max_size`. Subtrees differ widely in cost, so each
// thread draws its next state from `cursor`.
extern "C" __global__ void finish_subtrees(const int* neighbours, const unsigned* starts,
                                           const int* seeds, int first_root, const unsigned* states,
                                           int length, long long rows, int max_size, int cycles,
                                           int perimeters, unsigned long long* cursor,
                                           unsigned long long* tally) {
  const Bins bins{cycles, perimeters};
  Scratch scratch;
  Search::Animal path[PERCO_LEVELS];
  RunOfAnimals run{tally, 0, 0}, two{tally, 0, 0}, three{tally, 0, 0};
  for (long long row; (row = (long long)atomicAdd(cursor, 1ull)) < rows;) {
    Search search = scratch.blank_search(Board{neighbours, starts, seeds, first_root});
    path[0] = search.replay(states + row * length, length);
    int depth = 0, choice = path[0].next;
    while (path[0].size < max_size) {
      const Search::Animal animal = path[depth];
      if (perimeters == 1 && animal.size + 3 == max_size) {
        const perco::redelmeier::Ways ways = search.ways_to_grow(animal);
        run.add(max_size - 2, ways.one), two.add(max_size - 1, ways.two), three.add(max_size, ways.three);
      } else if (animal.size + 1 == max_size) {
        if (perimeters == 1)
          run.add(max_size, animal.end - choice);
        else
          for (; choice < animal.end; ++choice) run.add(search.bin_after(animal, choice, bins), 1);
      } else if (choice < animal.end) {
        const Search::Animal child = path[++depth] = search.enter(animal, choice++);
        run.add(bins.of(child.size, child.cycles, child.perimeter), 1);
        continue;
      }
      if (depth == 0) break;
      search.leave(path[--depth], animal);
      choice = animal.next;
    }
  }
  run.flush(), two.flush(), three.flush();
}
