#pragma once

#include "core/bus/channel.hpp"

namespace f2m {

/// An open serial port or connection. Every failure is a BusError, after which it is of no more use.
class Stream {
 public:
  virtual ~Stream() = default;

  virtual int fd() const = 0;
  virtual void set_format(const SerialFormat& /*format*/) {}
  /// Sends all of it at once, or fails: what lingers in a buffer could switch something later.
  virtual void send(ByteView frame);
  /// What has arrived, which may be nothing. Call it when fd() is readable.
  Bytes receive();
  /// Whether something that was sent is still on our side.
  virtual bool has_undelivered() const { return false; }

 protected:
  /// `error` is an errno value, or 0 for the end of the stream.
  virtual BusError lost(int error) const = 0;
};

}  // namespace f2m
