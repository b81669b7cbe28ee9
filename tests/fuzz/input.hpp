#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "core/model/bytes.hpp"

namespace f2m::fuzz {

inline void require(bool holds, const char* invariant) {
  if (holds) return;
  std::fprintf(stderr, "Broken invariant: %s\n", invariant);
  std::abort();
}

/// Hands out the fuzzer's bytes, and zeros once they run out.
class Input {
 public:
  explicit Input(ByteView bytes) : bytes_(bytes) {}

  bool empty() const { return bytes_.empty(); }
  ByteView up_to(std::size_t count) {
    const ByteView taken = bytes_.first(std::min(count, bytes_.size()));
    bytes_ = bytes_.subspan(taken.size());
    return taken;
  }
  ByteView rest() { return up_to(bytes_.size()); }
  Bytes exactly(std::size_t count) {
    const ByteView taken = up_to(count);
    Bytes padded(taken.begin(), taken.end());
    padded.resize(count);
    return padded;
  }
  std::uint8_t byte() { return empty() ? 0 : up_to(1)[0]; }
  std::uint16_t word() { return word_at(exactly(2), 0); }
  bool flag() { return byte() % 2 != 0; }
  std::size_t below(std::size_t limit) { return (limit > 256 ? word() : byte()) % limit; }

 private:
  ByteView bytes_;
};

}  // namespace f2m::fuzz
