#pragma once

#include "core/engine/writing/timed_outputs.hpp"

namespace f2m {

/// Carries out the commands that set one device's points.
class Setter {
 public:
  Setter(const Device& device, const Line& line, const Presence& presence, Reporter& reporter, Outputs& outputs,
         TimedOutputs& timers)
      : device_(device), line_(line), presence_(presence), reporter_(reporter), outputs_(outputs), timers_(timers) {}

  /// The value that the point then has. Throws CommandFailure.
  Task<Value> set(Conversation& conversation, const SetPoint& work, Instant deadline);

 private:
  /// One command, across its attempts.
  struct Order {
    const SetPoint& work;
    const Point& point;
    Instant deadline;
    Value wanted;
    Bits bits;
    std::optional<Bits> home;
    /// A write of it may have been carried out.
    bool is_out = false;
    /// What the point showed before the first write, if that is known.
    Value before;
  };

  Task<> carry_out(Conversation& conversation, Order& order);
  Task<Reply> attempt(Conversation& conversation, Order& order);
  Task<bool> landed_anyway(Conversation& conversation, const Order& order);
  Task<bool> await_state(Conversation& conversation, const Order& order, Instant limit);
  Task<> confirm(Conversation& conversation, const Order& order);
  void decide(Order& order, const Outputs::Ground& ground);
  Bits former_bits(const Order& order, const Outputs::Ground& ground);
  static bool would_show_a_change(const Order& order);
  void note_out(Order& order);

  const Device& device_;
  const Line& line_;
  const Presence& presence_;
  Reporter& reporter_;
  Outputs& outputs_;
  TimedOutputs& timers_;
  std::vector<Bits> commanded_;  // where the commands so far have left each output, or will
};

}  // namespace f2m
