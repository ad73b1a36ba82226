// Hash maps for inner loops. Entries stay in insertion order in one array, so a map is cheap to
// walk and to clear. The hash only finds a candidate: whole keys decide equality.
#pragma once

#include <algorithm>
#include <cstring>
#include <type_traits>
#include <vector>

#include "bits.hpp"

namespace perco {

inline u64 hash_bytes(const void* data, std::size_t length) {
  const char* bytes = static_cast<const char*>(data);
  u64 hash = length, word;
  for (; length >= 8; length -= 8, bytes += 8) {
    std::memcpy(&word, bytes, 8);
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32;
  }
  for (word = 0; length; --length) word = word << 8 | u8(*bytes++);
  return mix(hash ^ word);
}

// Open addressing from a hash to the number of an entry that the caller keeps.
class HashIndex {
 public:
  static constexpr u32 kAbsent = ~u32{0};

  template <class Matches>
  u32 find(u64 hash, Matches matches) const {
    return slots_[probe(hash, matches)].entry;
  }

  // Returns the matching entry, or files `fresh` and returns that.
  template <class Matches>
  u32 find_or_add(u64 hash, u32 fresh, Matches matches) {
    Slot& slot = slots_[probe(hash, matches)];
    if (slot.entry != kAbsent) return slot.entry;
    slot = {u32(hash), fresh};
    if (++used_ * 2 > slots_.size()) grow();
    return fresh;
  }

  void clear() {
    slots_.assign(16, Slot{});
    used_ = 0;
  }

 private:
  struct Slot {
    u32 hash = 0, entry = kAbsent;
  };

  template <class Matches>
  std::size_t probe(u64 hash, Matches matches) const {
    const std::size_t wrap = slots_.size() - 1;
    std::size_t at = u32(hash) & wrap;
    while (slots_[at].entry != kAbsent &&
           !(slots_[at].hash == u32(hash) && matches(slots_[at].entry)))
      at = (at + 1) & wrap;
    return at;
  }

  void grow() {
    std::vector<Slot> old(slots_.size() * 4);
    old.swap(slots_);
    for (const Slot& slot : old)
      if (slot.entry != kAbsent) slots_[probe(slot.hash, [](u32) { return false; })] = slot;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t used_ = 0;
};

template <class Key, class Value>
class FlatMap {
  static_assert(std::has_unique_object_representations_v<Key>, "keys are compared as bytes");

 public:
  struct Entry {
    Key key;
    Value value;
  };

  // The position of the key's entry, which starts as Value{}.
  u32 position(const Key& key) {
    const u32 fresh = u32(entries_.size());
    const u32 found = index_.find_or_add(hash_bytes(&key, sizeof key), fresh, same_as(key));
    if (found == fresh) entries_.push_back({key, Value{}});
    return found;
  }

  Value& operator[](const Key& key) {
    const u32 found = position(key);
    return entries_[found].value;
  }

  const Value* find(const Key& key) const {
    const u32 found = index_.find(hash_bytes(&key, sizeof key), same_as(key));
    return found == HashIndex::kAbsent ? nullptr : &entries_[found].value;
  }

  const Entry& entry(std::size_t position) const { return entries_[position]; }
  Value& value(std::size_t position) { return entries_[position].value; }
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }
  std::size_t size() const { return entries_.size(); }

  void clear() {
    entries_.clear();
    index_.clear();
  }

 private:
  auto same_as(const Key& key) const {
    return [this, &key](u32 at) { return std::memcmp(&entries_[at].key, &key, sizeof key) == 0; };
  }

  HashIndex index_;
  std::vector<Entry> entries_;
};

}  // namespace perco
