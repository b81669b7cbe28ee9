#pragma once

#include "core/engine/conversation.hpp"
#include "core/engine/reporter.hpp"
#include "core/engine/reverts.hpp"
#include "core/system/throttle.hpp"

namespace f2m {

/// Writes one device's points and confirms them.
class Writer {
 public:
  /// `reread` asks for an early poll of registers whose state is in doubt.
  Writer(const Device& device, Conversation& conversation, Reporter& reporter, std::function<void(const Span&)> reread);

  /// The value that the point then has. Throws CommandFailure.
  Value set(const SetPoint& work, Instant deadline);

  Instant next_revert() const { return reverts_.next_due(); }
  /// Switches back the output whose time is up first. If that fails, it is tried again later.
  void revert_next();

 private:
  /// The point's registers and value as they are now.
  std::pair<Words, Value> present(const Point& point, Instant deadline);
  void write(const Point& point, const Value& value, WordView present, Instant deadline);
  Value confirm(const Point& point, const Value& wanted);
  void doubt(const Point& point, CommandError error);

  const Device& device_;
  Conversation& conversation_;
  Reporter& reporter_;
  std::function<void(const Span&)> reread_;
  Reverts reverts_;
  Throttle revert_log_;
};

}  // namespace f2m
