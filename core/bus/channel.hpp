#pragma once

#include <atomic>
#include <stdexcept>

#include "core/bus/trace.hpp"
#include "core/model/bytes.hpp"
#include "core/model/device.hpp"
#include "core/system/descriptor.hpp"
#include "core/system/pulse.hpp"

namespace f2m {

/// A port or connection that cannot be used. The message says what to do about it.
struct BusError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Request {
  Terms terms;
  Bytes pdu;
  std::optional<Duration> short_timeout;
  /// It is never sent after this.
  Instant deadline = kNever;
  /// It is given up if this rings before it is sent.
  const Bell* yield_to = nullptr;
  /// Its values must not be shown.
  bool is_secret = false;
};

/// How long after a request its reply may still start: twice the timeout, and a margin.
Duration late_window(const Terms& terms);

enum class Outcome : std::uint8_t { Answered, Refused, Silence, Garbled, BusDown, NotSent };

struct Reply {
  Outcome outcome = Outcome::NotSent;
  Bytes pdu;
  /// From the end of the request to the end of the reply.
  Duration delay{};

  /// Sorts a checked reply into answers and exceptions.
  static Reply from(Bytes pdu, Duration delay);
  bool was_heard() const { return outcome == Outcome::Answered || outcome == Outcome::Refused; }
  std::uint8_t exception() const { return pdu[1]; }
};

/// Carries one Modbus request at a time to devices that take turns. It belongs to one thread, but for hurry() and
/// pulse().
class Channel {
 public:
  explicit Channel(const Bus& bus) : trace_(bus) {}
  virtual ~Channel() = default;

  /// False if it cannot be opened; fault() then says why.
  virtual bool open() = 0;
  virtual bool is_open() const = 0;
  const std::string& fault() const { return fault_; }

  /// Gives only a reply that answers this very request. It waits for ready_at() itself.
  Reply exchange(const Request& request);
  /// How many requests were ever answered.
  std::uint64_t answers() const { return answers_; }
  /// All the time that exchanges have taken, with their silences.
  Duration busy_time() const { return busy_time_; }
  /// Until then, a late reply from this device could pass for the answer to a new request.
  virtual Instant ready_at(const Terms& terms) const = 0;
  /// Watches the bus until `until`, or until `wake` rings or the bus is lost.
  virtual void idle(Instant until, const Bell& wake) = 0;

  /// Cuts every wait short from now on, so that the daemon can stop in time.
  void hurry();
  Pulse& pulse() { return pulse_; }

 protected:
  enum class Woken : std::uint8_t { Readable, Rung, Deadline };

  virtual Reply carry(const Request& request) = 0;

  /// Waits for `fd` or `bell`. After hurry(), it moves `deadline` to a moment away.
  Woken wait(int fd, const Bell* bell, Instant& deadline);
  const Bell& hurry_bell() const { return hurry_; }

  std::string fault_;
  Pulse pulse_;
  Trace trace_;

 private:
  std::uint64_t answers_ = 0;
  Duration busy_time_{};
  Bell hurry_;
  std::atomic<bool> hurried_ = false;
};

}  // namespace f2m
