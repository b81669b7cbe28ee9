#include "core/mqtt/negotiation.hpp"

#include <fmt/core.h>

#include <utility>

namespace f2m {
namespace {

constexpr int kUnacceptableVersion = 1;
constexpr int kFirstReasonCode = 0x80;
constexpr int kUnsupportedVersion = 0x84;
constexpr int kRetainNotSupported = 0x9A;
constexpr int kQosNotSupported = 0x9B;

}  // namespace

bool Negotiation::take_failure(int code) {
  if (code == kRetainNotSupported && std::exchange(dialect_.retains_will, false)) return true;
  if (code == kQosNotSupported && std::exchange(dialect_.will_qos, Qos::AtMostOnce) != Qos::AtMostOnce) return true;
  if (version_ != MqttVersion::Auto) return false;
  if (!dialect_.is_version_5) {
    *this = Negotiation(version_);
    return false;
  }
  if (code >= kFirstReasonCode && code != kUnsupportedVersion) return false;
  // Some old brokers just close the connection.
  has_refused_version_5_ = code == kUnacceptableVersion || code == kUnsupportedVersion || is_known_to_be_up_;
  dialect_.is_version_5 = false;
  return has_refused_version_5_;
}

bool Negotiation::take_success() {
  if (version_ != MqttVersion::Auto || dialect_.is_version_5 || has_refused_version_5_) return true;
  is_known_to_be_up_ = dialect_.is_version_5 = true;
  return false;
}

std::string why_refused(int code, const MqttSettings& settings) {
  switch (code) {
    case kUnacceptableVersion:
    case kUnsupportedVersion: return "it does not speak this version of MQTT: check 'version'";
    case 2:
    case 0x85: return "it refuses the client id: set another 'client_id'";
    case 3:
    case 0x88:
    case 0x89: return "it says that it is unavailable";
    case 4:
    case 5:
    case 0x86:
    case 0x87: return "it refuses the login: check 'username' and the password";
    default: break;
  }
  if (code >= kFirstReasonCode) return fmt::format("it refuses the connection with reason code 0x{:02X}", code);
  const char* version = settings.version == MqttVersion::V5 ? " and 'version'" : "";
  if (!settings.uses_tls) return fmt::format("check that it is running, and check 'url'{}", version);
  return fmt::format(
      "check that it is running with TLS, that its certificate is for {} and signed by {}, and that it {}",
      settings.host, settings.ca_file.empty() ? "a known authority (or set 'ca_file')" : "'ca_file'",
      settings.cert_file.empty() ? "needs no client certificate" : "accepts 'cert_file'");
}

}  // namespace f2m
