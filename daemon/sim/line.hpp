#pragma once

namespace f2m::sim {

/// The faults that belong to a transport and not to one device.
class Line {
 public:
  virtual ~Line() = default;

  virtual void set_echo(bool echo) = 0;
  virtual void unplug() = 0;
  virtual void replug() = 0;
};

}  // namespace f2m::sim
