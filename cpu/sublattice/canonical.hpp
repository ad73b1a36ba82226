// The canonical form of a cluster under translations, and reflections and swaps of axes.
#pragma once

#include "cluster.hpp"

namespace perco::sublattice {

// Rewrites the cluster in canonical form and sets its number of symmetries. `marked` is a set of
// points that every symmetry preserves. Returns the orbit, in the old numbering, of the marked
// point that comes first in the new one.
u32 canonicalise(Cluster& cluster, u32 marked);

}  // namespace perco::sublattice
