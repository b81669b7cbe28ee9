#pragma once

#include "core/engine/writing/ledger.hpp"
#include "core/engine/writing/outputs.hpp"

namespace f2m {

/// The debts of one device, and the work of paying them.
class TimedOutputs {
 public:
  struct Timer {
    Debt debt;
    PointIndex point = 0;
    /// An attempt must read first, since the output may be home already.
    bool looks_first = false;
    /// A plain command for the same value may have landed, so a read may settle it before its time.
    bool may_be_early = false;
    /// The way back was acknowledged, and waits to be confirmed.
    bool written = false;
    std::optional<Instant> failing_since;
    Instant next_try;
    /// No later config will pay it, so it is due now.
    bool is_left_behind = false;
    /// Its time ran out, and an attempt was made.
    bool has_begun = false;
  };

  /// What the next attempt is.
  struct Need {
    enum class Kind : std::uint8_t { FirstWrite, Confirmation, Retry };

    Kind kind = Kind::Retry;
    Instant at = kNever;
    std::size_t timer = 0;
  };

  TimedOutputs(const DevicePtr& device, std::string endpoint, const Line& line, const Presence& presence,
               Outputs& outputs, Ledger& ledger);

  // For commands.

  std::vector<Bits> homes() const;
  /// Call it before a write of `bits`. They are owed no more, unless they are to hold the same value anyway. With a
  /// `home`, they are owed anew. Gives what restore() needs if the write surely did nothing.
  std::vector<Timer> replace(PointIndex point, const Bits& bits, const std::optional<Bits>& home, Instant due);
  void restore(std::vector<Timer> timers);
  /// The timed write was acknowledged, so its time counts from now.
  void start(const Bits& bits, Instant due);
  /// Whether the timer for these bits has not yet run out.
  bool is_running(const Bits& bits) const;
  /// A plain command has set these bits, or may have.
  void release(const Bits& bits);
  void suspect(const Bits& bits);

  // For the session.

  /// The most urgent that is due at `now`, or else the earliest.
  Need need(Instant now) const;
  /// One read, one write, or both.
  Task<> attempt(Conversation& conversation, std::size_t timer);
  /// The device is back, so what has failed need not wait out its pause.
  void retry_now();
  /// Makes due now what the `next` config will not take over. With no `next`, that is all. Call it only while
  /// no work holds the device.
  void leave(const Config* next);
  bool has_left_behind() const;
  /// When the rest is given up, unless an attempt succeeds before.
  Instant patience_ends(bool bus_is_lost) const;
  void log_left_behind() const;

 private:
  void save();
  void cut(const Bits& bits, bool keeps_agreeing);
  Task<bool> is_home(Conversation& conversation, std::size_t timer);
  void note_progress();
  void settle(std::size_t timer);
  void put_off(Timer& timer, std::string_view why);

  const Device& device_;
  const Line& line_;
  const Presence& presence_;
  Outputs& outputs_;
  Ledger::Account account_;
  std::vector<Timer> timers_;
  Throttle log_;

  bool is_leaving_ = false;
  Instant last_progress_;
  unsigned failures_since_ = 0;
};

}  // namespace f2m
