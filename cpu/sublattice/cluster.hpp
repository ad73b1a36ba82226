// Clusters: the points of one colour class of an animal, connected under steps of l1 length 2.
// This file holds their geometry; growth.hpp makes them. Derivation: docs/sublattice.md.
#pragma once

#include <array>
#include <cstdint>

#include "../common/bits.hpp"

namespace perco::sublattice {

constexpr int kMaxPoints = 15;
constexpr int kMaxAxes = 18;
constexpr int kLanes = 16;

using Column = std::array<std::int8_t, kLanes>;

struct Cluster {
  int points = 1, axes = 0;
  u64 symmetries = 1;  // |Aut|: the cluster has 2^axes axes! / |Aut| fixed images
  std::array<Column, kMaxAxes> columns{};  // columns[axis][point]; unused entries are zero

  u128 images() const { return point_group_order(axes) / symmetries; }
};

// Direction 2 * axis is up that axis, and 2 * axis + 1 is down.
inline int sign_of(int direction) { return 1 - 2 * (direction & 1); }

// A site at distance 2 from the cluster: two unit steps from the least point that it is linked to.
struct Step {
  int from, first, second;  // directions; an axis past the cluster's own is a new one
  u32 linked;               // the points at distance 2 from the site
};

// Distances as bit masks, so that no question about a nearby site needs its coordinates.
struct Geometry {
  explicit Geometry(const Cluster& cluster);

  // The points that touch the site one step from `point`.
  u32 touching(int point, int direction) const {
    return u32(bit(point)) | (links[point] & nearer[point][direction]);
  }

  // Given the points that each of two steps from `point` comes nearer to: those at distance 2 from
  // the site reached. Zero if the site is a point, or belongs to a lesser one.
  u32 linked_after(int point, u32 first, u32 second) const {
    const u32 both = first & second;
    const u32 others = (links[point] & (first ^ second)) | (at_four[point] & both);
    const u32 own = u32(bit(point)), barred = (links[point] & both) | (others & (own - 1));
    return (others | own) & -u32(barred == 0);
  }

  // Calls visit(step) for each pair of steps in the span from one point. Those that linked_after()
  // rejects come too, with no linked point, so that a caller need not branch on them.
  template <class Visit>
  void for_steps_from(int from, Visit visit) const {
    for (int first = 0; first < 2 * cluster.axes; ++first) {
      const u32 toward = nearer[from][first];
      visit(Step{from, first, first, linked_after(from, toward, nearer_twice[from][first])});
      for (int second = (first | 1) + 1; second < 2 * cluster.axes; ++second)
        visit(Step{from, first, second, linked_after(from, toward, nearer[from][second])});
    }
  }

  // Calls visit(step) once for each free site in the cluster's span at distance 2 from it.
  template <class Visit>
  void for_steps_in_span(Visit visit) const {
    for (int from = 0; from < cluster.points; ++from)
      for_steps_from(from, [&](const Step& step) {
        if (step.linked) visit(step);
      });
  }

  const Cluster& cluster;
  u8 distance[kLanes][kLanes];
  u32 links[kLanes];                       // the points at distance 2
  u32 at_four[kLanes];                     // the points at distance 4
  u16 nearer[kLanes][2 * kMaxAxes];        // the points that a step in a direction comes nearer to
  u16 nearer_twice[kLanes][2 * kMaxAxes];  // the same for a second step in that direction
};

}  // namespace perco::sublattice
