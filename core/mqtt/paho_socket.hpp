#pragma once

#include <cstdint>

#include "core/system/descriptor.hpp"

namespace f2m {

/// Paho neither shows its socket nor sets TCP_NODELAY, which makes a QoS 1 round trip take 80 ms. This finds the socket
/// by the broker's port, sets the option, and gives a second descriptor for it. Empty if there is no such socket.
Descriptor adopt_paho_socket(std::uint16_t broker_port);

/// Turning it on also sends what was held back.
void set_no_delay(const Descriptor& socket, bool on);

/// A stock mosquitto holds each small packet back until we have acknowledged the one before, which Linux puts off for
/// 40 ms. Call this after each packet from the broker.
void acknowledge_at_once(const Descriptor& socket);

}  // namespace f2m
