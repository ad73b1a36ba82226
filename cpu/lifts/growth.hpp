// The animals that a symmetry leaves unchanged, one by one and on the lattice itself.
//
// An animal grows from its least cell. A cell that joins it pledges all its images, and one that is
// refused bars them. A pledged cell joins as soon as the animal touches it. The animal counts when
// no pledge is open.
#pragma once

#include "../common/motion.hpp"
#include "../common/task.hpp"

namespace perco::lifts {

// Those whose least cell is this site at the origin, for every translate of the motion. Of the
// sets of a few cells, it goes on from every `tasks`-th. The keys are (term, size, 0, 0).
Tally unchanged_by(const Neighbours& neighbours, int term, const Motion& motion, int order,
                   int site, int size, u64 task, u64 tasks, const Stop& stop);

}  // namespace perco::lifts
