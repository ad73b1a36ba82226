// The inner loop of Redelmeier's search. Nearly all animals lie on the last levels, so those are
// tallied straight from the untried set: their cells are never placed. Plain counts close three
// levels, as on the GPU. Perimeters close two, and share work between animals of one grandparent.
//
// kDegree is the degree of a regular lattice, for the compiler to unroll, or 0 for any graph.
// Derivation: docs/redelmeier.md.

// Each step adds less than 2^63 to a total, so it would need 2^64 steps to wrap.
void add_last_counts(redelmeier::Subtrees& task, const u128 (&totals)[3]) {
  for (int level = 0; level < 3; ++level)
    if (totals[level]) add_to(task.tally[{task.max_size - 2 + level, 0, 0, 0}], i128(totals[level]));
}

#include "last_bonds.inl"
#include "last_sites.inl"
#include "site_rows.inl"
#include "site_sums.inl"

template <bool kBond, int kDegree>
class LastCounts {
  using Search = redelmeier::Search<kBond, redelmeier::DenseMarks, kDegree>;

 public:
  static constexpr int kLevels = 3;

  explicit LastCounts(redelmeier::Subtrees& task) : task_(task) {}

  void tally(Search search, const typename Search::Animal animal) {
    const redelmeier::Ways ways = search.ways_to_grow(animal);
    totals_[0] += ways.one, totals_[1] += ways.two, totals_[2] += ways.three;
  }

  void flush() { add_last_counts(task_, totals_); }

 private:
  redelmeier::Subtrees& task_;
  u128 totals_[kLevels] = {};
};

// Walks down to the last levels, and has `Last` tally those.
template <bool kBond, int kDegree, class Last>
class Finisher {
  using Search = redelmeier::Search<kBond, redelmeier::DenseMarks, kDegree>;
  using Animal = typename Search::Animal;
  // Whether `Last` keeps marks of its own, and so takes each step itself.
  static constexpr bool kFollows = requires(Last last) { last.end(); };

 public:
  explicit Finisher(redelmeier::Subtrees& task)
      : task_(task), bins_(task.problem.bins), counts_(task.counts.get()), last_(task) {}

  void run() {
    redelmeier::for_states<kBond, kDegree>(task_.problem, task_.states, *this);
    if constexpr (requires { last_.flush(); }) last_.flush();
  }

  void operator()(Search& search, const Animal& animal, const u32* state) {
    step();
    if (animal.size + Last::kLevels > task_.max_size) return list(search, animal);
    if constexpr (kFollows) last_.start(search, animal, state, task_.states.length);
    animal.size + Last::kLevels == task_.max_size ? last_.tally(search, animal)
                                                  : descend(search, animal);
    if constexpr (kFollows) last_.end();
  }

 private:
  // A step adds less than 2 capacity^2 to all the bins together. They are emptied before they wrap.
  void step() {
    task_.stop.poll();
    if (++steps_ > most_steps_) task_.spill(), steps_ = 1;
  }

  // For a state that starts within the last levels.
  void list(Search& search, const Animal& animal) {
    for (int choice = animal.next; choice < animal.end && animal.size < task_.max_size; ++choice) {
      ++counts_[bins_.perimeters == 1 ? animal.size + 1 : search.bin_after(animal, choice, bins_)];
      if (animal.size + 1 == task_.max_size) continue;
      const Animal child = search.enter(animal, choice);
      bins_.perimeters == 1 ? void(counts_[child.size + 1] += child.end - child.next)
                            : list(search, child);
      search.leave(animal, child);
    }
  }

  // The search goes by value, so that stores to bytes cannot alias its pointers.
  void descend(Search search, const Animal animal) {
    const auto visit = [&](const Animal& child) {
      step();
      ++counts_[bins_.of(child.size, child.cycles, child.perimeter)];
      child.size + Last::kLevels == task_.max_size ? last_.tally(search, child)
                                                   : descend(search, child);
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
  const i64 most_steps_ = (i64{1} << 62) / (task_.problem.capacity + 1) / (task_.problem.capacity + 1);
  i64 steps_ = 0;
  Last last_;
};

template <int kDegree, int... kOthers>
void finish_by_degree(redelmeier::Subtrees& task) {
  const redelmeier::Problem& problem = task.problem;
  if constexpr (kDegree != 0)
    if (!problem.regular || problem.width != kDegree) return finish_by_degree<kOthers...>(task);
  if constexpr (kDegree != 0)
    if (problem.bins.perimeters == 1 && !problem.bond && problem.small_and_regular())
      return Finisher<false, kDegree, SiteSums<kDegree>>(task).run();
  if (problem.bins.perimeters == 1)
    return problem.bond ? Finisher<true, kDegree, LastCounts<true, kDegree>>(task).run()
                        : Finisher<false, kDegree, LastCounts<false, kDegree>>(task).run();
  if (problem.bond) return Finisher<true, kDegree, LastBonds<kDegree>>(task).run();
  if constexpr (kDegree != 0)
    if (SiteRows<kDegree>::applies(problem))
      return Finisher<false, kDegree, SiteRows<kDegree>>(task).run();
  Finisher<false, 0, LastSites>(task).run();
}

void finish_subtrees(redelmeier::Subtrees& task) {
  finish_by_degree<3, 4, 6, 8, 10, 12, 14, 16, 0>(task);
}
