#include "growth.hpp"

#include <algorithm>
#include <stdexcept>

namespace perco::lifts {
namespace {

constexpr std::size_t kLargestBall = 1 << 22;
constexpr int kChoicesAtTheTop = 4;

// The cells that an animal with this least cell can reach. Number 0 is that cell.
struct Ball {
  std::vector<Cell> cells;
  CellMap<int> numbers;
  std::vector<std::vector<int>> beside;

  Ball(const Neighbours& neighbours, int site, int size) : cells{{{}, site}} {
    std::vector<int> depths{1};
    numbers[cells[0]] = 0;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (at > kLargestBall) throw std::length_error("too many cells");
      beside.emplace_back();
      for (const Cell& step : neighbours[cells[at].site]) {
        const Cell other = step + cells[at].shift;
        if (depths[at] < size && other > cells[0] && numbers.emplace(other, cells.size()).second)
          cells.push_back(other), depths.push_back(depths[at] + 1);
        if (const int found = number(other); found >= 0) beside.back().push_back(found);
      }
    }
  }

  int number(const Cell& cell) const {
    const auto found = numbers.find(cell);
    return found == numbers.end() ? -1 : found->second;
  }
};

class Growth {
 public:
  std::vector<u64> counts;  // by size

  Growth(const Ball& ball, int size, u64 task, u64 tasks, const Stop& stop)
      : counts(size + 1), ball_(ball), size_(size), task_(task), tasks_(tasks), stop_(stop) {}

  void run(const Motion& motion) {
    const int cells = int(ball_.cells.size());
    // A cell is barred from the start if an image of it lies outside the ball.
    images_.resize(cells);
    for (int cell = 0; cell < cells; ++cell)
      images_[cell] = ball_.number(motion(ball_.cells[cell]));
    states_.assign(cells, kFree);
    for (int cell = 0; cell < cells; ++cell) {
      int image = images_[cell];
      while (image >= 0 && image != cell) image = images_[image];
      if (image < 0) states_[cell] = kBarred;
    }
    if (states_[0] == kBarred) return;
    far_.assign(cells, 2 * size_);
    std::vector<int> queue{images_[0]};
    far_[images_[0]] = 0;
    for (std::size_t at = 0; at < queue.size(); ++at)
      for (int other : ball_.beside[queue[at]])
        if (states_[other] == kFree && far_[other] > far_[queue[at]] + 1)
          far_[other] = far_[queue[at]] + 1, queue.push_back(other);
    touching_.assign(1, 0);
    grow({0, 0, 2 * size_}, 0, 1, 0);
  }

 private:
  enum State : u8 { kFree, kBarred, kPledged, kJoined };

  struct Animal {
    int pledged, joined;  // the first includes the second
    int nearest;          // the distance from its cells to the image of the least
  };

  int mark_images(int cell, State state) {
    int count = 0, image = cell;
    do {
      states_[image] = state;
      image = images_[image];
      ++count;
    } while (image != cell);
    return count;
  }

  bool touches(int cell) const {
    const std::vector<int>& beside = ball_.beside[cell];
    return std::any_of(beside.begin(), beside.end(), [&](int x) { return states_[x] == kJoined; });
  }

  void join(int cell, Animal& animal) {
    states_[cell] = kJoined;
    joined_.push_back(cell);
    ++animal.joined;
    animal.nearest = std::min(animal.nearest, far_[cell]);
    for (int other : ball_.beside[cell]) {
      if (states_[other] == kPledged) join(other, animal);
      if (states_[other] == kFree) touching_.push_back(other);
    }
  }

  // A cell may be listed as touching more than once. It is free at most the first time.
  void grow(const Animal& before, std::size_t first, std::size_t end, int choices) {
    if (choices < kChoicesAtTheTop + 3) stop_.poll();
    const std::size_t joined = joined_.size(), refused = refused_.size();
    for (std::size_t at = first; at < end; ++at) {
      const int cell = touching_[at];
      if (states_[cell] != kFree) continue;
      Animal animal = before;
      animal.pledged += mark_images(cell, kPledged);
      if (animal.pledged <= size_ && (choices != kChoicesAtTheTop || dealt_++ % tasks_ == task_)) {
        join(cell, animal);
        for (int image = images_[cell]; image != cell; image = images_[image])
          if (states_[image] == kPledged && touches(image)) join(image, animal);
        if (animal.joined == animal.pledged && (choices >= kChoicesAtTheTop || task_ == 0))
          add_to<u64>(counts[animal.pledged], 1);
        if (animal.pledged < size_ && animal.joined + animal.nearest <= size_)
          grow(animal, at + 1, touching_.size(), choices + 1);
        for (; joined_.size() > joined; joined_.pop_back()) states_[joined_.back()] = kPledged;
        touching_.resize(end);
      }
      mark_images(cell, kBarred);
      refused_.push_back(cell);
    }
    for (; refused_.size() > refused; refused_.pop_back()) mark_images(refused_.back(), kFree);
  }

  const Ball& ball_;
  const int size_;
  const u64 task_, tasks_;
  const Stop& stop_;
  u64 dealt_ = 0;
  std::vector<int> images_, far_, touching_, joined_, refused_;
  std::vector<State> states_;
};

}  // namespace

Tally unchanged_by(const Neighbours& neighbours, int term, const Motion& motion, int order,
                   int site, int size, u64 task, u64 tasks, const Stop& stop) {
  const Ball ball(neighbours, site, size);
  const Cell& least = ball.cells[0];
  Growth growth(ball, size, task, tasks, stop);
  for (const Cell& image : ball.cells) {
    if (image.site != motion(least).site) continue;
    const Motion placed = motion.taking(least, image);
    Cell cell = least;
    bool inside = true;
    for (int power = 0; power < order && inside; ++power)
      inside = ball.number(cell = placed(cell)) >= 0;
    if (inside && cell == least) growth.run(placed);
  }
  Tally tally;
  for (int each = 1; each <= size; ++each) tally[{term, each, 0, 0}] = growth.counts[each];
  return tally;
}

}  // namespace perco::lifts
