#pragma once

#include "core/model/config.hpp"
#include "core/mqtt/message.hpp"

namespace f2m {

/// How one attempt to connect speaks to the broker.
struct Dialect {
  bool is_version_5 = true;
  bool retains_will = true;
  Qos will_qos = Qos::AtLeastOnce;
};

/// Finds the dialect that a broker takes. MQTT 3.1.1 cannot stop a replayed command, so it is used only once the broker
/// has shown that it takes no MQTT 5, and never because it happened to be down for that attempt.
class Negotiation {
 public:
  explicit Negotiation(MqttVersion version) : version_(version) {
    dialect_.is_version_5 = version != MqttVersion::V311;
  }

  const Dialect& dialect() const { return dialect_; }
  /// `code` is the broker's, or negative if it gave none. True if the next attempt follows from its answer, at once.
  bool take_failure(int code);
  /// False if this connection has only shown that the broker is up. Then it is to be closed, and another tried at once.
  bool take_success();

 private:
  MqttVersion version_;
  Dialect dialect_;
  bool is_known_to_be_up_ = false;
  bool has_refused_version_5_ = false;
};

/// What a reason code of MQTT 5, or a return code of MQTT 3.1.1, tells a user whose connection is refused.
std::string why_refused(int code, const MqttSettings& settings);

}  // namespace f2m
