#include "search.hpp"

#include "../simd/isa.hpp"

namespace perco::redelmeier {

std::vector<u16> expand(const Problem& problem, const States& states) {
  std::vector<u16> children;
  const auto append = [&](auto&, const auto& animal, const u16* state) {
    for (int choice = animal.next; choice < animal.end; ++choice) {
      children.insert(children.end(), state, state + states.length);
      children.push_back(u16(choice));
    }
  };
  problem.bond ? for_states<true>(problem, states, append)
               : for_states<false>(problem, states, append);
  return children;
}

Tally finish(const Problem& problem, const States& states, int max_size, const Kernels& kernels,
             const Stop& stop) {
  require(max_size <= kMaxSize, "the size is past the Redelmeier engine's limit");
  const Bins bins = problem.bins;
  const int used = (max_size + 1) * bins.cycles * bins.perimeters;
  // The kernel adds zeros to bins a little past those that an animal can reach.
  const int margin = 2 * bins.perimeters + 4 * (kMaxDegree + 1);
  Subtrees task{problem, states, max_size, stop, std::vector<u64>(used + margin)};
  kernels.finish_subtrees(task);
  Tally tally;
  for (int bin = 0; bin < used + margin; ++bin) {
    if (!task.counts[bin]) continue;
    require(bin < used, "an animal fell outside the tally");
    const int row = bin / bins.perimeters;
    tally[{row / bins.cycles, row % bins.cycles, bin % bins.perimeters, 0}] = task.counts[bin];
  }
  return tally;
}

}  // namespace perco::redelmeier
