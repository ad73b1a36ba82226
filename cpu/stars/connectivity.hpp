// Psi(G): the sum of the entries of M^-1 less the number of vertices, where M_ij is the probability
// that i and j are connected. Derivation: docs/stars.md.
//
// M comes from listing every cluster that percolation on the graph can form. That also meets each
// 2-connected subgraph, which weight.hpp needs next.
#pragma once

#include <vector>

#include "../common/task.hpp"
#include "graph.hpp"

namespace perco::stars {

constexpr int kMaxOrder = 27;

using Series = std::array<i64, kMaxOrder + 1>;

// Psi through p^order. Appends the proper 2-connected subgraphs (for site, the induced ones).
Series psi(const Graph& graph, bool bond, int order, std::vector<Graph>& subgraphs,
           const Stop& stop);

}  // namespace perco::stars
