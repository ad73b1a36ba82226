#include "weight.hpp"

namespace perco::stars {

Series Weights::of(const Graph& graph, int order, const Stop& stop) {
  std::vector<Graph> subgraphs;
  Series weight = psi(graph, bond_, order, subgraphs, stop);
  // W(edge) = -2p / (1 + p).
  const i64 edges = graph.edges();
  for (int m = 1; m <= order; ++m) add_to(weight[m], m % 2 ? 2 * edges : -2 * edges);
  for (const Graph& subgraph : subgraphs) {
    const Series part = of_subgraph(subgraph, stop);
    for (int m = 1; m <= order; ++m) add_to(weight[m], times<i64>(part[m], -1));
  }
  for (int m = 0; m < order_of(graph, bond_) && m <= order; ++m)
    require(weight[m] == 0, "a star graph's weight starts below its order");
  return weight;
}

Series Weights::of_subgraph(const Graph& graph, const Stop& stop) {
  const Graph canonical = label(graph).canonical;
  Shard& shard =
      shards_[mix(canonical.neighbours[0] + 3 * canonical.neighbours[2]) % shards_.size()];
  {
    const std::lock_guard lock(shard.mutex);
    if (const Series* known = shard.known.find(canonical)) return *known;
  }
  const Series weight = of(canonical, max_order_, stop);
  const std::lock_guard lock(shard.mutex);
  return shard.known[canonical] = weight;
}

}  // namespace perco::stars
