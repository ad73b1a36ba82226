// The inner loop of Redelmeier's search. Nearly all animals lie on the last two levels, so those
// are tallied straight from the untried set: their cells are never placed. Unlike the GPU's
// depth-first kernel, this shares work between the animals that have one grandparent.
//
// kDegree is the degree of a regular lattice, for the compiler to unroll, or 0 for any graph.

template <bool kBond, int kDegree>
class Finisher {
  using Search = redelmeier::Search<kBond, redelmeier::DenseMarks>;
  using Animal = typename Search::Animal;
  static constexpr int kInside = redelmeier::kInside;

 public:
  explicit Finisher(redelmeier::Subtrees& task)
      : task_(task),
        bins_(task.problem.bins),
        counts_(task.counts.data()),
        scratch_(task.problem.vertices) {}

  void finish(Search& search, const Animal& animal) {
    if (animal.size + 1 == task_.max_size)
      for (int choice = animal.next; choice < animal.end; ++choice)
        ++counts_[search.bin_after(animal, choice, bins_)];
    else if (animal.size < task_.max_size)
      descend(search, animal);
  }

 private:
  static int degree(const Search& search, int vertex) {
    return kDegree ? kDegree : search.board.degrees[vertex];
  }

  static const int* row(const Search& search, int vertex) {
    return search.board.neighbours + i64(vertex) * (kDegree ? kDegree : search.board.width);
  }

  void descend(Search& search, const Animal& animal) {
    if (animal.size + 2 == task_.max_size) {
      if (bins_.perimeters == 1) return count_two(search, animal);
      return kBond ? tally_two_bonds(search, animal) : tally_two_sites(search, animal);
    }
    task_.stop.poll();
    // A step adds less than 2^29 to all the bins together, so none can wrap.
    if ((steps_ += animal.end - animal.next) >> 35) overflow();
    for (int choice = animal.next; choice < animal.end; ++choice) {
      const Animal child = search.enter(animal, choice);
      ++counts_[bins_.of(child.size, child.cycles, child.perimeter)];
      descend(search, child);
      search.leave(animal, child);
    }
  }

  // Two more cells are two untried ones, or an untried one and a cell that it brings in.
  void count_two(const Search search, const Animal& animal) {
    const u64 open = animal.end - animal.next;
    u64 total = open * (open - 1) / 2;
    for (int choice = animal.next; choice < animal.end; ++choice) {
      const int vertex = search.untried[choice];
      if (kBond && search.marks.get(vertex) >= kInside) continue;
      const int* near = row(search, vertex);
      for (int i = 0, last = degree(search, vertex); i < last; ++i)
        total += (search.marks.get(near[i]) < (kBond ? kInside : 1)) & (near[i] >= search.root);
    }
    counts_[animal.size + 1] += open;
    counts_[animal.size + 2] += total;
  }

  // Goes through the untried edges backwards, with a histogram of the perimeter that each of those
  // behind would add. Taking an edge shifts that histogram whole, but for the few edges that end
  // next to its new vertex.
  void tally_two_bonds(const Search search, const Animal& animal) {
    u16* behind = scratch_.get();  // by vertex: the edges behind that end there
    u64* first = counts_ + bins_.of(animal.size + 1, animal.cycles, animal.perimeter - 1);
    u64* second = counts_ + bins_.of(animal.size + 2, animal.cycles, animal.perimeter - 2);
    const int cycle = bins_.perimeters;
    u64 closing = 0;
    int least = redelmeier::kMaxDegree, most = 0;
    for (int choice = animal.end; choice-- > animal.next;) {
      const int vertex = search.untried[choice], mark = search.marks.get(vertex);
      if (mark >= kInside) {
        ++first[cycle];
        for (int gain = least; gain <= most; ++gain) second[cycle + gain] += gains_[gain];
        second[2 * cycle] += closing++;
        continue;
      }
      const int own = degree(search, vertex) - mark, twins = behind[vertex]++;
      ++first[own];
      u64* after = second + own;
      for (int gain = least; gain <= most; ++gain) after[gain] += gains_[gain];
      after[own] -= twins;
      after[cycle] += closing + twins;
      const int* near = row(search, vertex);
      int touched[redelmeier::kMaxDegree], found = 0, untouched = 0;
      for (int i = 0, last = degree(search, vertex); i < last; ++i) {
        const int other = near[i], seen = search.marks.get(other);
        const bool open = (seen < kInside) & (other >= search.root), plain = kDegree && seen == 0;
        untouched += open & plain;
        touched[found] = other;
        found += open & !plain;
      }
      if (kDegree) after[kDegree - 1] += untouched;
      for (int i = 0; i < found; ++i) {
        const int other = touched[i], gain = degree(search, other) - search.marks.get(other);
        after[gain] -= behind[other];
        after[gain - 1] += behind[other] + 1;
      }
      ++gains_[own];
      least = own < least ? own : least;
      most = own > most ? own : most;
    }
    for (int choice = animal.next; choice < animal.end; ++choice)
      behind[search.untried[choice]] = 0;
    for (int gain = least; gain <= most; ++gain) gains_[gain] = 0;
  }

  static int unseen_around(const Search& search, int vertex) {
    const int* near = row(search, vertex);
    int unseen = 0;
    for (int i = 0, last = degree(search, vertex); i < last; ++i)
      unseen += search.marks.get(near[i]) == 0;
    return unseen;
  }

  void tally_two_sites(Search search, const Animal& animal) {
    const int open = animal.end - animal.next;
    u64* first = counts_ + bins_.of(animal.size + 1, 0, animal.perimeter - 1);
    u64* second = counts_ + bins_.of(animal.size + 2, 0, animal.perimeter - 2);
    const bool vectorised = kDegree && open >= kFewestPaired && open <= kMostPaired;
    if (vectorised) tally_pairs(search, animal, second);
    for (int choice = animal.next; choice < animal.end; ++choice) {
      const int vertex = search.untried[choice], last = degree(search, vertex);
      const int* near = row(search, vertex);
      int own = 0, end = animal.end;
      for (int i = 0; i < last; ++i) {
        const bool fresh = search.marks.add(near[i], 1) == 0;
        own += fresh;
        search.untried[end] = near[i];
        end += fresh & (near[i] >= search.root);
      }
      ++first[own];
      for (int next = vectorised ? animal.end : choice + 1; next < end; ++next)
        ++second[own + unseen_around(search, search.untried[next])];
      for (int i = 0; i < last; ++i) search.marks.add(near[i], -1);
    }
  }

  // Two untried sites add their unseen neighbours, less those in common. Each unseen site gets a
  // byte vector of the untried sites that it touches, so a few vector subtractions serve one site
  // against all the others.
  void tally_pairs(const Search& search, const Animal& animal, u64* second) {
    const int open = animal.end - animal.next, span = (open + kWidth - 1) / kWidth * kWidth;
    u16* line_of = scratch_.get();
    u8 gains[kMostPaired];
    u16 lines[kMostPaired][kDegree + !kDegree];
    int used = 1;  // line 0 stays zero, and stands for every seen site
    for (int at = 0; at < open; ++at) {
      const int* near = row(search, search.untried[animal.next + at]);
      int gain = 0;
      for (int i = 0; i < kDegree; ++i) {
        const int other = near[i], unseen = search.marks.get(other) == 0;
        const int opened = unseen & (line_of[other] == 0), line = line_of[other] + (used & -opened);
        used += opened;
        line_of[other] = lines[at][i] = u16(line);
        touches_[line * span + at] = u8(unseen);
        gain += unseen;
      }
      gains[at] = u8(gain);
    }
    for (int at = 0; at < open; ++at) {
      const int* near = row(search, search.untried[animal.next + at]);
      for (int i = 0; i < kDegree; ++i) line_of[near[i]] = 0;
      for (int lane = 0; lane < at; lane += kWidth) {
        Bytes total = load(gains + lane) + gains[at];
        for (int i = 0; i < kDegree; ++i) total -= load(&touches_[lines[at][i] * span + lane]);
        store(stream_.tail + lane, total);
      }
      stream_.tail += at;
      if (stream_.full(stream_.tail)) stream_.drain(second);
    }
    stream_.drain(second);
    __builtin_memset(touches_.data(), 0, used * span);
  }

  static constexpr int kFewestPaired = 16, kMostPaired = 256;

  redelmeier::Subtrees& task_;
  const redelmeier::Bins bins_;
  u64* const counts_;
  const redelmeier::Zeroed<u16> scratch_;
  u64 steps_ = 0, gains_[redelmeier::kMaxDegree + 1] = {};
  std::vector<u8> touches_ = std::vector<u8>(kBond ? 0 : (kMostPaired * kDegree + 1) * kMostPaired);
  ByteStream stream_;
};

template <bool kBond, int kDegree>
struct FinishEach {
  Finisher<kBond, kDegree>& finisher;

  template <class Search, class Animal>
  void operator()(Search& search, const Animal& animal, const u16*) const {
    finisher.finish(search, animal);
  }
};

template <bool kBond, int kDegree, int... kOthers>
void finish_by_degree(redelmeier::Subtrees& task) {
  if constexpr (kDegree != 0)
    if (!task.problem.regular || task.problem.board.width != kDegree)
      return finish_by_degree<kBond, kOthers...>(task);
  Finisher<kBond, kDegree> finisher(task);
  redelmeier::for_states<kBond>(task.problem, task.states, FinishEach<kBond, kDegree>{finisher});
}

void finish_subtrees(redelmeier::Subtrees& task) {
  if (task.problem.bond) return finish_by_degree<true, 3, 4, 6, 8, 10, 12, 14, 16, 0>(task);
  finish_by_degree<false, 3, 4, 6, 8, 10, 12, 14, 16, 0>(task);
}
