#include "expansion.hpp"

#include "copies.hpp"
#include "ears.hpp"

namespace perco::stars {

Expansion::Expansion(bool bond, int max_excess)
    : bond_(bond),
      max_excess_(max_excess),
      stored_excess_(max_excess - 2),
      weights_(bond, 2 * max_excess + !bond) {
  // A cycle of length 2k can use k axes.
  for (int axes = 2; axes - !bond <= max_excess; ++axes)
    roots_.push_back({cycle(2 * axes), axes - !bond});
}

std::vector<u64> Expansion::placements(const Labelling& labelling, int max_excess,
                                       const Stop& stop) const {
  const Graph& graph = labelling.canonical;
  return count_placements(graph, automorphisms(labelling), !bond_,
                          order_of(graph, bond_) - max_excess, stop);
}

int Expansion::excess_of(const Graph& graph, const std::vector<u64>& placements) const {
  return order_of(graph, bond_) - int(placements.size() - 1);
}

bool Expansion::grow() {
  if (grown_ == roots_.size()) return false;
  const Root parent = roots_[grown_++];
  for (const Labelling& child : children_of(parent.graph, bond_, stored_excess_ - parent.excess))
    if (const auto found = placements(child, stored_excess_, Stop()); !found.empty())
      roots_.push_back({child.canonical, excess_of(child.canonical, found)});
  return true;
}

void Expansion::add_term(const Labelling& labelling, const std::vector<u64>& placements,
                         Tally& tally, const Stop& stop) {
  const Graph& graph = labelling.canonical;
  const int most_axes = int(placements.size() - 1), symmetries = int(labelling.renamings.size());
  const Series weight = weights_.of(graph, most_axes + max_excess_, stop);
  ++tally[{excess_of(graph, placements), 0, 1, 0}];
  for (int axes = 1; axes <= most_axes; ++axes) {
    const u128 labelled = times<u128>(placements[axes], point_group_order(axes));
    require(labelled % symmetries == 0, "a graph's placements do not divide into copies");
    const i128 copies = narrow<i128>(labelled / symmetries);
    for (int order = order_of(graph, bond_); order <= axes + max_excess_; ++order)
      add_to(tally[{axes, order, 0, 0}], times<i128>(copies, weight[order]));
  }
}

void Expansion::add_descendants(const Root& root, std::size_t part, std::size_t parts, Tally& tally,
                                const Stop& stop) {
  const auto children = children_of(root.graph, bond_, max_excess_ - root.excess);
  for (std::size_t at = part; at < children.size(); at += parts) {
    stop.poll();
    const auto found = placements(children[at], max_excess_, stop);
    if (found.empty()) continue;
    const Root child{children[at].canonical, excess_of(children[at].canonical, found)};
    require(child.excess > root.excess, "an ear did not raise the excess");
    if (child.excess <= stored_excess_) continue;
    add_term(children[at], found, tally, stop);
    if (child.excess < max_excess_) add_descendants(child, 0, 1, tally, stop);
  }
}

Tally Expansion::run(std::size_t root, std::size_t part, std::size_t parts, const Stop& stop) {
  Tally tally;
  if (part == 0) {
    const Labelling own = label(roots_.at(root).graph);
    add_term(own, placements(own, max_excess_, stop), tally, stop);
  }
  add_descendants(roots_.at(root), part, parts, tally, stop);
  return tally;
}

}  // namespace perco::stars
