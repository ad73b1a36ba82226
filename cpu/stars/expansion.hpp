// The star-graph expansion of 1/chi, as independent tasks. Derivation: docs/stars.md.
//
// The graphs of low excess are stored, and are few. Each is the root of a task that adds its own
// term and those of its descendants that are not stored.
#pragma once

#include "weight.hpp"

namespace perco::stars {

class Expansion {
 public:
  Expansion(bool bond, int max_excess);

  // Stores the children of one more stored graph. Returns false when none is left.
  bool grow();

  std::size_t roots() const { return roots_.size(); }

  // Key (k, m, 0, 0): the coefficient of binom(d, k) p^m in 1/chi, for m - k <= max_excess.
  // Key (excess, 0, 1, 0): the number of graphs. A root's children are dealt into `parts` tasks.
  Tally run(std::size_t root, std::size_t part, std::size_t parts, const Stop& stop);

 private:
  struct Root {
    Graph graph;
    int excess;
  };

  std::vector<u64> placements(const Labelling& labelling, int max_excess, const Stop& stop) const;
  int excess_of(const Graph& graph, const std::vector<u64>& placements) const;
  void add_term(const Labelling& labelling, const std::vector<u64>& placements, Tally& tally,
                const Stop& stop);
  void add_descendants(const Root& root, std::size_t part, std::size_t parts, Tally& tally,
                       const Stop& stop);

  const bool bond_;
  const int max_excess_, stored_excess_;
  std::vector<Root> roots_;
  std::size_t grown_ = 0;
  Weights weights_;
};

}  // namespace perco::stars
