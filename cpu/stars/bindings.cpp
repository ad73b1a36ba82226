#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "../common/bindings.hpp"
#include "copies.hpp"
#include "expansion.hpp"

namespace perco {
namespace {

using namespace stars;
using Edges = std::vector<std::pair<int, int>>;

Graph graph_of(const Edges& edges) {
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

}  // namespace

void bind_stars(nb::module_& module) {
  nb::class_<Expansion>(module, "Expansion")
      .def(nb::init<bool, int>())
      .def("grow", &Expansion::grow, nb::call_guard<nb::gil_scoped_release>())
      .def_prop_ro("roots", &Expansion::roots)
      .def("run", [](Expansion& self, std::size_t root, std::size_t part, std::size_t parts,
                     const Stop& stop) {
        return tally_of([&] { return self.run(root, part, parts, stop); });
      });

  // The steps of the expansion on one graph, so that each can be checked alone.
  module.def("star_labelling", [](const Edges& edges) {
    const Labelling labelling = label(graph_of(edges));
    const auto& rows = labelling.canonical.neighbours;
    return std::pair(std::vector<u32>(rows.begin(), rows.begin() + labelling.canonical.vertices),
                     labelling.renamings.size());
  });
  module.def("star_placements", [](const Edges& edges, bool bond, int min_axes) {
    const Labelling labelling = label(graph_of(edges));
    return count_placements(labelling.canonical, automorphisms(labelling), !bond, min_axes, Stop());
  });
  module.def("star_weight", [](const Edges& edges, bool bond, int order) {
    const Series weight = Weights(bond, order).of(graph_of(edges), order, Stop());
    return std::vector<i64>(weight.begin(), weight.begin() + order + 1);
  });
}

}  // namespace perco
