#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "core/bus/can_port.hpp"
#include "core/system/mailbox.hpp"

namespace f2m {

/// The thread that owns one CAN port. Each board has a poller of its own, and all reach the bus through this.
class CanLink {
 public:
  /// One board's share of the link.
  struct Lane {
    Bell bell;  // rings for a frame, and when the link opens or closes
    Mailbox<CanFrame> received{bell, 16};
  };

  struct State {
    /// Counts the times that the port was opened. Zero while it is closed.
    std::uint64_t opening = 0;
    /// Empty while it is open, and before the first try.
    std::string fault;
  };

  /// A board that has the floor is the only one whose frames are handed to the port.
  struct Floor {
    /// From when this frame is handed over, until the board's next one.
    Duration keeps_floor;
    bool needs_floor;
  };

  explicit CanLink(Bus bus);
  CanLink(const CanLink&) = delete;
  CanLink& operator=(const CanLink&) = delete;
  ~CanLink();

  const Bus& bus() const { return bus_; }
  State state();
  const Pulse& pulse() const { return pulse_; }
  std::shared_ptr<Lane> add_lane(std::uint8_t board);

  /// Whether the port tells when a frame has left it.
  bool sees_its_queue() const { return bus_.type == BusType::SocketCan; }
  /// Queues a board's one open request. False if it needs the floor, and has lost it.
  bool send(std::uint8_t board, CanFrame frame, bool is_write, Floor floor);
  /// Gives that request up. Once this returns, a write can no longer reach the bus, as far as the port can see to that.
  /// True if it had not reached the port.
  bool withdraw(std::uint8_t board, bool is_write);

 private:
  struct Outgoing {
    std::uint8_t board = 0;
    CanFrame frame;
    bool is_write = false;
    Floor floor{};
  };

  void run();
  void open();
  void serve();
  Instant transmit();
  void discard_write();
  void set_state(State state);

  const Bus bus_;
  Bell bell_;
  Pulse pulse_;
  std::atomic<bool> stopping_ = false;

  std::mutex mutex_;  // for all below
  std::unique_ptr<CanPort> port_;
  State state_;
  std::uint64_t openings_ = 0;
  std::multimap<std::uint8_t, std::weak_ptr<Lane>> lanes_;
  std::deque<Outgoing> outgoing_;
  Instant last_progress_;
  std::uint8_t floor_holder_ = 0;
  Instant floor_kept_until_;
  bool holds_write_ = false;  // the port may still have one
  std::optional<BusError> failure_;

  std::jthread thread_;
};

}  // namespace f2m
