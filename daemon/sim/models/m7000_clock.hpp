#pragma once

#include <array>
#include <optional>

#include "daemon/sim/motion.hpp"

namespace f2m::sim::m7000 {

/// The controller's calendar clock. Written fields take effect together, when they are saved.
class Calendar {
 public:
  /// Year, month, day, hour, minute, second.
  using Fields = std::array<std::uint16_t, 6>;

  explicit Calendar(const Motion& motion) : motion_(motion) {}

  Fields read(Instant now) const;
  /// False for a value outside the field's range.
  bool stage(std::size_t field, std::uint16_t value, Instant now);
  /// False for a day that the month does not have.
  bool save(Instant now);

 private:
  Motion motion_;
  std::chrono::sys_seconds at_start_ = std::chrono::sys_days(std::chrono::year(2026) / 1 / 5) + 10h;
  std::optional<Fields> staged_;
};

}  // namespace f2m::sim::m7000
