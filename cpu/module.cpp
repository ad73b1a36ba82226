// The native module, percoseries.cpu._native.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "common/bindings.hpp"
#include "simd/isa.hpp"

namespace perco {
// Each engine's bindings.cpp defines one.
void bind_sublattice(nb::module_& module);
void bind_bipartite(nb::module_& module);
void bind_redelmeier(nb::module_& module);
void bind_reverse(nb::module_& module);
void bind_stars(nb::module_& module);
void bind_heights(nb::module_& module);
}  // namespace perco

NB_MODULE(_native, module) {
  using namespace perco;
  // An interrupted run may exit while its threads still hold native objects.
  nb::set_leak_warnings(false);
  nb::exception<Cancelled>(module, "Cancelled");
  nb::class_<Stop>(module, "Stop")
      .def(nb::init<>())
      .def("request", &Stop::request)
      .def("poll", &Stop::poll);
  module.def("supported_isas", supported_isas);
  bind_sublattice(module);
  bind_bipartite(module);
  bind_redelmeier(module);
  bind_reverse(module);
  bind_stars(module);
  bind_heights(module);
}
