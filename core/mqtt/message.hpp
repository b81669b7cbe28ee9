#pragma once

#include <cstdint>
#include <string>

namespace f2m {

enum class Qos : std::uint8_t { AtMostOnce, AtLeastOnce };

struct Message {
  std::string topic;
  std::string payload;
  Qos qos = Qos::AtMostOnce;
  bool retain = false;
  std::string correlation;  // MQTT 5's, if any

  static Message retained(std::string topic, std::string payload, Qos qos = Qos::AtMostOnce) {
    return {std::move(topic), std::move(payload), qos, true};
  }
};

}  // namespace f2m
