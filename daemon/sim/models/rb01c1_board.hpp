#pragma once

#include <map>

#include "daemon/sim/motion.hpp"

namespace f2m::sim::rb01c1 {

/// The groups of the manual's chapter 15, by their first register.
enum class Group : std::uint16_t {
  Supply = 1024,
  InputVoltage = 1152,
  InputCurrent = 1280,
  InputResistance = 1408,
  Adc = 1536,
  RawAdc = 1664,
  DigitalInput = 1792,
  Frequency = 1920,
  Period = 2048,
  AnalogueOutput = 2304,
  Relay = 2434,
  RmsCurrent = 2562,
  AcCurrent = 2690,
  DcCurrent = 2818,
  PeakToPeakCurrent = 2946,
  CurrentFrequency = 3074,
};

/// One 32-bit value: a pair of registers.
struct Channel {
  Group group;
  unsigned index;

  auto operator<=>(const Channel&) const = default;
};

/// The channel whose first register this is.
std::optional<Channel> channel_at(unsigned register_number);

/// The board's inputs and outputs, and what is wired to them.
class Board {
 public:
  explicit Board(const Motion& motion) : motion_(motion) {}

  std::uint32_t read(Channel channel, Instant now) const;
  void hold(Channel channel, std::uint32_t value) { held_[channel] = value; }

 private:
  std::uint32_t load_reading(Channel channel, Instant now) const;

  Motion motion_;
  std::map<Channel, std::uint32_t> held_;
};

}  // namespace f2m::sim::rb01c1
