#include "core/mqtt/uplink.hpp"

#include <sys/socket.h>

#include <algorithm>
#include <tuple>

#include "core/mqtt/paho_socket.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr std::size_t kInboxBytes = std::size_t{2} << 20U;
/// Receipts come this often in a burst, so that a slow link shows progress and is not taken for dead.
constexpr std::size_t kBytesPerReceipt = std::size_t{32} << 10U;
constexpr int kBurst = 8;
constexpr std::size_t kMostUnconfirmedBytes = std::size_t{1} << 20U;

}  // namespace

Uplink::Uplink(MqttSettings settings, const Bell& bell, Listener& listener)
    : settings_(std::move(settings)),
      topics_(settings_),
      bell_(bell),
      listener_(listener),
      events_(bell, kInboxBytes) {}

void Uplink::reconfigure(const MqttSettings& settings) {
  const auto way = [](const MqttSettings& s) {
    return std::tuple(s.url(), s.client_id, s.username, s.password, s.ca_file, s.cert_file, s.key_file, s.timeout,
                      s.ping);
  };
  backoff_ = 0s;
  if (way(settings) != way(settings_) && state_ != State::Waiting) lose("its settings have changed");
  settings_ = settings;
}

void Uplink::receive() {
  for (const BrokerEvent& event : events_.take_all()) {
    if (event.connection != connection_number_ || state_ == State::Waiting) continue;
    if (const auto* message = std::get_if<Inbound>(&event.what)) {
      listener_.on_message(*message, std::min(message->arrived, horizon_ + settings_.ping * 2));
    } else if (const auto* lost = std::get_if<BrokerEvent::Lost>(&event.what)) {
      lose(lost->reason);
    } else if (std::holds_alternative<BrokerEvent::Receipt>(event.what)) {
      take_receipt();
    } else {
      connected();
    }
  }
  if (connection_ && connection_->take_dropped() > 0 && flood_log_.allows()) {
    log::warn("broker: commands come faster than they can be answered; some are dropped, unrun and with no result");
  }
  if (state_ == State::Waiting && Clock::now() >= next_attempt_) connect();
}

void Uplink::connect() {
  // The new client exists before the old one goes, or Paho would stop its threads and make us wait for that.
  connection_ = std::make_unique<Connection>(++connection_number_, settings_, events_, bell_);
  connection_->connect(Message::retained(topics_.bridge("state"), "offline"));
  state_ = State::Connecting;
}

void Uplink::connected() {
  socket_ = adopt_paho_socket(settings_.port);
  state_ = State::Connected;
  connected_at_ = last_asked_ = horizon_ = Clock::now();
  log::info("broker: connected to {}", settings_.url());
  logged_reason_.clear();
  listener_.on_connected();
}

/// Paho would wait for ever on a socket that a frozen broker has let fill up.
void Uplink::sever() {
  if (socket_) shutdown(socket_.get(), SHUT_RDWR);
  socket_.close();
}

void Uplink::lose(const std::string& reason) {
  const Instant now = Clock::now();
  if (is_connected()) {
    const bool was_brief = now - connected_at_ < 10s && backoff_ >= 1s;
    log::warn("broker: lost {}: {}{}", settings_.url(), reason,
              was_brief ? "; is another gateway using the same base_topic or client_id?" : "");
    if (now - connected_at_ > 10s) backoff_ = 0s;
  } else if (const bool reminder = failure_log_.allows(now);
             std::exchange(logged_reason_, reason) != reason || reminder) {
    log::warn("broker: cannot connect to {}: {}; polling goes on", settings_.url(), reason);
  }
  sever();
  backoff_ = std::clamp<Duration>(backoff_ * 2, 100ms, 4s);
  next_attempt_ = now + backoff_;
  state_ = State::Waiting;
  pending_.clear();
  is_in_burst_ = false;
  mark_ = bytes_since_asking_ = bytes_unconfirmed_ = 0;
  listener_.on_lost();
}

void Uplink::take_receipt() {
  if (pending_.empty()) return;
  const Pending done = pending_.front();
  pending_.pop_front();
  horizon_ = done.asked;
  last_receipt_ = Clock::now();
  bytes_unconfirmed_ -= done.bytes;
  listener_.on_confirmed(done.mark);
}

void Uplink::ask_receipt() {
  last_asked_ = Clock::now();
  pending_.push_back({last_asked_, mark_, std::exchange(bytes_since_asking_, 0)});
  is_urgent_ = false;
  connection_->ask_receipt(topics_.bridge("ping"));
}

Instant Uplink::keep_alive() {
  if (state_ != State::Connected) return state_ == State::Waiting ? next_attempt_ : kNever;
  const Instant now = Clock::now();
  if (is_in_burst_ && connection_->is_drained()) {
    is_in_burst_ = false;
    set_no_delay(socket_, true);
  }
  if (pending_.empty() && (is_urgent_ || now >= last_asked_ + settings_.ping)) ask_receipt();
  if (pending_.empty()) return last_asked_ + settings_.ping;
  const Instant deadline = std::max(pending_.front().asked, last_receipt_) + settings_.timeout;
  if (now < deadline) return deadline;
  lose("no answer for " + format_duration(settings_.timeout));
  return next_attempt_;
}

bool Uplink::has_room(Qos qos) {
  return is_connected() && bytes_unconfirmed_ < kMostUnconfirmedBytes && connection_->has_room(qos);
}

void Uplink::publish(Message message) {
  const std::size_t bytes = message.topic.size() + message.payload.size();
  bytes_since_asking_ += bytes;
  bytes_unconfirmed_ += bytes;
  connection_->publish(std::move(message));
  // A TCP segment for each message of a burst would cost a third more.
  if (connection_->unwritten() >= kBurst && !std::exchange(is_in_burst_, true)) set_no_delay(socket_, false);
  if (bytes_since_asking_ >= kBytesPerReceipt) ask_receipt();
}

void Uplink::set_mark(std::uint64_t mark, bool urgent) {
  mark_ = mark;
  is_urgent_ |= urgent;
}

void Uplink::disconnect() {
  if (is_connected()) connection_->disconnect();
}

}  // namespace f2m
