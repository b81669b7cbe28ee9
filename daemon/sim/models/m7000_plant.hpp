#pragma once

#include <map>
#include <optional>

#include "daemon/sim/motion.hpp"

namespace f2m::sim::m7000 {

enum class Mode : std::uint8_t { Off, Manual, Automatic, Test };

/// Tables 7.1, 7.2 and 7.4: the load is on line 1, the mains, and the generator on line 2 stands by.
class Plant {
 public:
  explicit Plant(const Motion& motion) : motion_(motion) {}

  /// The registers of the entry that starts at this table address, or 0 if none does.
  static unsigned words_at(unsigned number);
  std::uint32_t read(unsigned number, Instant now) const;
  void hold(unsigned number, std::uint32_t value) { held_[number] = value; }
  /// Zeroes the entries from `first` to `last`.
  void reset(unsigned first, unsigned last);

  /// What function 07 gives.
  std::uint8_t status(Instant now) const;
  Mode mode() const { return mode_; }
  void set_mode(Mode mode) { mode_ = mode; }

  static constexpr unsigned kAlarms = 0x40;

 private:
  std::uint32_t measure(unsigned number, Instant now) const;
  bool alarmed() const { return held_.contains(kAlarms) && held_.at(kAlarms) != 0; }
  std::uint32_t mode_bit() const { return 1U << static_cast<unsigned>(mode_); }

  Motion motion_;
  Mode mode_ = Mode::Automatic;
  std::map<unsigned, std::uint32_t> held_;
};

}  // namespace f2m::sim::m7000
