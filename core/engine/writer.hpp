#pragma once

#include "core/engine/conversation.hpp"
#include "core/engine/reverts.hpp"
#include "core/engine/unread_outputs.hpp"
#include "core/system/throttle.hpp"

namespace f2m {

/// Writes one device's points and confirms them.
class Writer {
 public:
  /// `reread` asks for an early poll of registers whose state is in doubt.
  Writer(const Device& device, Memory& memory, Conversation& conversation, Reporter& reporter,
         std::function<void(const Span&)> reread);

  /// The value that the point then has. Throws CommandFailure.
  Value set(const SetPoint& work, Instant deadline);
  void doubt_unread_outputs() { unread_.doubt(); }

  Instant next_revert() const { return reverts_.next_due(); }
  /// Switches back the output whose time is up first. If that fails, it is tried again later.
  void revert_next() { revert(*reverts_.earliest()); }
  /// Before the device is let go: switches back at once what `next` will not, if `can_reach` says that it may try.
  void settle_reverts(const Config* next, const std::function<bool()>& can_reach);

 private:
  /// What a write must know first.
  struct Ground {
    Encoding encoding;
    Words words;  // the point's registers, if they were needed and can be known
    Value value;
  };

  void revert(PointIndex index);
  Ground prepare(const Point& point, bool needs_state, Instant deadline);
  Value read_now(const PointRef& point, Instant deadline);
  void write(const Point& point, const Ground& ground, const Value& value, Instant deadline);
  Value confirm(const Point& point, const Ground& ground, const Value& wanted);
  void doubt(const Point& point, CommandError error);

  const Device& device_;
  Conversation& conversation_;
  Reporter& reporter_;
  std::function<void(const Span&)> reread_;
  UnreadOutputs unread_;
  Reverts reverts_;
  Throttle revert_log_;
};

}  // namespace f2m
