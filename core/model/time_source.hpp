#pragma once

#include "core/model/time.hpp"

namespace f2m {

/// The clocks that the engine is given. Any thread may call it.
class TimeSource {
 public:
  virtual ~TimeSource() = default;

  virtual Instant now() const = 0;
  virtual WallTime wall() const = 0;
  /// Names this run of the machine, within which instants compare across processes. Empty if it is unknown.
  virtual const std::string& boot_id() const = 0;
};

}  // namespace f2m
