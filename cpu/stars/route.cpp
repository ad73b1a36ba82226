#include "route.hpp"

namespace perco::stars {
namespace {

struct Path {
  int edges = kMaxVertices + 1;
  int vertices[kMaxVertices + 2];
};

// A shortest path through unplaced vertices between two placed ones. With one vertex placed, a
// shortest cycle through it. Two breadth-first trees meet at its middle.
Path shortest_ear(const Graph& graph, u32 placed) {
  int parent[kMaxVertices], depth[kMaxVertices], tree[kMaxVertices], queue[kMaxVertices], size = 0;
  for (int vertex : Members{placed})
    depth[vertex] = 0, tree[vertex] = vertex, queue[size++] = vertex;
  Path best;
  u32 seen = placed;
  for (int at = 0; at < size && 2 * depth[queue[at]] < best.edges; ++at) {
    const int near = queue[at];
    for (int far : Members{graph.neighbours[near] & ~placed}) {
      if (!(seen >> far & 1)) {
        seen |= u32(bit(far)), queue[size++] = far;
        parent[far] = near, depth[far] = depth[near] + 1;
        tree[far] = several(placed) || depth[near] ? tree[near] : far;
      } else if (tree[far] != tree[near] && depth[near] + depth[far] + 1 < best.edges) {
        best.edges = depth[near] + depth[far] + 1;
        for (int v = near; best.vertices[depth[v]] = v, depth[v];) v = parent[v];
        for (int v = far; best.vertices[best.edges - depth[v]] = v, depth[v];) v = parent[v];
      }
    }
  }
  return best;
}

Path shortest_cycle(const Graph& graph) {
  Path best;
  int best_degree = 0;
  for (int vertex = 0; vertex < graph.vertices; ++vertex) {
    if (vertex && graph.degree(vertex) < 3) continue;
    const Path cycle = shortest_ear(graph, u32(bit(vertex)));
    if (cycle.edges < best.edges ||
        (cycle.edges == best.edges && graph.degree(vertex) > best_degree))
      best = cycle, best_degree = graph.degree(vertex);
  }
  return best;
}

}  // namespace

Route::Route(const Graph& graph, bool induced) : vertices(graph.vertices) {
  struct Ear {
    int low, high, least, length;
  } ears[kMaxVertices];
  int place[kMaxVertices], order[kMaxVertices], count = 0, done = 1;
  Path ear = shortest_cycle(graph);
  u32 placed = u32(bit(order[0] = ear.vertices[0]));
  place[order[0]] = 0;
  for (;; ear = shortest_ear(graph, placed)) {
    require(ear.edges <= kMaxVertices, "a star is not 2-connected");
    const int start = ear.vertices[0], end = ear.vertices[ear.edges];
    int least = start == end ? 0 : 2 - ear.edges % 2;
    if (induced && least == 1 && !graph.adjacent(start, end)) least = 3;
    most_axes += (ear.edges - least) / 2;
    if (start != end)
      ears[count++] = {std::min(place[start], place[end]), std::max(place[start], place[end]),
                       least, ear.edges};
    for (int at = 1; at < ear.edges; ++at) {
      const int vertex = order[done] = ear.vertices[at];
      u32 joined = 0;
      for (int other : Members{graph.neighbours[vertex] & placed}) joined |= u32(bit(place[other]));
      require(ear.edges == 2 || count_bits(joined) == 1 + (at + 1 == ear.edges),
              "an ear has a chord");
      steps[done] = {place[ear.vertices[at - 1]], place[end], ear.edges - at, joined, 0};
      place[vertex] = done++, placed |= u32(bit(vertex));
    }
    if (placed == graph.all()) break;
  }
  u32 live = 0;
  for (int at = vertices - 1; at > 0; --at) {
    Step& step = steps[at];
    step.live = live = (live | step.joined) & u32(below(at));
    step.first_span = int(spans.size());
    // Those that end here come first, as they use up the slack that the rest are held to.
    for (int ahead = 0; ahead < step.left; ++ahead)
      for (int i = 0; i < count; ++i)
        if (ears[i].high == at + ahead && ears[i].low < at)
          spans.push_back({ears[i].low, ahead, ears[i].least, ears[i].length});
    step.last_span = int(spans.size());
  }
}

// After a leading 1, each ear has its start, length and end, and then any other joins, flagged.
// Only an ear of one vertex has those: else there would have been a shorter ear.
u64 Route::spell(int at) const {
  const int from = steps[at].from;
  // Live vertices count up from 0 and later ones down from the top, so that the two never meet.
  const auto name = [&](int vertex) {
    if (vertex >= at) return vertex + kMaxVertices - vertices;
    return vertex == from ? 0 : count_bits(steps[at].live & ~bit(from) & below(vertex + 1));
  };
  u64 code = 1;
  int length = 1;
  const auto put = [&](u64 value, int width) { code = code << width | value, length += width; };
  for (int first = at; first < vertices; first += steps[first].left) {
    const Step& step = steps[first];
    if (first > at) put(name(step.from), 6);
    put(step.left, 5), put(name(step.target), 5);
    for (int other : Members{step.joined & ~bit(step.from) & ~bit(step.target)})
      put(kMaxVertices | name(other), 6);
  }
  return length <= kEndingBits ? code : 0;
}

}  // namespace perco::stars
