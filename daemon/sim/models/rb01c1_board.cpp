#include "daemon/sim/models/rb01c1_board.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace f2m::sim::rb01c1 {
namespace {

struct Extent {
  Group group;
  unsigned channels;
};

constexpr auto kExtents = std::to_array<Extent>({
    {Group::Supply, 1},
    {Group::InputVoltage, 5},
    {Group::InputCurrent, 5},
    {Group::InputResistance, 5},
    {Group::Adc, 5},
    {Group::RawAdc, 5},
    {Group::DigitalInput, 8},
    {Group::Frequency, 2},
    {Group::Period, 2},
    {Group::AnalogueOutput, 2},
    {Group::Relay, 5},
    {Group::RmsCurrent, 5},
    {Group::AcCurrent, 5},
    {Group::DcCurrent, 5},
    {Group::PeakToPeakCurrent, 5},
    {Group::CurrentFrequency, 5},
});

constexpr std::uint32_t kNegative = 1U << 31U;
constexpr std::uint32_t kPositive = 1U << 30U;
constexpr std::uint32_t kNotAvailable = 1U << 29U;
constexpr std::uint32_t kUnderRange = 1U << 28U;
constexpr std::uint32_t kOverRange = 1U << 27U;
constexpr std::uint32_t kValueMask = 0xFFFFFF;

/// What a relay switches. `direction` is the sign of a direct current, and 0 for mains.
struct Load {
  double milliamps;
  std::uint32_t direction;
};

constexpr auto kLoads = std::to_array<Load>({{4200, 0}, {7500, 0}, {1300, 0}, {2250, kPositive}, {550, kNegative}});

std::uint32_t rounded(double value) { return static_cast<std::uint32_t>(std::lround(value)); }

}  // namespace

std::optional<Channel> channel_at(unsigned register_number) {
  if (register_number % 2 != 0) return std::nullopt;
  for (const auto& [group, channels] : kExtents) {
    const auto first = static_cast<unsigned>(group);
    if (register_number >= first && register_number < first + 2 * channels) {
      return Channel{group, (register_number - first) / 2};
    }
  }
  return std::nullopt;
}

std::uint32_t Board::read(Channel channel, Instant now) const {
  if (const auto held = held_.find(channel); held != held_.end()) return held->second;

  const auto wave = [&](Group group) { return motion_.wave(static_cast<unsigned>(group) + channel.index, now); };
  // Each analogue input has a 4-20 mA sensor across the board's 200 Ω, read by a 10-bit, 5 V converter.
  const double microamps = 8000 + 2000.0 * channel.index + 3000 * wave(Group::InputCurrent);
  const double adc_tenths = microamps / 25000 * 10230;
  // FIN0 has a turning shaft, and FIN1 one that stands still.
  const bool turning = channel.index == 0;
  const double hertz = 125 + 20 * wave(Group::Frequency);

  switch (channel.group) {
    case Group::Supply: return rounded(24000 + 300 * wave(Group::Supply));
    case Group::InputVoltage: return rounded(microamps * 0.2);
    case Group::InputCurrent: return rounded(microamps);
    case Group::InputResistance: return rounded(10 * (1000.0 * (channel.index + 1) + 150 * wave(channel.group)));
    case Group::Adc: return rounded(adc_tenths);
    case Group::RawAdc: return rounded(adc_tenths * 0.99);
    case Group::DigitalInput: return wave(Group::DigitalInput) > 0.3 ? 1 : 0;
    case Group::Frequency: return turning ? rounded(hertz * 100) : kNotAvailable | kUnderRange;
    case Group::Period: return turning ? rounded(1e7 / hertz) : kNotAvailable | kOverRange | kValueMask;
    case Group::AnalogueOutput:
    case Group::Relay: return 0;
    default: return load_reading(channel, now);
  }
}

std::uint32_t Board::load_reading(Channel channel, Instant now) const {
  const auto relay = held_.find({Group::Relay, channel.index});
  const bool closed = relay != held_.end() && relay->second != 0;
  // Chapter 6: a current too small to measure reads as zero, with no direction.
  if (!closed) return channel.group == Group::CurrentFrequency ? kNotAvailable : 0;

  const Load& load = kLoads.at(channel.index);
  const double milliamps = load.milliamps * (1 + 0.04 * motion_.wave(channel.index, now));
  // Chapter 6: all but the DC reading need a frequency from 35 to 80 Hz.
  if (load.direction != 0)
    return channel.group == Group::DcCurrent ? load.direction | rounded(milliamps) : kNotAvailable;

  switch (channel.group) {
    case Group::DcCurrent: return 0;
    case Group::PeakToPeakCurrent: return rounded(milliamps * 2 * std::numbers::sqrt2);
    case Group::CurrentFrequency: return rounded(5000 + 10 * motion_.wave(static_cast<unsigned>(channel.group), now));
    default: return rounded(milliamps);
  }
}

}  // namespace f2m::sim::rb01c1
