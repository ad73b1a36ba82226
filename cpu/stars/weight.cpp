#include "weight.hpp"

#include "heights.hpp"

namespace perco::stars {
namespace {

// kPowersOfQ[t] is (1 - p)^t. No entry passes C(64, 27) < 2^60.
constexpr auto kPowersOfQ = [] {
  std::array<Series, 65> powers{};
  for (std::size_t t = 0; t < powers.size(); ++t) {
    powers[t][0] = 1;
    for (int m = 1; t && m <= kMaxOrder; ++m)
      powers[t][m] = powers[t - 1][m] - powers[t - 1][m - 1];
  }
  return powers;
}();

// Lists every cluster that percolation on the graph can form. This gives M, and meets each
// 2-connected subgraph on the way.
//
// A graph with n edges (bond) or vertices (site) has at most 2^n clusters, each with a polynomial
// p^a q^t, a + t <= n, so no coefficient of M passes 3^n. That is below 2^45 for n <= 28.
class Clusters {
 public:
  Clusters(const Graph& graph, bool bond, int order, const Stop& stop)
      : graph_(graph),
        bond_(bond),
        order_(order),
        stop_(stop),
        matrix_(graph.vertices * graph.vertices) {
    require(order_of(graph, bond) <= kMaxOrder, "a graph is too large for its weight");
    if (bond) list_bond_clusters();
    for (int root = 0; root < graph.vertices; ++root) {
      const u32 near = graph.neighbours[root], barred = u32(below(root + 1));
      grow_sets(u32(bit(root)), near & ~barred, barred, near, 0);
    }
  }

  // Solves M x = 1 order by order, and sums x.
  Series psi() const {
    const int vertices = graph_.vertices;
    std::vector<Series> x(vertices);
    Series total{};
    for (Series& series : x) series[0] = 1;
    for (int m = 1; m <= order_; ++m)
      for (int i = 0; i < vertices; ++i) {
        i128 sum = 0;  // under 2^10 terms, each under 2^45 * 2^63
        for (int j = 0; j < vertices; ++j) {
          const Series& entry = matrix_[std::max(i, j) * vertices + std::min(i, j)];
          for (int a = 1; a <= m; ++a) sum -= i128(entry[a]) * x[j][m - a];
        }
        add_to(total[m], x[i][m] = narrow<i64>(sum));
      }
    return total;
  }

  std::vector<Graph> subgraphs;  // the proper 2-connected ones

 private:
  void add_term(Series& probability, i64 ways, int occupied, int perimeter) const {
    for (int m = occupied; m <= order_; ++m)
      probability[m] += ways * kPowersOfQ[perimeter][m - occupied];
  }

  // The probability that a vertex's cluster has exactly the vertices `set`.
  Series probability_of(u32 set, u32 near) const {
    Series probability{};
    const int least = count_bits(set) - 1;
    if (!bond_) {
      add_term(probability, 1, least, count_bits(near & ~set));
    } else if (const auto* by_edges = spanning_.find(set)) {
      u64 touched = 0;
      for (int vertex : Members{set}) touched |= incident_[vertex];
      for (int size = least; size <= order_ && (*by_edges)[size]; ++size)
        add_term(probability, (*by_edges)[size], size, count_bits(touched) - size);
    }
    return probability;
  }

  // Returns the total probability of `set` and the sets grown from it. Those all hold a vertex once
  // it is added, so one addition per pair serves the whole subtree. `once` and `twice` hold the
  // vertices with at least one and two neighbours in the set.
  Series grow_sets(u32 set, u32 untried, u32 barred, u32 once, u32 twice) {
    Series total = probability_of(set, once);
    if (!bond_ && !(set & ~twice) && set != graph_.all() && graph_.two_connected(set)) {
      stop_.poll();
      subgraphs.push_back(graph_.induced(set));
    }
    barred |= untried;
    const int least = count_bits(set);
    for (int next : Members{untried}) {
      const u32 near = graph_.neighbours[next];
      untried &= untried - 1;
      const Series grown = grow_sets(set | u32(bit(next)), untried | (near & ~barred), barred,
                                     once | near, twice | (once & near));
      const auto add = [&, last = order_](Series& to) {
        for (int m = least; m <= last; ++m) to[m] += grown[m];
      };
      add(total);
      for (int other : Members{set})
        add(matrix_[std::max(next, other) * graph_.vertices + std::min(next, other)]);
    }
    return total;
  }

  void list_bond_clusters() {
    edges_ = Walk(graph_).edges;
    for (std::size_t edge = 0; edge < edges_.size(); ++edge)
      incident_[edges_[edge].from] |= bit(edge), incident_[edges_[edge].to] |= bit(edge);
    for (int root = 0; root < int(edges_.size()); ++root)
      grow_bonds(0, bit(root), below(root + 1), 0, 0, 0, 0);
  }

  // `once` and `twice` hold the vertices with at least one and two edges in the cluster, and
  // `slot` is the place of `once` in `spanning_`.
  void grow_bonds(u64 cluster, u64 untried, u64 barred, u32 once, u32 twice, int size, u32 slot) {
    if (size) ++spanning_.value(slot)[size];
    if (size && once == twice && size < int(edges_.size())) {
      stop_.poll();
      Graph part;
      part.vertices = graph_.vertices;
      for (int edge : Members{cluster}) part.toggle(edges_[edge].from, edges_[edge].to);
      if (part.two_connected(once)) subgraphs.push_back(part.induced(once));
    }
    barred |= untried;
    for (int next : Members{untried}) {
      const auto [from, to] = edges_[next];
      const u32 ends = u32(bit(from) | bit(to));
      untried &= untried - 1;
      grow_bonds(cluster | bit(next), untried | ((incident_[from] | incident_[to]) & ~barred),
                 barred, once | ends, twice | (once & ends), size + 1,
                 ends & ~once ? spanning_.position(once | ends) : slot);
    }
  }

  const Graph& graph_;
  const bool bond_;
  const int order_;
  const Stop& stop_;
  std::vector<Series> matrix_;  // below the diagonal
  std::vector<Walk::Edge> edges_;
  u64 incident_[kMaxVertices] = {};
  FlatMap<u32, std::array<u32, kMaxOrder + 1>> spanning_;  // clusters by vertex set and edges
};

}  // namespace

Series Weights::of(const Graph& graph, int order, const Stop& stop) {
  const Clusters clusters(graph, bond_, order, stop);
  Series weight = clusters.psi();
  // W(edge) = -2p / (1 + p).
  const i64 edges = graph.edges();
  for (int m = 1; m <= order; ++m) add_to(weight[m], m % 2 ? 2 * edges : -2 * edges);
  for (const Graph& subgraph : clusters.subgraphs) {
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
