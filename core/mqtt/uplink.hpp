#pragma once

#include <deque>

#include "core/mqtt/connection.hpp"
#include "core/mqtt/topics.hpp"
#include "core/system/throttle.hpp"

namespace f2m {

/// Keeps a connection to the broker, notices when it is dead, and knows how much of what was sent has arrived.
/// It belongs to the thread that `bell` wakes.
class Uplink {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void on_connected() = 0;
    /// Also after each attempt that fails.
    virtual void on_lost() = 0;
    /// All that was sent up to this mark has reached the broker.
    virtual void on_confirmed(std::uint64_t mark) = 0;
    /// `sent` is when the broker sent it, as near as can be known.
    virtual void on_message(const Inbound& message, Instant sent) = 0;
  };

  Uplink(MqttSettings settings, const Bell& bell, Listener& listener);
  Uplink(const Uplink&) = delete;
  Uplink& operator=(const Uplink&) = delete;
  ~Uplink() { sever(); }

  /// Connects anew if the way to the broker has changed.
  void reconfigure(const MqttSettings& settings);
  /// Passes on what the broker has said, and connects when it is time.
  void receive();
  /// Asks for a receipt if one is due. Gives the time at which to call again.
  Instant keep_alive();

  bool is_connected() const { return state_ == State::Connected; }
  bool has_room(Qos qos);
  void publish(Message message);
  /// Names all that was sent so far. With `urgent`, its receipt is asked for at once.
  void set_mark(std::uint64_t mark, bool urgent);
  void subscribe(const std::vector<std::string>& topics) { connection_->subscribe(topics); }
  void unsubscribe(const std::vector<std::string>& topics) { connection_->unsubscribe(topics); }
  void disconnect();

 private:
  enum class State : std::uint8_t { Waiting, Connecting, Connected };
  struct Pending {
    Instant asked;
    std::uint64_t mark = 0;
    std::size_t bytes = 0;
  };

  void connect();
  void connected();
  void lose(const std::string& reason);
  void take_receipt();
  void ask_receipt();
  void sever();

  MqttSettings settings_;
  Topics topics_;
  const Bell& bell_;
  Listener& listener_;
  Mailbox<BrokerEvent> events_;
  std::unique_ptr<Connection> connection_;
  Descriptor socket_;
  std::uint64_t connection_number_ = 0;
  State state_ = State::Waiting;
  Instant next_attempt_;
  Instant connected_at_;
  Duration backoff_{};

  std::deque<Pending> pending_;
  std::uint64_t mark_ = 0;
  std::size_t bytes_since_asking_ = 0;
  std::size_t bytes_unconfirmed_ = 0;
  bool is_urgent_ = false;
  bool is_in_burst_ = false;
  Instant last_asked_;
  Instant last_receipt_;
  Instant horizon_;  // whatever comes next, the broker sent it after this

  std::string logged_reason_;
  Throttle failure_log_{10min}, flood_log_;
};

}  // namespace f2m
