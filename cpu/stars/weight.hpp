// The weight W(G) of a 2-connected graph, as a power series in p.
//
// It is Psi(G) less the weights of all proper 2-connected subgraphs and single edges.
// Derivation: docs/stars.md.
#pragma once

#include <mutex>

#include "../common/flat_map.hpp"
#include "connectivity.hpp"
#include "labelling.hpp"

namespace perco::stars {

class Weights {
 public:
  Weights(bool bond, int max_order) : bond_(bond), max_order_(max_order) {
    require(max_order <= kMaxOrder, "the order is past the star engine's limit");
  }

  // W(graph) through p^order. Throws unless every term below order_of(graph) vanishes.
  Series of(const Graph& graph, int order, const Stop& stop);

 private:
  Series of_subgraph(const Graph& graph, const Stop& stop);

  struct Shard {
    std::mutex mutex;
    FlatMap<Graph, Series> known;
  };

  const bool bond_;
  const int max_order_;
  std::array<Shard, 64> shards_;
};

}  // namespace perco::stars
