#include "core/mqtt/negotiation.hpp"
#include "core/mqtt/send_window.hpp"
#include "tests/unit/support/fixtures.hpp"

namespace f2m::test {

TEST_CASE("a broker that refuses MQTT 5 gets 3.1.1 at once, unless the config forbids it") {
  for (const int code : {1, 0x84}) {
    Negotiation automatic(MqttVersion::Auto);
    CHECK(automatic.take_failure(code));
    CHECK_FALSE(automatic.dialect().is_version_5);
    CHECK(automatic.take_success());
    Negotiation fixed(MqttVersion::V5);
    CHECK_FALSE(fixed.take_failure(code));
    CHECK(fixed.dialect().is_version_5);
  }
}

TEST_CASE("a broker that gives no answer gets 3.1.1 only if it does so again while it is up") {
  Negotiation negotiation(MqttVersion::Auto);
  CHECK_FALSE(negotiation.take_failure(-1));
  CHECK_FALSE(negotiation.take_success());
  CHECK(negotiation.dialect().is_version_5);
  CHECK(negotiation.take_failure(-1));
  CHECK(negotiation.take_success());
  CHECK_FALSE(negotiation.dialect().is_version_5);
}

TEST_CASE("a refused login is no reason to fall back") {
  Negotiation negotiation(MqttVersion::Auto);
  CHECK_FALSE(negotiation.take_failure(0x87));
  CHECK(negotiation.dialect().is_version_5);
}

TEST_CASE("the send window settles at what the link carries in a moment") {
  SendWindow window;
  const auto settle = [&](double bytes_a_second) {
    for (int receipts = 0; receipts < 20; ++receipts)
      window.take_receipt(window.bytes(), 20ms + from_seconds(static_cast<double>(window.bytes()) / bytes_a_second));
    return static_cast<double>(window.bytes()) / bytes_a_second;
  };
  settle(100e6);
  CHECK(window.bytes() == 1U << 20U);
  const double queue = settle(30e3);
  CHECK(queue > 0.1);
  CHECK(queue < 0.5);
}

}  // namespace f2m::test
