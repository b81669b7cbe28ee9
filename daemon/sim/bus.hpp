#pragma once

#include <map>
#include <memory>

#include "daemon/sim/journal.hpp"
#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/model.hpp"

namespace f2m::sim {

struct Device {
  std::uint8_t address;
  std::unique_ptr<Model> model;
  LineSettings line;
  Duration reply_delay;
  Duration required_silence;
  FaultPlan faults;
};

/// When a request began and, where known, how long the line had been quiet by then and the rate that it came at.
struct Arrival {
  Instant time;
  std::optional<Duration> silence;
  std::optional<unsigned> baud;
};

/// What a transport is to send, `delay` after the request's end. It applies the faults that concern frames.
struct Reply {
  std::uint8_t address;
  Bytes pdu;
  Duration delay;
  std::optional<Fault> fault;
  LineSettings line;
};

/// Oddities of a TCP server as a whole. A time of zero turns one off.
struct TcpHabits {
  /// Requests are served one after another, and one that no device answers takes this long.
  Duration gateway_timeout{};
  std::uint8_t gateway_code = 0;  ///< The exception that it then gets, if any.
  bool uses_newest_id = false;
  /// A connection that is used sooner than this never answers.
  Duration deaf_for{};
  /// A connection that was idle for longer is reset at its next request.
  Duration forgets_after{};
};

/// The devices that share a transport.
class Bus {
 public:
  /// Throws std::invalid_argument if the address is taken.
  void add(Device device);
  /// Throws std::invalid_argument if there is none.
  Device& device(std::uint8_t address);

  std::optional<Reply> serve(std::uint8_t address, const Request& request, const Arrival& arrival);
  /// The same for a request with a bad checksum.
  std::optional<Reply> serve_garbled(std::uint8_t address, const Request& request, const Arrival& arrival);

  Journal& journal() { return journal_; }

  TcpHabits tcp_habits;

 private:
  void broadcast(const Request& request, const Arrival& arrival);

  std::map<std::uint8_t, Device> devices_;
  Journal journal_;
  Duration line_hold_{};  ///< Of the device that answered last.
};

}  // namespace f2m::sim
