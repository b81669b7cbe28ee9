#pragma once

#include <set>

#include "daemon/sim/bus.hpp"
#include "daemon/sim/can/frame.hpp"

namespace f2m::sim::can {

/// RB01C1 boards that answer side by side, after chapters 22-25 of their manual. It does no I/O.
class Boards {
 public:
  /// The manual gives two write functions, and a board takes one of them.
  Boards(Bus& bus, Function write_function) : bus_(bus), write_function_(write_function) {}

  void receive(const Frame& frame);
  std::vector<Frame> take_due();
  Instant next_deadline() const { return outgoing_.empty() ? kNever : outgoing_.begin()->first; }

  void set_foreign_traffic(bool on) { foreign_traffic_ = on; }
  void drop_replies();

 private:
  struct Outgoing {
    Frame frame;
    std::optional<std::uint8_t> frees;  ///< The board whose open request this ends.
  };

  Request request_in(const Frame& frame) const;
  void schedule(const Frame& asked, const Reply& reply, Instant now);

  Bus& bus_;
  Function write_function_;
  bool foreign_traffic_ = false;
  std::multimap<Instant, Outgoing> outgoing_;
  std::set<std::uint8_t> busy_;
};

}  // namespace f2m::sim::can
