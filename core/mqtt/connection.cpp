#include "core/mqtt/connection.hpp"

#include <mqtt/async_client.h>

#include <atomic>

#include "core/command/payload.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

/// Paho throws past its buffer limit, and is slow with many unacknowledged messages. At the broker's in-flight limit of
/// 20 it stalls for a second.
constexpr int kWindow = 256;
constexpr int kAcknowledgedWindow = 16;
constexpr std::size_t kTopicsPerPacket = 100;

class Listener final : public mqtt::iaction_listener {
 public:
  using Handler = std::function<void(const mqtt::token&, bool succeeded)>;
  explicit Listener(Handler handler) : handler_(std::move(handler)) {}

 private:
  void on_success(const mqtt::token& token) override { handler_(token, true); }
  void on_failure(const mqtt::token& token) override { handler_(token, false); }

  Handler handler_;
};

std::string why_refused(int code, const MqttSettings& settings) {
  switch (code) {
    case 1: return "it does not speak MQTT 3.1.1";
    case 2: return "it refuses the client id: set another 'client_id'";
    case 3: return "it says that it is unavailable";
    case 4:
    case 5: return "it refuses the login: check 'username' and the password";
    default: break;
  }
  if (!settings.uses_tls) return "check that it is running, and check 'url'";
  return fmt::format(
      "check that it is running with TLS, that its certificate is for {} and signed by {}, and that it {}",
      settings.host, settings.ca_file.empty() ? "a known authority (or set 'ca_file')" : "'ca_file'",
      settings.cert_file.empty() ? "needs no client certificate" : "accepts 'cert_file'");
}

}  // namespace

struct Connection::Paho {
  Paho(std::uint64_t connection_number, MqttSettings given, Mailbox<BrokerEvent>& mailbox, const Bell& room_bell)
      : number(connection_number), settings(std::move(given)), events(mailbox), bell(room_bell) {}

  void lose(std::string reason) { events.force({number, BrokerEvent::Lost{std::move(reason)}}); }

  template <typename Call>
  void attempt(Call call) {
    try {
      call();
    } catch (const std::exception& error) {
      lose(error.what());
    }
  }

  /// Waking the sender for every message would cost more than the message.
  void complete(std::atomic<int>& in_flight, int window) {
    const int left = --in_flight;
    if (left <= window / 4 && wants_room && wants_room.exchange(false)) bell.ring();
    if (unwritten == 0 && wants_drain && wants_drain.exchange(false)) bell.ring();
  }

  void receive(const mqtt::message& message) {
    Inbound inbound{message.get_topic(), message.get_payload_str().substr(0, kLargestCommand + 1),
                    message.is_retained(), Clock::now()};
    const std::size_t weight = inbound.topic.size() + inbound.payload.size() + sizeof(BrokerEvent);
    if (!events.offer({number, std::move(inbound)}, weight)) ++dropped;
  }

  template <typename Send>
  void in_packets(const std::vector<std::string>& topics, Send send) {
    for (std::size_t first = 0; first < topics.size(); first += kTopicsPerPacket) {
      const auto packet = std::make_shared<mqtt::string_collection>();
      for (std::size_t i = first; i < std::min(topics.size(), first + kTopicsPerPacket); ++i)
        packet->push_back(topics[i]);
      attempt([&] { send(packet); });
    }
  }

  const std::uint64_t number;
  const MqttSettings settings;
  Mailbox<BrokerEvent>& events;
  const Bell& bell;
  std::atomic<int> unwritten = 0;
  std::atomic<int> unacknowledged = 0;
  std::atomic<bool> wants_room = false;
  std::atomic<bool> wants_drain = false;
  std::atomic<std::uint64_t> dropped = 0;

  Listener on_connect{[this](const mqtt::token& token, bool succeeded) {
    succeeded ? events.force({number, BrokerEvent::Connected{}}) : lose(why_refused(token.get_return_code(), settings));
  }};
  Listener on_written{[this](const mqtt::token&, bool) { complete(unwritten, kWindow); }};
  Listener on_acknowledged{[this](const mqtt::token&, bool) { complete(unacknowledged, kAcknowledgedWindow); }};
  Listener on_receipt{[this](const mqtt::token&, bool succeeded) {
    if (succeeded) events.force({number, BrokerEvent::Receipt{}});
  }};
  // Last, so that it goes first: destroying it still calls the listeners.
  std::optional<mqtt::async_client> client;
};

Connection::Connection(std::uint64_t number, const MqttSettings& settings, Mailbox<BrokerEvent>& events,
                       const Bell& bell)
    : paho_(std::make_unique<Paho>(number, settings, events, bell)) {
  paho_->attempt([&] {
    mqtt::async_client& client =
        paho_->client.emplace(settings.url(), settings.client_id, kWindow + kAcknowledgedWindow + 16);
    client.set_connection_lost_handler(
        [paho = paho_.get()](const std::string&) { paho->lose("the connection closed"); });
    client.set_message_callback(
        [paho = paho_.get()](const mqtt::const_message_ptr& message) { paho->receive(*message); });
  });
}

Connection::~Connection() = default;

void Connection::connect(const Message& will) {
  if (!paho_->client) return;
  const MqttSettings& settings = paho_->settings;
  mqtt::connect_options options;
  options.set_mqtt_version(MQTTVERSION_3_1_1);
  options.set_clean_session(true);
  options.set_connect_timeout(std::chrono::ceil<std::chrono::seconds>(settings.timeout));
  options.set_keep_alive_interval(std::chrono::ceil<std::chrono::seconds>(settings.timeout + settings.ping));
  options.set_will(mqtt::will_options(will.topic, will.payload, 1, will.retain));
  if (!settings.username.empty()) options.set_user_name(settings.username);
  if (!settings.password.empty()) options.set_password(settings.password);
  if (settings.uses_tls) {
    mqtt::ssl_options tls;
    tls.set_enable_server_cert_auth(true);
    // Without this, Paho takes any host's certificate.
    tls.set_verify(true);
    tls.set_trust_store(settings.ca_file);
    tls.set_key_store(settings.cert_file);
    tls.set_private_key(settings.key_file);
    options.set_ssl(std::move(tls));
  }
  paho_->attempt([&] { paho_->client->connect(options, nullptr, paho_->on_connect); });
}

bool Connection::has_room(Qos qos) {
  const auto fits = [&] {
    return qos == Qos::AtMostOnce ? paho_->unwritten < kWindow : paho_->unacknowledged < kAcknowledgedWindow;
  };
  if (fits()) return true;
  paho_->wants_room = true;
  return fits();
}

int Connection::unwritten() const { return paho_->unwritten; }

bool Connection::is_drained() {
  paho_->wants_drain = true;
  return paho_->unwritten == 0;
}

void Connection::publish(Message message) {
  const bool acknowledged = message.qos == Qos::AtLeastOnce;
  ++(acknowledged ? paho_->unacknowledged : paho_->unwritten);
  paho_->attempt([&] {
    paho_->client->publish(mqtt::message::create(std::move(message.topic), std::move(message.payload),
                                                 acknowledged ? 1 : 0, message.retain),
                           nullptr, acknowledged ? paho_->on_acknowledged : paho_->on_written);
  });
}

void Connection::subscribe(const std::vector<std::string>& topics) {
  paho_->in_packets(topics,
                    [&](const auto& packet) { paho_->client->subscribe(packet, std::vector<int>(packet->size(), 1)); });
}

void Connection::unsubscribe(const std::vector<std::string>& topics) {
  paho_->in_packets(topics, [&](const auto& packet) { paho_->client->unsubscribe(packet); });
}

// MQTT's own ping is out of reach in Paho. Unsubscribing from nothing is answered as well, and no one else sees it.
void Connection::ask_receipt(const std::string& unused_topic) {
  paho_->attempt([&] { paho_->client->unsubscribe(unused_topic, nullptr, paho_->on_receipt); });
}

void Connection::disconnect() {
  paho_->attempt([&] { paho_->client->disconnect(0)->wait_for(200ms); });
}

std::uint64_t Connection::take_dropped() { return paho_->dropped.exchange(0); }

}  // namespace f2m
