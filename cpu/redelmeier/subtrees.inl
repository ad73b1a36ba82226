// The inner loop of Redelmeier's search. Nearly all animals lie on the last two levels, so those
// are tallied straight from the untried set: their cells are never placed. Unlike the GPU's
// depth-first kernel, this shares work between the animals that have one grandparent.
//
// kDegree is the degree of a regular lattice, for the compiler to unroll, or 0 for any graph.
// Derivation: docs/redelmeier.md.

template <int kDegree, class Search>
inline int degree_of(const Search& search, int vertex) {
  return kDegree ? kDegree : search.board.degrees[vertex];
}

template <int kDegree, class Search>
inline const int* row_of(const Search& search, int vertex) {
  return search.board.neighbours + i64(vertex) * (kDegree ? kDegree : search.board.width);
}

#include "last_bonds.inl"
#include "last_sites.inl"
#include "site_rows.inl"

// Plain counts: two more cells are two untried ones, or an untried one and a cell that it brings.
template <bool kBond, int kDegree>
class LastCounts {
  using Search = redelmeier::Search<kBond, redelmeier::DenseMarks>;

 public:
  explicit LastCounts(redelmeier::Subtrees& task) : counts_(task.counts.data()) {}

  void tally(const Search search, const typename Search::Animal animal) {
    const u64 open = animal.end - animal.next;
    u64 total = open * (open - 1) / 2;
    for (int choice = animal.next; choice < animal.end; ++choice) {
      const int vertex = search.untried[choice];
      if (kBond && search.marks.get(vertex) >= redelmeier::kInside) continue;
      const int* near = row_of<kDegree>(search, vertex);
      for (int i = 0, last = degree_of<kDegree>(search, vertex); i < last; ++i)
        total += (search.marks.get(near[i]) < (kBond ? redelmeier::kInside : 1)) &
                 (near[i] >= search.root);
    }
    counts_[animal.size + 1] += open;
    counts_[animal.size + 2] += total;
  }

 private:
  u64* const counts_;
};

// Walks down to the last two levels, and has `Last` tally those.
template <bool kBond, class Last>
class Finisher {
  using Search = redelmeier::Search<kBond, redelmeier::DenseMarks>;
  using Animal = typename Search::Animal;
  // Whether `Last` keeps marks of its own, and so takes each step itself.
  static constexpr bool kFollows = requires(Last last) { last.flush(); };

 public:
  explicit Finisher(redelmeier::Subtrees& task)
      : task_(task), bins_(task.problem.bins), counts_(task.counts.data()), last_(task) {}

  void run() {
    redelmeier::for_states<kBond>(task_.problem, task_.states, *this);
    if constexpr (kFollows) last_.flush();
  }

  void operator()(Search& search, const Animal& animal, const u16* state) {
    if (animal.size + 1 == task_.max_size)
      for (int choice = animal.next; choice < animal.end; ++choice)
        ++counts_[search.bin_after(animal, choice, bins_)];
    if (animal.size + 2 > task_.max_size) return;
    if constexpr (kFollows) last_.start(search, animal, state, task_.states.length);
    animal.size + 2 == task_.max_size ? last_.tally(search, animal) : descend(search, animal);
    if constexpr (kFollows) last_.end();
  }

 private:
  // The search goes by value, so that stores to bytes cannot alias its pointers.
  void descend(Search search, const Animal animal) {
    task_.stop.poll();
    // A step adds less than 2^29 to all the bins together, so none can wrap.
    if ((steps_ += animal.end - animal.next) >> 35) overflow();
    const auto visit = [&](const Animal& child) {
      ++counts_[bins_.of(child.size, child.cycles, child.perimeter)];
      child.size + 2 == task_.max_size ? last_.tally(search, child) : descend(search, child);
    };
    for (int choice = animal.next; choice < animal.end; ++choice) {
      if constexpr (kFollows) {
        last_.with(animal, choice, visit);
      } else {
        const Animal child = search.enter(animal, choice);
        visit(child);
        search.leave(animal, child);
      }
    }
  }

  redelmeier::Subtrees& task_;
  const redelmeier::Bins bins_;
  u64* const counts_;
  u64 steps_ = 0;
  Last last_;
};

template <int kDegree, int... kOthers>
void finish_by_degree(redelmeier::Subtrees& task) {
  const redelmeier::Problem& problem = task.problem;
  if constexpr (kDegree != 0)
    if (!problem.regular || problem.board.width != kDegree)
      return finish_by_degree<kOthers...>(task);
  if (problem.bins.perimeters == 1)
    return problem.bond ? Finisher<true, LastCounts<true, kDegree>>(task).run()
                        : Finisher<false, LastCounts<false, kDegree>>(task).run();
  if (problem.bond) return Finisher<true, LastBonds<kDegree>>(task).run();
  if constexpr (kDegree != 0)
    if (SiteRows<kDegree>::applies(problem)) return Finisher<false, SiteRows<kDegree>>(task).run();
  Finisher<false, LastSites<kDegree>>(task).run();
}

void finish_subtrees(redelmeier::Subtrees& task) {
  finish_by_degree<3, 4, 6, 8, 10, 12, 14, 16, 0>(task);
}
