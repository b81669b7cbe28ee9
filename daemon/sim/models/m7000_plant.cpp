#include "daemon/sim/models/m7000_plant.hpp"

#include <array>
#include <cmath>

namespace f2m::sim::m7000 {
namespace {

constexpr unsigned kControllerStatus = 0x207C;

/// Entries of one size, one after another.
struct Run {
  unsigned first;
  unsigned last;
  unsigned words;
};

constexpr auto kRuns = std::to_array<Run>({
    {0x0002, 0x0040, 2},
    {0x0050, 0x005A, 2},
    {0x1D00, 0x1D06, 2},
    {0x2070, 0x2070, 1},
    {0x2074, 0x2075, 1},
    {0x2078, 0x2078, 2},
    {0x207A, 0x207C, 1},
    {0x207E, 0x207F, 1},
    {0x2100, 0x2100, 1},
    {0x2140, 0x2140, 1},
    {0x2176, 0x2177, 1},
    {0x21C0, 0x21C4, 1},
    {0x2210, 0x2210, 2},
});

template <typename... Bits>
constexpr std::uint32_t bits(Bits... numbers) {
  return ((1U << numbers) | ...);
}

}  // namespace

unsigned Plant::words_at(unsigned number) {
  for (const auto& [first, last, words] : kRuns) {
    if (number >= first && number <= last && (number - first) % words == 0) return words;
  }
  return 0;
}

void Plant::reset(unsigned first, unsigned last) {
  for (unsigned number = first; number <= last; number += words_at(number)) hold(number, 0);
}

std::uint8_t Plant::status(Instant now) const { return static_cast<std::uint8_t>(read(kControllerStatus, now)); }

std::uint32_t Plant::read(unsigned number, Instant now) const {
  if (held_.contains(number)) return held_.at(number);
  switch (number) {
    case 0x2074: return bits(0, 1, 2, 3, 4, 5, 13);
    case 0x2075: return bits(0, 3);
    case 0x2176: return bits(6, 9, 10);
    case 0x2078: return bits(0, 11);
    case 0x207A: return bits(7, 14) | (alarmed() ? bits(4) : 0);
    case kControllerStatus: return mode_bit() | bits(5, 6) | (alarmed() ? bits(7) : 0);
    case 0x2100: return bits(0);
    case 0x2210: return mode_bit() | bits(4, 6, 8, 10, 13, 23, 25, 26) | (alarmed() ? bits(12) : 0);
    default: return measure(number, now);
  }
}

std::uint32_t Plant::measure(unsigned number, Instant now) const {
  const auto around = [&](double middle, double swing) {
    return static_cast<std::uint32_t>(std::lround(middle + swing * motion_.wave(number, now)));
  };
  const auto running = [&](std::uint32_t start) {
    return start + static_cast<std::uint32_t>(motion_.elapsed(now).count());
  };
  switch (number) {
    case 0x02:
    case 0x04:
    case 0x06: return around(230, 4);
    case 0x08:
    case 0x0A:
    case 0x0C: return around(400, 7);
    case 0x1A: return around(500, 2);
    case 0x1E: return around(272, 3);
    case 0x20: return running(864000);
    case 0x22:
    case 0x2A: return running(860400);
    case 0x24:
    case 0x26:
    case 0x2C: return 3600;
    case 0x28: return running(860400);
    case 0x32:
    case 0x34: return 12;
    case 0x50: return 24;
    case 0x52: return 28;
    case 0x54:
    case 0x56: return 500;
    case 0x58:
    case 0x5A: return 988;
    default: return 0;
  }
}

}  // namespace f2m::sim::m7000
