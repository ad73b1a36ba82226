#include "../common/bindings.hpp"
#include "../common/motion_bindings.hpp"
#include "growth.hpp"

namespace perco::lifts {

void bind(nb::module_& module) {
  module.def(
      "unchanged_by", [](const GivenSteps& steps, int term, const GivenMotion& given, int order,
                         int site, int size, u64 task, u64 tasks, const Stop& stop) {
        const Neighbours neighbours = neighbours_of(steps);
        const Motion motion = motion_of(given);
        return tally_of([&] {
          return unchanged_by(neighbours, term, motion, order, site, size, task, tasks, stop);
        });
      });
}

}  // namespace perco::lifts
