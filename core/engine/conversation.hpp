#pragma once

#include "core/engine/line.hpp"

namespace f2m {

/// Requests to one device, one after another, with retries. Each call throws CommandFailure if it does not succeed.
class Conversation {
 public:
  struct Options {
    /// No attempt is sent after this.
    Instant deadline = kNever;
    /// Whether it is safe to send again when nothing came back.
    bool repeatable = true;
    /// Silence is success, as when the device restarts.
    bool reply_is_optional = false;
    bool is_secret = false;
  };

  /// `on_reply` learns how each exchange went.
  Conversation(const Device& device, const Line& line, std::function<void(const Reply&)> on_reply);

  Words read(const Span& span, const Options& options);
  void write(const Span& span, WordView values, WriteFunction function, const Options& options);
  Bytes ask(Bytes pdu, const Options& options);
  /// Lets the other devices have the line for a while. False if the daemon is stopping.
  bool pause(Duration length) const { return line_.serve_others_until(Clock::now() + length); }

  /// A device that is taken to be gone gets one attempt, so that it holds up the others less.
  void set_device_is_there(bool is_there) { device_is_there_ = is_there; }
  bool device_is_there() const { return device_is_there_; }

 private:
  [[noreturn]] void fail(const Reply& reply, bool was_sent) const;

  const Device& device_;
  const Line& line_;
  std::function<void(const Reply&)> on_reply_;
  bool device_is_there_ = true;
};

/// How long to leave a device that asked for another try.
constexpr Duration kBusyPause = 100ms;
bool asks_for_retry(const Device& device, const Reply& reply);

/// Whether a write that failed in this way may have taken effect all the same.
bool may_have_been_written(CommandError error);
/// What a point shows when its state is lost through this failure.
ReadError as_read_error(CommandError error);

}  // namespace f2m
