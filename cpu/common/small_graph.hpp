// For the bindings that let each step of a star engine be checked alone, on one graph.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "graph.hpp"

namespace perco {

using Edges = std::vector<std::pair<int, int>>;

inline Graph graph_of(const Edges& edges) {
  Graph graph;
  for (const auto& [from, to] : edges) {
    if (from < 0 || to < 0 || from == to) throw std::invalid_argument("not a simple graph");
    while (graph.vertices <= std::max(from, to)) graph.add_vertex();
    if (!graph.adjacent(from, to)) graph.toggle(from, to);
  }
  if (edges.empty() || !connected(graph.neighbours.data(), graph.all()))
    throw std::invalid_argument("not a connected graph");
  return graph;
}

inline std::vector<u32> rows_of(const Graph& graph) {
  return {graph.neighbours.begin(), graph.neighbours.begin() + graph.vertices};
}

}  // namespace perco
