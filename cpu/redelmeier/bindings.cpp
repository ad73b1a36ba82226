#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <algorithm>

#include "../common/bindings.hpp"
#include "../simd/isa.hpp"

namespace perco {
namespace {

using namespace redelmeier;

template <class T, int kRank>
using Input = nb::ndarray<const T, nb::ndim<kRank>, nb::c_contig, nb::device::cpu>;

// Holds on to the arrays that `problem` points into.
struct Searcher {
  Searcher(Input<int, 2> rows, Input<u8, 1> valences, int first_root, int radius, bool triangles,
           bool bond, int cycles, int perimeters, const std::string& isa)
      : neighbours(rows), degrees(valences), kernels(kernels_for(isa)), longest(radius + 1) {
    const int width = int(rows.shape(1));
    const u8* first = valences.data();
    const bool regular =
        std::all_of(first, first + valences.size(), [&](u8 degree) { return degree == width; });
    problem = {{rows.data(), first, width, first_root},
               rows.shape(0),
               valences.size(),
               bond,
               regular,
               triangles,
               {cycles, perimeters}};
  }

  States states_of(const Input<u16, 2>& array) const {
    if (array.shape(1) > longest) throw std::invalid_argument("a state is too long for the ball");
    return {array.data(), array.shape(0), int(array.shape(1))};
  }

  Input<int, 2> neighbours;
  Input<u8, 1> degrees;
  const Kernels& kernels;
  const std::size_t longest;
  Problem problem;
};

nb::ndarray<nb::numpy, u16> children_of(const Searcher& self, Input<u16, 2> states) {
  auto children = std::make_unique<std::vector<u16>>();
  {
    nb::gil_scoped_release released;
    *children = expand(self.problem, self.states_of(states));
    children->reserve(1);  // an array needs an address even when it is empty
  }
  const std::size_t length = states.shape(1) + 1;
  nb::capsule owner(children.get(),
                    [](void* held) noexcept { delete static_cast<std::vector<u16>*>(held); });
  std::vector<u16>& rows = *children.release();
  return {rows.data(), {rows.size() / length, length}, owner};
}

}  // namespace

void bind_redelmeier(nb::module_& module) {
  nb::class_<Searcher>(module, "Searcher")
      .def(nb::init<Input<int, 2>, Input<u8, 1>, int, int, bool, bool, int, int,
                    const std::string&>())
      .def("expand", children_of)
      .def("finish", [](const Searcher& self, Input<u16, 2> states, int max_size,
                        const Stop& stop) {
        const States view = self.states_of(states);
        return tally_of([&] { return finish(self.problem, view, max_size, self.kernels, stop); });
      });
}

}  // namespace perco
