// Small graphs as rows of bits.
#pragma once

#include <array>

#include "bits.hpp"

namespace perco {

constexpr int kMaxVertices = 32;

struct Graph {
  int vertices = 0;
  std::array<u32, kMaxVertices> neighbours{};

  bool operator==(const Graph&) const = default;

  u32 all() const { return u32(below(vertices)); }
  int degree(int vertex) const { return count_bits(neighbours[vertex]); }
  bool adjacent(int from, int to) const { return neighbours[from] >> to & 1; }

  int edges() const {
    int ends = 0;
    for (int vertex = 0; vertex < vertices; ++vertex) ends += degree(vertex);
    return ends / 2;
  }

  int add_vertex() {
    require(vertices < kMaxVertices, "a graph has too many vertices");
    return vertices++;
  }

  // Adds the edge, or removes it if it is there.
  void toggle(int from, int to) {
    neighbours[from] ^= u32(bit(to));
    neighbours[to] ^= u32(bit(from));
  }

  u32 around(u32 set) const {
    u32 near = 0;
    for (int vertex : Members{set}) near |= neighbours[vertex];
    return near;
  }

  // Whether `set`, of three or more vertices, induces a 2-connected graph.
  bool two_connected(u32 set) const {
    u32 branches = 0;
    for (int vertex : Members{set}) {
      const u32 near = neighbours[vertex] & set;
      if (!several(near)) return false;
      if (several(near & (near - 1))) branches |= u32(bit(vertex));
    }
    // With no end vertex, a cut vertex of degree 2 lies on a chain that ends in another cut vertex.
    for (int vertex : Members{branches})
      if (!connected(neighbours.data(), set & ~bit(vertex))) return false;
    return connected(neighbours.data(), set);
  }

  Graph induced(u32 set) const {
    Graph part;
    int renamed[kMaxVertices];
    for (int vertex : Members{set}) renamed[vertex] = part.vertices++;
    for (int vertex : Members{set})
      for (int other : Members{neighbours[vertex] & set})
        part.neighbours[renamed[vertex]] |= u32(bit(renamed[other]));
    return part;
  }

  // The vertices at even distance from vertex 0.
  u32 even_side() const {
    u32 even = 1;
    for (u32 before = 0; even != before;) before = even, even |= around(around(even));
    return even;
  }
};

// The order n at which a graph's weight starts: its edges (bond), or its vertices less one (site).
inline int order_of(const Graph& graph, bool bond) {
  return bond ? graph.edges() : graph.vertices - 1;
}

}  // namespace perco
