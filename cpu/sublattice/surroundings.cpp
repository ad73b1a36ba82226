#include "surroundings.hpp"

#include <algorithm>
#include <cstring>

namespace perco::sublattice {
namespace {

using Numbering = u16[kLanes][2 * kMaxAxes];

// Calls visit(direction) for each first step from `point` toward the site at `target`.
template <class Visit>
void for_directions_toward(const Cluster& cluster, int point, const int* target, Visit visit) {
  for (int axis = 0; axis < cluster.axes; ++axis)
    if (const int offset = target[axis] - cluster.columns[axis][point])
      visit(2 * axis + (offset < 0));
}

void locate(const Cluster& cluster, int point, int* coordinates) {
  for (int axis = 0; axis < cluster.axes; ++axis) coordinates[axis] = cluster.columns[axis][point];
}

void number_candidates(const Geometry& geometry, Surroundings& out, Numbering& number) {
  const Cluster& cluster = geometry.cluster;
  out.privates = out.shared = out.contacts = 0;
  for (int point = 0; point < out.points; ++point) {
    out.first_private[point] = out.privates;
    for (int direction = 0; direction < 2 * out.axes; ++direction)
      if (!several(geometry.touching(point, direction)))
        number[point][direction] = u16(out.privates++);
  }
  out.first_private[out.points] = out.privates;
  for (int point = 0; point < out.points; ++point)
    for (int direction = 0; direction < 2 * out.axes; ++direction) {
      const u32 touched = geometry.touching(point, direction);
      if (!several(touched) || lowest(touched) != point) continue;
      require(out.shared < 64, "a cluster has too many shared sites");
      int site[kMaxAxes];
      locate(cluster, point, site);
      site[direction / 2] += sign_of(direction);
      for (int other : Members{touched})
        for_directions_toward(cluster, other, site, [&](int step) {
          number[other][step] = u16(out.privates + out.shared);
        });
      out.touched[out.shared++] = u16(touched);
      out.contacts += count_bits(touched);
    }
  require(out.privates + out.shared <= kMaxCandidates, "a cluster has too many neighbours");
}

// Equal columns are adjacent in a canonical form. A link that moves along one of them moves along
// the other too, and the swap exchanges its two sites.
void find_twins(const Geometry& geometry, Surroundings& out, const Numbering& number) {
  out.leaders = out.followers = 0;
  const auto& columns = geometry.cluster.columns;
  for (int axis = 1; axis < out.axes; ++axis) {
    if (columns[axis] != columns[axis - 1]) continue;
    int point = 0;
    while (!several(geometry.touching(point, 2 * axis))) ++point;
    const auto [follower, leader] =
        std::minmax(number[point][2 * axis], number[point][2 * axis - 2]);
    out.leaders |= bit(leader - out.privates);
    out.followers |= bit(follower - out.privates);
    out.leader_of[follower - out.privates] = u8(leader - out.privates);
  }
}

// `around` lists, rising, the candidates that touch one site of the second shell.
void add_hub(Surroundings& out, const u16* around, int size) {
  int privates = 0;
  while (privates < size && around[privates] < out.privates) ++privates;
  const std::size_t id = out.hubs.size();
  Surroundings::Hub hub{0, u16(out.hub_privates.size()), u16(privates), 0};
  out.hub_privates.insert(out.hub_privates.end(), around, around + privates);
  bool contested = false;
  for (int at = 1; at < size; ++at) {
    if (std::min(at, privates) >= 2) out.crossing.add(around[at], id);
    if (at >= privates && at + 1 < size) out.contested.add(around[at], id), contested = true;
  }
  for (int at = privates; at < size; ++at) hub.shared |= bit(around[at] - out.privates);
  out.hubs.push_back(hub);
  if (!contested) return;
  if (out.hub_rows.size() < (id + 1) * out.stride) out.hub_rows.resize((id + 1) * out.stride);
  std::memset(out.hub_row(int(id)), 0, out.stride);
  for (int at = 0; at < size; ++at) out.hub_row(int(id))[around[at]] = 1;
}

}  // namespace

void Surroundings::start() {
  const int candidates = privates + shared;
  stride = (candidates + 63) / 64 * 64;
  matrix.assign(std::size_t(candidates) * stride, 0);
  hubs.clear();
  hub_privates.clear();
  std::fill_n(contested.sizes, candidates, 0);
  std::fill_n(crossing.sizes, candidates, 0);
  std::memset(cost, 1, sizeof cost);
  for (int site = 0; site < shared; ++site) cost[privates + site] = u8(count_bits(touched[site]));
}

void Surroundings::add_common(const u16* around, int size) {
  for (int high = 1; high < size; ++high)
    for (int low = 0; low < high; ++low) ++common(around[high])[around[low]];
  if (size > 2) add_hub(*this, around, size);
}

void Surroundings::survey(const Geometry& geometry) {
  const Cluster& cluster = geometry.cluster;
  points = cluster.points, axes = cluster.axes, degree = 2 * axes;
  Numbering number;
  number_candidates(geometry, *this, number);
  find_twins(geometry, *this, number);
  start();

  geometry.for_steps_in_span([&](const Step& step) {
    if (!several(step.linked)) {
      const auto [low, high] =
          std::minmax(number[step.from][step.first], number[step.from][step.second]);
      common(high)[low] += low != high;
      return;
    }
    int site[kMaxAxes], size = 0;
    locate(cluster, step.from, site);
    site[step.first / 2] += sign_of(step.first);
    site[step.second / 2] += sign_of(step.second);
    u16 around[2 * kLanes];
    for (int point : Members{step.linked})
      for_directions_toward(cluster, point, site,
                            [&](int to) { around[size++] = number[point][to]; });
    std::sort(around, around + size);
    add_common(around, int(std::unique(around, around + size) - around));
  });
}

}  // namespace perco::sublattice
