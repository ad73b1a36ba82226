// The inner loop of site_tables.hpp: every choice of the larger class B around one cluster.
//
// A byte vector holds, for each candidate, how many of its neighbours are covered already: its cost
// in overlap. Choosing a candidate adds one row of a matrix to that vector, and the last level is a
// histogram of it. Candidates are chosen in falling order, so those left are always a prefix.
// First come shared sites, then a layout off the span, then the private sites in the span.

class SiteWalker {
  using SiteWalk = sublattice::SiteWalk;
  using Surroundings = sublattice::Surroundings;
  using OuterLayouts = sublattice::OuterLayouts;
  static constexpr int kLanes = sublattice::kLanes;
  static constexpr int kLevels = SiteWalk::kMaxOthers + 2;

  // The blocks that the chosen shared sites have joined the points into.
  struct Blocks {
    int size;
    u16 sets[kLanes];

    Blocks joined(u32 touched) const {
      Blocks next;
      next.size = 0;
      u32 merged = 0;
      for (int at = 0; at < size; ++at) {
        const bool hit = sets[at] & touched;
        merged |= hit ? sets[at] : 0;
        next.sets[next.size] = sets[at];
        next.size += !hit;
      }
      next.sets[next.size++] = u16(merged);
      return next;
    }
  };

 public:
  explicit SiteWalker(SiteWalk& walk) : walk_(walk), around_(walk.around) {
    Blocks apart{around_.points, {}};
    for (int point = 0; point < around_.points; ++point) apart.sets[point] = u16(bit(point));
    joined_below_[0] = apart;
    widest_below_[0] = 0;
    __builtin_memcpy(cost_[0], around_.cost, sizeof cost_[0]);
    for (int site = 0; site < around_.shared; ++site) {
      const int size = count_bits(around_.touched[site]);
      joined_below_[site + 1] = joined_below_[site].joined(around_.touched[site]);
      widest_below_[site + 1] = size - 1 > widest_below_[site] ? size - 1 : widest_below_[site];
    }
    choose_shared(0, around_.shared, apart, 0, 0);
  }

 private:
  // Whether the shared sites below `limit` could still connect the blocks.
  bool can_connect(const Blocks& blocks, int limit) const {
    const Blocks& rest = joined_below_[limit];
    if (rest.size == 1) return true;
    for (u32 reached = blocks.sets[0], before = 0; reached != before;) {
      before = reached;
      for (int at = 0; at < rest.size; ++at) reached |= rest.sets[at] & reached ? rest.sets[at] : 0;
      for (int at = 0; at < blocks.size; ++at)
        reached |= blocks.sets[at] & reached ? blocks.sets[at] : 0;
      if (reached == below(around_.points)) return true;
    }
    return false;
  }

  void choose_shared(int taken, int limit, const Blocks& blocks, u64 chosen, int overlap) {
    if (blocks.size == 1) complete(taken, chosen, overlap);
    const int room = walk_.max_others - taken;
    if (room == 0) return;
    const u8* cost = cost_[taken];
    for (int site = limit - 1; site >= 0; --site) {
      if (blocks.size > 1 && site + 1 < limit && !can_connect(blocks, site + 1)) break;
      if ((around_.followers >> site & 1) && !(chosen >> around_.leader_of[site] & 1)) continue;
      const Blocks next = blocks.size == 1 ? blocks : blocks.joined(around_.touched[site]);
      if (next.size - 1 > (room - 1) * widest_below_[site]) continue;
      const int candidate = around_.privates + site;
      if (room > 1) add_shared(candidate, chosen, cost, cost_[taken + 1]);
      choose_shared(taken + 1, site, next, chosen | bit(site), overlap + cost[candidate]);
    }
  }

  void add_shared(int candidate, u64 chosen, const u8* cost, u8* next) {
    const u8* row = around_.common(candidate);
    for (int at = 0; at < candidate; at += kWidth)
      store(next + at, load(cost + at) + load(row + at));
    for (int i = 0; i < around_.contested.sizes[candidate]; ++i) {
      const int hub = around_.contested.hubs[candidate][i];
      if (!(around_.hubs[hub].shared & chosen)) continue;
      row = around_.hub_row(hub);
      for (int at = 0; at < candidate; at += kWidth)
        store(next + at, load(next + at) - load(row + at));
    }
  }

  // Covers (kChange = 1) or uncovers the hubs of a candidate. A covered hub no longer counts
  // between the private candidates around it. Only those below `limit` can still be chosen.
  template <int kChange>
  void cover(int candidate, int limit) {
    for (int i = 0; i < around_.crossing.sizes[candidate]; ++i) {
      Surroundings::Hub& hub = around_.hubs[around_.crossing.hubs[candidate][i]];
      if (kChange > 0 ? hub.covers++ : --hub.covers) continue;
      const u16* privates = &around_.hub_privates[hub.first];
      for (int high = 1; high < hub.privates && privates[high] < limit; ++high)
        for (int low = 0; low < high; ++low)
          around_.common(privates[high])[privates[low]] -= kChange;
    }
  }

  // The chosen shared sites connect the cluster: tally every way to add private sites.
  void complete(int taken, u64 chosen, int overlap) {
    const int room = walk_.max_others - taken;
    // A leader without its follower stands for the mirror image too.
    mirrors_ = count_bits(chosen & around_.leaders) - count_bits(chosen & around_.followers);
    if (room == 0) return add_one(0, taken, overlap, 1);
    if (room > 1) {
      walk_.stop.poll();
      for (int site : Members{chosen}) cover<1>(around_.privates + site, around_.privates);
    }
    choose_all_private(cost_[taken], room, 0);
    add_found(0, taken, room, overlap, 1);
    clear_found(room);
    if (walk_.max_new_axes > 0) add_outer(taken, chosen, overlap);
    if (room > 1)
      for (int site : Members{chosen}) cover<-1>(around_.privates + site, around_.privates);
  }

  void add_outer(int taken, u64 chosen, int overlap) {
    const int room = walk_.max_others - taken, points = around_.points;
    int degree[kLanes] = {};
    for (int site : Members{chosen})
      for (int point : Members{around_.touched[site]}) ++degree[point];
    if (room == 1) {
      for (int point = 0; point < points; ++point)
        add_one(1, taken + 1, overlap + 1 + degree[point], 2);
      return;
    }
    __builtin_memset(set_overlaps_, 255, bit(points));
    for (int sites = 1; sites <= room; ++sites) {
      if (!outer_[sites])
        outer_[sites] = &walk_.outer.get(points, sites, walk_.max_new_axes, walk_.stop);
      const OuterLayouts& outer = *outer_[sites];
      const int left = room - sites;
      const int heaviest_load = sites < 2 * walk_.max_new_axes ? sites : 2 * walk_.max_new_axes;
      for (const OuterLayouts::Group& group : outer.groups) {
        walk_.stop.poll();
        int loaded = overlap;
        u8* cost = cost_[taken + 1];
        if (left) __builtin_memcpy(cost, cost_[taken], around_.stride);
        for (int point = 0; point < points; ++point) {
          const u8 load = group.loads >> 4 * point & 15;
          loaded += load * degree[point];
          if (left && load)
            for (int at = around_.first_private[point]; at < around_.first_private[point + 1]; ++at)
              cost[at] += load;
        }
        if (left) choose_all_private(cost, left, heaviest_load);
        for (u32 at = group.first; at < group.last; ++at) {
          const OuterLayouts::Layout& layout = outer.layouts[at];
          int total = loaded + layout.overlap;
          for (int i = 0; i < layout.sets; ++i)
            total += set_overlap(outer.sets[layout.first_set + i], chosen);
          add_found(layout.axes, taken + sites, left, total, layout.images);
        }
        clear_found(left);
      }
    }
  }

  // The overlap among sites that lie in one direction from `set`, above the absent shared sites.
  int set_overlap(u32 set, u64 chosen) {
    if (set_overlaps_[set] == 255) {
      int total = 0;
      for (int site : Members{below(around_.shared) & ~chosen})
        if (const u32 hit = around_.touched[site] & set) total += count_bits(hit) - 1;
      set_overlaps_[set] = u8(total);
    }
    return set_overlaps_[set];
  }

  // Fills found_[n][x] with the choices of n private sites that add x to the overlap.
  void choose_all_private(const u8* cost, int room, int heaviest_load) {
    // A site has `degree` neighbours in the span, and its load off it.
    const int most = around_.privates < room ? around_.privates : room;
    require(most * (around_.degree + heaviest_load) < 250, "an overlap does not fit a byte");
    room_ = room;
    if (room == 1) {
      for (int at = 0; at < around_.privates; at += kWidth)
        store(stream_.tail + at, load(cost + at));
      stream_.tail += around_.privates;
    } else {
      choose_private(cost, around_.privates, 1, 0, cost_[kLevels - room]);
    }
    drain();
  }

  void drain() {
    const int bound = stream_.drain(found_[room_]);
    if (bound > found_bound_) found_bound_ = bound;
  }

  // Chooses the private site number `nth`, which is not the last, from those below `limit`.
  void choose_private(const u8* cost, int limit, int nth, int overlap, u8* next) {
    u64* found = found_[nth];
    int greatest = found_bound_ - 1;
    if (nth + 1 == room_) {
      const u8* row = around_.common(0);
      const int stride = around_.stride;
      u8* tail = stream_.tail;
      for (int candidate = 0; candidate < limit; ++candidate, row += stride) {
        const u8 total = u8(overlap + cost[candidate]);
        ++found[total];
        for (int at = 0; at < candidate; at += kWidth)
          store(tail + at, load(cost + at) + load(row + at) + total);
        tail += candidate;
        greatest = total > greatest ? total : greatest;
        if (stream_.full(tail)) {
          stream_.tail = tail;
          drain();
          walk_.stop.poll();
          tail = stream_.tail;
        }
      }
      stream_.tail = tail;
    } else {
      for (int candidate = 0; candidate < limit; ++candidate) {
        const int total = overlap + cost[candidate];
        ++found[total];
        greatest = total > greatest ? total : greatest;
        if (candidate == 0) continue;
        const u8* row = around_.common(candidate);
        for (int at = 0; at < candidate; at += kWidth)
          store(next + at, load(cost + at) + load(row + at));
        cover<1>(candidate, candidate);
        choose_private(next, candidate, nth + 1, total, next + sizeof cost_[0]);
        cover<-1>(candidate, candidate);
      }
    }
    if (greatest >= found_bound_) found_bound_ = greatest + 1;
  }

  void add_one(int new_axes, int others, int overlap, u64 images) {
    if (others < walk_.least_others) return;
    raise_bound(overlap + 1);
    walk_.row(new_axes, others)[overlap] += u128(images) << mirrors_;
  }

  void add_found(int new_axes, int others, int room, int overlap, u64 images) {
    add_one(new_axes, others, overlap, images);
    if (room) raise_bound(overlap + found_bound_);
    images = times(images, bit(mirrors_));
    for (int more = 1; more <= room; ++more) {
      if (others + more < walk_.least_others) continue;
      u128* row = walk_.row(new_axes, others + more) + overlap;
      for (int added = more; added < found_bound_; ++added)
        row[added] += u128(images) * found_[more][added];
    }
  }

  void raise_bound(int bound) {
    if (bound <= walk_.overlap_bound) return;
    require(bound <= SiteWalk::kMaxOverlap, "an overlap is out of range");
    walk_.overlap_bound = bound;
  }

  void clear_found(int room) {
    for (int more = 1; more <= room; ++more)
      __builtin_memset(found_[more], 0, found_bound_ * sizeof(u64));
    found_bound_ = 0;
  }

  SiteWalk& walk_;
  Surroundings& around_;
  Blocks joined_below_[65];  // the blocks that all shared sites below a number make
  int widest_below_[65];     // the most blocks that one of those sites can remove
  int mirrors_ = 0, room_ = 0, found_bound_ = 0;
  const OuterLayouts* outer_[SiteWalk::kMaxOthers] = {};
  u64 (*const found_)[256] = walk_.found;
  alignas(64) u8 cost_[kLevels][sublattice::kMaxCandidates];
  u8 set_overlaps_[1 << sublattice::kMaxPoints];
  ByteStream stream_;
};

void walk_sites(sublattice::SiteWalk& walk) { SiteWalker{walk}; }
