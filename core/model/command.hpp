#pragma once

#include <stdexcept>

#include "core/model/device.hpp"

namespace f2m {

enum class CommandError : std::uint8_t {
  InvalidPayload,
  OutOfRange,
  UnknownPoint,
  ReadOnly,
  NotAllowed,
  BusDown,
  Timeout,
  DeviceException,
  NotConfirmed,
  Expired,
  QueueFull,
};

std::string_view name_of(CommandError error);

/// Ends a command, at any stage, with an error result.
class CommandFailure : public std::runtime_error {
 public:
  CommandFailure(CommandError error, const std::string& message) : std::runtime_error(message), error_(error) {}
  CommandError error() const { return error_; }

 private:
  CommandError error_;
};

/// Where a command's result goes.
struct Ticket {
  std::string device;
  std::string target;
  std::string id_json;  // the sender's own id, if any
  bool on_own_topic = false;
};

struct SetPoint {
  PointIndex point = 0;
  std::optional<Value> value;  // nothing means toggle
  std::optional<Duration> hold;
};

struct RunAction {
  std::size_t action = 0;
  std::vector<BoundStep> steps;
};

using Work = std::variant<SetPoint, RunAction>;

/// A command that has passed every check that needs no device.
struct Command {
  DevicePtr device;
  Work work;
  Ticket ticket;
  Instant deadline;
};

/// Takes commands from any thread.
class CommandSink {
 public:
  virtual ~CommandSink() = default;
  /// Throws CommandFailure. Otherwise a result will be reported.
  virtual void submit(Command command) = 0;
};

struct Result {
  Ticket ticket;
  std::optional<CommandError> error;
  std::string message;
  std::string value_json;

  static Result failed(Ticket ticket, const CommandFailure& failure) {
    return {std::move(ticket), failure.error(), failure.what()};
  }
};

}  // namespace f2m
