#pragma once

#include <memory>
#include <variant>

#include "core/model/config.hpp"
#include "core/mqtt/message.hpp"
#include "core/system/mailbox.hpp"

namespace f2m {

struct Inbound {
  std::string topic;
  std::string payload;  // cut short past the size of any command
  bool retained = false;
  Instant arrived;
};

struct BrokerEvent {
  struct Connected {};
  struct Lost {
    std::string reason;
  };
  struct Receipt {};

  std::uint64_t connection = 0;
  std::variant<Connected, Lost, Receipt, Inbound> what;
};

/// One attempt to reach the broker, and the MQTT session that comes of it: all of Paho lies behind this. Each has a
/// client of its own, so that nothing queued on a dead connection can go out on the next. No call blocks or throws; a
/// failure comes as a Lost event.
class Connection {
 public:
  /// `bell` also rings when a full send window has room again.
  Connection(std::uint64_t number, const MqttSettings& settings, Mailbox<BrokerEvent>& events, const Bell& bell);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  void connect(const Message& will);
  bool has_room(Qos qos);
  /// How many messages Paho has still to write.
  int unwritten() const;
  /// If it is false, the bell rings once it is true.
  bool is_drained();
  void publish(Message message);
  void subscribe(const std::vector<std::string>& topics);
  void unsubscribe(const std::vector<std::string>& topics);
  /// The broker answers in order, so a Receipt proves that all that was sent before has arrived.
  void ask_receipt(const std::string& unused_topic);
  /// Ends the session without the will. It waits at most 200 ms.
  void disconnect();
  /// Commands that were dropped because the mailbox was full, since the last call.
  std::uint64_t take_dropped();

 private:
  struct Paho;
  std::unique_ptr<Paho> paho_;
};

}  // namespace f2m
