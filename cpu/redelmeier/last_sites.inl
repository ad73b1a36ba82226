// The last two levels of a site search, with perimeters, on any graph. A last site's gain in
// perimeter is counted from its neighbours' marks. site_rows.inl is faster where it applies.

template <int kDegree>
class LastSites {
  using Search = redelmeier::Search<false, redelmeier::DenseMarks>;
  using Animal = Search::Animal;

 public:
  explicit LastSites(redelmeier::Subtrees& task)
      : bins_(task.problem.bins), counts_(task.counts.data()), line_of_(task.problem.vertices) {}

  void tally(Search search, const Animal animal) {
    const int open = animal.end - animal.next;
    u64* first = counts_ + bins_.of(animal.size + 1, 0, animal.perimeter - 1);
    u64* second = counts_ + bins_.of(animal.size + 2, 0, animal.perimeter - 2);
    const bool vectorised = kDegree && open >= kFewestPaired && open <= kMostPaired;
    if (vectorised) tally_pairs(search, animal, second);
    for (int choice = animal.next; choice < animal.end; ++choice) {
      const int vertex = search.untried[choice], last = degree_of<kDegree>(search, vertex);
      const int* near = row_of<kDegree>(search, vertex);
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

 private:
  static int unseen_around(const Search& search, int vertex) {
    const int* near = row_of<kDegree>(search, vertex);
    int unseen = 0;
    for (int i = 0, last = degree_of<kDegree>(search, vertex); i < last; ++i)
      unseen += search.marks.get(near[i]) == 0;
    return unseen;
  }

  // Two untried sites add their unseen neighbours, less those in common. Each unseen site gets a
  // byte vector of the untried sites that it touches, so a few vector subtractions serve one site
  // against all the others.
  void tally_pairs(const Search& search, const Animal& animal, u64* second) {
    const int open = animal.end - animal.next, span = (open + kWidth - 1) / kWidth * kWidth;
    u16* line_of = line_of_.get();
    u8 gains[kMostPaired];
    u16 lines[kMostPaired][kDegree + !kDegree];
    int used = 1;  // line 0 stays zero, and stands for every seen site
    for (int at = 0; at < open; ++at) {
      const int* near = row_of<kDegree>(search, search.untried[animal.next + at]);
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
      const int* near = row_of<kDegree>(search, search.untried[animal.next + at]);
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

  static constexpr int kFewestPaired = 10, kMostPaired = 256;

  const redelmeier::Bins bins_;
  u64* const counts_;
  const redelmeier::Zeroed<u16> line_of_;
  std::vector<u8> touches_ = std::vector<u8>((kMostPaired * kDegree + 1) * kMostPaired);
  ByteStream stream_;
};
