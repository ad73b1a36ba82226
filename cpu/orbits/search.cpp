#include "search.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace perco::orbits {
namespace {

// Past these, a split by symmetry costs more than it saves.
constexpr int kMostTwins = 12, kLeastRoomForTurns = 6;

// How an animal stands. The cells of its orbits fall into `pieces` connected sets, which the
// symmetry permutes in a cycle. It is connected once that is 1.
struct Node {
  int size, ties, pieces;
  int gap;  // for a symmetry of order 2, the distance between its two pieces
};

// Redelmeier's search on one quotient: an orbit that has been tried is not tried again below.
class Search {
 public:
  Search(const Quotient& quotient, const Distances& distances, int size, Share share, u64& dealt,
         const Stop& stop)
      : quotient_(quotient),
        orbits_(quotient.orbits),
        distances_(distances),
        size_(size),
        share_(share),
        dealt_(dealt),
        stop_(stop),
        seen_(orbits_.size()),
        degrees_(orbits_.size()),
        phases_(orbits_.size(), -1),
        untried_(orbits_.size() + 1),
        heavy_(orbits_.size() + 1),
        light_(orbits_.size() + 1),
        gaps_(orbits_.size()),
        counts_((size + 1) * (size + 1)),
        totals_(counts_.size()) {
    for (const Quotient::Orbit& orbit : orbits_)
      for (bool light : {true, false}) {
        starts_.push_back(int(neighbours_.size()));
        for (int other : orbit.neighbours)
          if ((orbits_[other].weight == 1) == light) neighbours_.push_back(other);
      }
    starts_.push_back(int(neighbours_.size()));
    for (int orbit = 0; orbit < int(orbits_.size()); ++orbit)
      while (lights_of(orbit).last - lights_of(orbit).first > width_) width_ += 4;
    padded_.resize(orbits_.size() * width_);
    for (int orbit = 0; orbit < int(orbits_.size()); ++orbit)
      std::copy(lights_of(orbit).first, lights_of(orbit).last, &padded_[orbit * width_]);
    for (int orbit = 0; orbit < int(orbits_.size()); ++orbit)
      for (int other : lights_of(orbit))
        for (int third : lights_of(other))
          triangles_ |= orbits_[orbit].weight == 1 && is_beside(orbit, third);
  }

  // By size and ties.
  const std::vector<i128>& run() {
    std::vector<int> turns(quotient_.turns.size());
    std::iota(turns.begin(), turns.end(), 0);
    seen_[0] = 1;
    choose({0, 0, quotient_.order, kBeyond}, {0}, {}, turns, 1, false);
    return totals_;
  }

 private:
  struct Range {
    int *first, *last;
    int* begin() const { return first; }
    int* end() const { return last; }
  };

  struct Untried {
    Range heavy, light;
  };

  // A light orbit is one cell, which the symmetry fixes.
  Range lights_of(int orbit) { return list(2 * orbit); }
  Range heavies_of(int orbit) { return list(2 * orbit + 1); }
  Range list(int at) {
    return {neighbours_.data() + starts_[at], neighbours_.data() + starts_[at + 1]};
  }

  bool is_beside(int orbit, int light) {
    const Range lights = lights_of(orbit);
    return std::find(lights.begin(), lights.end(), light) != lights.end();
  }

  u64& count(int size, int ties) { return counts_[size * (size_ + 1) + ties]; }

  // The top of the search takes all the twins of an orbit at once, and keeps one of each class of
  // subsets. `times` is how many sets this one stands for.
  void branch(Node node, std::vector<int> untried, const std::vector<int>& turns, i64 times,
              bool mine) {
    stop_.poll();
    std::erase_if(untried, [&](int orbit) { return node.size + orbits_[orbit].weight > size_; });
    if (untried.empty() || is_hopeless(node)) return;
    const auto lighter = [&](int a, int b) { return orbits_[a].weight < orbits_[b].weight; };
    const int first = *std::min_element(untried.begin(), untried.end(), lighter);
    std::vector<int> twins{first};
    for (int turn : turns) {
      const int twin = quotient_.turns[turn][first];
      if (!std::count(twins.begin(), twins.end(), twin)) twins.push_back(twin);
    }
    if (twins.size() > kMostTwins) return branch(node, untried, {}, times, mine);
    if (mine && (turns.size() < 2 || size_ - node.size < kLeastRoomForTurns))
      return finish(node, untried, times);
    std::erase_if(untried, [&](int x) { return std::count(twins.begin(), twins.end(), x) > 0; });

    std::vector<std::vector<u64>> images(turns.size());
    for (std::size_t at = 0; at < turns.size(); ++at)
      for (int twin : twins) {
        const int image = quotient_.turns[turns[at]][twin];
        images[at].push_back(
            bit(int(std::find(twins.begin(), twins.end(), image) - twins.begin())));
      }
    for (u64 subset = 1; subset < bit(int(twins.size())); ++subset) {
      if (node.size + count_bits(subset) * orbits_[first].weight > size_) continue;
      std::vector<int> kept, chosen;
      bool least = true;
      for (std::size_t at = 0; at < turns.size() && least; ++at) {
        u64 image = 0;
        for (int member : Members{subset}) image |= images[at][member];
        least = image >= subset;
        if (image == subset) kept.push_back(turns[at]);
      }
      if (!least) continue;
      for (int member : Members{subset}) chosen.push_back(twins[member]);
      const i64 alike = turns.empty() ? 1 : turns.size() / kept.size();
      choose(node, chosen, untried, kept, perco::times(times, alike), mine);
    }
    branch(node, untried, turns, times, mine);
  }

  void choose(Node node, const std::vector<int>& chosen, std::vector<int> untried,
              const std::vector<int>& turns, i64 times, bool mine) {
    const std::size_t old = untried.size(), members = members_.size();
    for (int orbit : chosen) {
      node = joined(node, orbit);
      for (int other : orbits_[orbit].neighbours)
        if (!seen_[other]) seen_[other] = 1, untried.push_back(other);
    }
    const bool deals = !mine && node.size >= share_.split;
    if (deals) mine = dealt_++ % share_.tasks == share_.task;
    if (mine || !deals) {
      if (node.pieces == 1 && (mine || share_.task == 0))
        add_to<i128>(totals_[node.size * (size_ + 1) + node.ties], times);
      branch(node, untried, turns, times, mine);
    }
    for (std::size_t at = old; at < untried.size(); ++at) seen_[untried[at]] = 0;
    while (members_.size() > members) leave();
  }

  void finish(Node node, const std::vector<int>& untried, i64 times) {
    std::copy(untried.begin(), untried.end(), untried_.begin());
    grow_apart(node, untried_.data(), untried_.data() + untried.size());
    for (std::size_t at = node.size * (size_ + 1); at < counts_.size(); ++at)
      if (counts_[at])
        add_to(totals_[at], perco::times<i128>(std::exchange(counts_[at], 0), times));
  }

  // Adds an orbit. Its phase is the power of the symmetry that takes its first cell into the
  // root's piece. Each further bond to the animal joins that piece to an image of it.
  Node joined(Node node, int number) {
    const Quotient::Orbit& orbit = orbits_[number];
    int& phase = phases_[number] = 0;
    if (node.pieces > 1) {
      for (const auto [other, power] : orbit.edges)
        if (other != number && phases_[other] >= 0) phase = phases_[other] - power;
      phase += phase < 0 ? quotient_.order : 0;
      const auto meet = [&](int power) {
        if (power && std::abs(power) != quotient_.order) node.pieces = std::gcd(node.pieces, power);
      };
      meet(orbit.weight);
      for (const auto [other, power] : orbit.edges)
        if (phases_[other] >= 0) meet(phase + power - phases_[other]);
    }
    members_.push_back(number);
    node.size += orbit.weight;
    node.ties += orbit.ties;
    if (may_be_hopeless(node) && quotient_.displacement > 1 && node.size + 2 <= size_)
      for (int member : members_) node.gap = std::min(node.gap, gap(member, number));
    return node;
  }

  void leave() {
    phases_[members_.back()] = -1;
    members_.pop_back();
  }

  // From one orbit's cell in the root's piece to the other's in the second piece.
  int gap(int one, int other) {
    if (gaps_[one].empty()) gaps_[one].resize(2 * orbits_.size());
    const bool moved = phases_[one] == phases_[other];
    u8& known = gaps_[one][2 * other + moved];
    const Cell& cell = orbits_[other].first;
    if (!known) known = u8(distances_(orbits_[one].first, moved ? quotient_.motion(cell) : cell));
    return known;
  }

  // Two pieces are joined by a ring. That either bridges the gap between them, or lies apart from
  // both, and then it has as many orbits as its cells are displaced.
  bool is_hopeless(Node node) const {
    return may_be_hopeless(node) &&
           node.size + 2 * std::min(node.gap - 1, quotient_.displacement) > size_;
  }

  bool may_be_hopeless(Node node) const {
    return node.pieces > 1 && quotient_.order == 2 && !quotient_.outermost;
  }

  int* list_unseen(Range orbits, int* end) {
    for (int other : orbits) {
      *end = other;
      end += !seen_[other];
      seen_[other] = 1;
    }
    return end;
  }

  void unlist(int* first, int* end) {
    for (int other : Range{first, end}) seen_[other] = 0;
  }

  // Counts all that grows from a set, whose cells may still be in pieces.
  void grow_apart(Node node, int* next, int* end) {
    if (node.pieces == 1) return grow_whole(node, {next, end});
    if (size_ - node.size > 8) stop_.poll();
    while (next != end) {
      const int orbit = *next++;
      if (node.size + orbits_[orbit].weight > size_) continue;
      const Node grown = joined(node, orbit);
      add_to<u64>(count(grown.size, grown.ties), grown.pieces == 1);
      if (grown.size + quotient_.least_weight <= size_ && !is_hopeless(grown)) {
        int* const longer = list_unseen(heavies_of(orbit), list_unseen(lights_of(orbit), end));
        grow_apart(grown, next, longer);
        unlist(end, longer);
      }
      leave();
    }
  }

  // The same for an animal, which stays one whatever is added.
  void grow_whole(Node node, Range untried) {
    Untried sorted{{heavy_.data(), heavy_.data()}, {light_.data(), light_.data()}};
    for (int orbit : untried)
      *(orbits_[orbit].weight > 1 ? sorted.heavy : sorted.light).last++ = orbit;
    grow(node.size, node.ties, sorted);
  }

  // The heavy orbits are tried first, so that few of them are left in the larger branches.
  void grow(int size, int ties, Untried untried) {
    if (size_ - size > 8) stop_.poll();
    while (untried.heavy.first != untried.heavy.last) {
      const int number = *untried.heavy.first++;
      if (size + orbits_[number].weight <= size_) add(number, size, ties, untried);
    }
    while (size < size_ && untried.light.first != untried.light.last)
      add(*untried.light.first++, size, ties, untried);
  }

  [[gnu::always_inline]] void add(int number, int size, int ties, const Untried& untried) {
    size += orbits_[number].weight;
    ties += orbits_[number].ties;
    add_to<u64>(count(size, ties), 1);
    if (size + quotient_.least_weight > size_) return;
    if (sums_last_cells_ && size + 3 >= size_ && size + 1 < size_)
      return add_last_cells(number, size, ties, untried);
    Untried longer = untried;
    longer.heavy.last = list_unseen(heavies_of(number), longer.heavy.last);
    longer.light.last = list_unseen(lights_of(number), longer.light.last);
    grow(size, ties, longer);
    unlist(untried.heavy.last, longer.heavy.last);
    unlist(untried.light.last, longer.light.last);
  }

  // No loop here depends on which neighbours of the orbit are new.
  void add_last_cells(int number, int size, int ties, Untried untried) {
    for (int other : lights_of(number)) {
      *untried.light.last = other;
      untried.light.last += !seen_[other];
      seen_[other] += 2;
    }
    for (int other : heavies_of(number)) {
      *untried.heavy.last = other;
      untried.heavy.last += !seen_[other];
      seen_[other] += 2;
    }
    size + 3 == size_ ? add_three_cells(ties, untried) : add_two_cells(ties, untried);
    for (int other : Range{lights_of(number).first, heavies_of(number).last}) seen_[other] -= 2;
  }

  u64 unseen_lights(int orbit) {
    u64 unseen = 0;
    const int* light = &padded_[orbit * width_];
    const int* const end = light + width_;
    do {
      unseen += !seen_[light[0]] + !seen_[light[1]] + !seen_[light[2]] + !seen_[light[3]];
    } while ((light += 4) != end);
    return unseen;
  }

  // The last cells, without a visit to each animal. No light orbit ties with the root here.
  void add_two_cells(int ties, Untried untried) {
    const u64 lights = untried.light.last - untried.light.first;
    u64 pairs = lights * (lights - 1) / 2;
    for (int number : untried.light) pairs += unseen_lights(number);
    add_to(count(size_ - 1, ties), lights);
    add_to(count(size_, ties), pairs);
    for (int number : untried.heavy)
      if (orbits_[number].weight == 2) add_to<u64>(count(size_, ties + orbits_[number].ties), 1);
  }

  void add_three_cells(int ties, Untried untried) {
    const u64 lights = untried.light.last - untried.light.first;
    u64 pairs = 0, triples = 0, with_heavy[2] = {};
    for (int number : untried.light) {
      u64 fresh = 0;
      for (int other : lights_of(number)) {
        // A path through the other; and that with two untried ones, each pair of them once.
        const u64 unseen = !seen_[other];
        triples += unseen * (unseen_lights(other) + (lights - 1) - degrees_[other]++);
        fresh += unseen;
      }
      pairs += fresh;
      triples += fresh * (fresh - 1) / 2;  // it, and two beside it
      for (int other : heavies_of(number))
        with_heavy[orbits_[other].ties > 0] += !seen_[other] & (orbits_[other].weight == 2);
      if (triangles_) triples -= bonds_among_unseen_lights(number);
    }
    for (int number : untried.light)
      for (int other : lights_of(number)) degrees_[other] = 0;
    for (int tied = 0; tied < 2; ++tied) add_to(count(size_, ties + 2 * tied), with_heavy[tied]);
    add_to(count(size_ - 2, ties), lights);
    add_to(count(size_ - 1, ties), pairs + lights * (lights - 1) / 2);
    add_to(count(size_, ties), triples + lights * (lights - 1) * (lights - 2) / 6);
    for (int number : untried.heavy) {
      const Quotient::Orbit& orbit = orbits_[number];
      if (orbit.weight <= 3) add_to<u64>(count(size_ - 3 + orbit.weight, ties + orbit.ties), 1);
      if (orbit.weight == 2)
        add_to(count(size_, ties + orbit.ties), lights + unseen_lights(number));
    }
  }

  // Each from both its ends: they are the paths that end beside where they start.
  u64 bonds_among_unseen_lights(int orbit) {
    u64 bonds = 0;
    for (int one : lights_of(orbit))
      if (!seen_[one])
        for (int other : lights_of(one)) bonds += !seen_[other] && is_beside(orbit, other);
    return bonds;
  }

  const Quotient& quotient_;
  const std::vector<Quotient::Orbit>& orbits_;
  const Distances& distances_;
  const int size_;
  const Share share_;
  u64& dealt_;
  const Stop& stop_;
  const bool sums_last_cells_ = quotient_.outermost && quotient_.displacement > 0;

  std::vector<int> neighbours_, starts_;  // of each orbit: the light ones, then the heavy
  // The light ones again, filled up to one width with the root, which is always seen.
  std::vector<int> padded_;
  int width_ = 4;
  bool triangles_ = false;  // whether three light orbits form one

  std::vector<short> seen_, degrees_;
  std::vector<int> phases_;  // -1 for an orbit that is not in the set
  std::vector<int> members_, untried_, heavy_, light_;
  std::vector<std::vector<u8>> gaps_;  // 0 until it is looked up
  std::vector<u64> counts_;            // below one set of the top
  std::vector<i128> totals_;
};

}  // namespace

Terms::Terms(Neighbours neighbours, int size, int radius)
    : distances_(std::move(neighbours), radius), size_(size) {}

void Terms::add(int term, const Motion& motion, int order, int site, int times,
                std::vector<Motion> stabiliser, bool outermost, int least) {
  const Cell root{{}, site};
  for (Motion& turn : stabiliser) turn = turn.taking(root, root);
  // A centre of an animal is within half its size of every cell, and so of its own image.
  const int most = outermost ? size_ - 1 : size_ / 2;
  for (const Cell& image : distances_.around(site)) {
    const int displacement = distances_(root, image);
    if (displacement > most) break;
    if (image.site != motion(root).site || displacement < least) continue;
    if (std::any_of(stabiliser.begin(), stabiliser.end(),
                    [&](const Motion& turn) { return turn(image) < image; }))
      continue;
    const Motion placed = motion.taking(root, image);
    Cell back = root;
    for (int power = 0; power < order; ++power) back = placed(back);
    if (back != root) continue;  // a screw or a glide
    std::vector<const Motion*> kept;
    for (const Motion& turn : stabiliser)
      if (turn(image) == image) kept.push_back(&turn);
    Quotient quotient(distances_, root, placed, order, outermost, kept, size_);
    if (!quotient.orbits.empty())
      roots_.push_back({term, times * i64(stabiliser.size() / kept.size()), std::move(quotient)});
  }
}

u64 Terms::search(Share share, Tally& tally, const Stop& stop) const {
  u64 dealt = 0;
  for (const Root& root : roots_) {
    Search search(root.quotient, distances_, size_, share, dealt, stop);
    const std::vector<i128>& totals = search.run();
    for (int at = 0; at < int(totals.size()); ++at)
      if (totals[at])
        add_to(tally[{root.term, at / (size_ + 1), at % (size_ + 1), 0}],
               times<i128>(totals[at], root.times));
  }
  return dealt;
}

u64 Terms::dealt(int split, const Stop& stop) const {
  Tally unused;
  return search({split, 1, 1}, unused, stop);
}

Tally Terms::run(Share share, const Stop& stop) const {
  Tally tally;
  search(share, tally, stop);
  return tally;
}

}  // namespace perco::orbits
