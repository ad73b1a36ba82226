// Vectors of bytes, and a histogram that takes them whole.

typedef u8 Bytes __attribute__((vector_size(kWidth)));
typedef u16 Halves __attribute__((vector_size(kWidth)));
typedef u64 Words __attribute__((vector_size(kWidth)));

inline Bytes load(const u8* from) {
  Bytes vector;
  __builtin_memcpy(&vector, from, kWidth);
  return vector;
}

inline void store(u8* to, Bytes vector) { __builtin_memcpy(to, &vector, kWidth); }

// The sum must stay below 2^16.
inline int sum_bytes(Bytes vector) {
  const Words words = Words((Halves(vector) & 0xff) + (Halves(vector) >> 8));
  u64 total = 0;
  for (int lane = 0; lane < kWidth / 8; ++lane) total += words[lane];
  return int((total * 0x0001000100010001) >> 48);
}

// The last level of a search yields short runs of nearly equal bytes, one byte per animal.
// Counting them one by one stalls on the same few counters. So runs are laid end to end, with no
// masking (the next run overwrites the excess), and counted later by dense vector compares.
// Values must be below 252.
class ByteStream {
 public:
  // The longest run, and so how far past full() a writer may go.
  static constexpr int kLongestRun = 512;

  u8* tail = bytes_;

  bool full(const u8* written) const { return written - bytes_ > kCapacity; }

  // Adds the number of bytes equal to x to counts[x], empties the stream, and returns a bound
  // above every such x.
  int drain(u64* counts) {
    return drain([counts](int value, u64 found) { counts[value] += found; });
  }

  // The same through add(x, number).
  template <class Add>
  int drain(Add add) {
    const int length = int(tail - bytes_);
    if (length == 0) return 0;
    store(tail, Bytes{} + 255);
    tail = bytes_;
    const int padded = (length + kWidth - 1) / kWidth * kWidth;
    u8 least = 255;
    for (int at = 0; at < padded; ++at) least = bytes_[at] < least ? bytes_[at] : least;
    int value = least;
    for (int left = length; left > 0; value += 4) {
      require(value < 252, "a byte counter left its range");
      Bytes hits[4] = {};
      for (int at = 0; at < length; at += kWidth) {
        const Bytes vector = load(bytes_ + at);
        for (int i = 0; i < 4; ++i) hits[i] -= Bytes(vector == u8(value + i));
      }
      for (int i = 0; i < 4; ++i) {
        const int found = sum_bytes(hits[i]);
        add(value + i, u64(found));
        left -= found;
      }
    }
    return value;
  }

 private:
  // No lane of `hits` can pass 255.
  static constexpr int kCapacity = 254 * kWidth - kLongestRun;

  alignas(64) u8 bytes_[kCapacity + kLongestRun + kWidth];
};
