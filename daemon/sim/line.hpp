#pragma once

#include <string_view>
#include <vector>

#include "core/system/descriptor.hpp"

namespace f2m::sim {

/// A transport, with the faults that belong to it and not to one device.
class Line {
 public:
  virtual ~Line() = default;

  /// Where a master finds it.
  virtual std::string place() const = 0;

  /// Appends the descriptors to wait on.
  virtual void watch(std::vector<pollfd>& watched) const = 0;
  virtual Instant next_deadline() const = 0;
  /// Takes back what watch() appended, after the wait.
  virtual void advance(std::span<const pollfd> watched) = 0;

  /// Switches a behaviour such as "echo". False if this transport does not have it.
  virtual bool set_mode(std::string_view mode, bool on) = 0;
  virtual void unplug() = 0;
  virtual void replug() = 0;
  /// Drops the masters, who may come back at once.
  virtual void disconnect() = 0;
};

/// A transport for Modbus, whose adapter can be made to return what the master sends.
class ModbusLine : public Line {
 public:
  bool set_mode(std::string_view mode, bool on) final {
    if (mode == "echo") echo_ = on;
    return mode == "echo";
  }

 protected:
  bool echo_ = false;
};

}  // namespace f2m::sim
