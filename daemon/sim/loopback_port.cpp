#include "daemon/sim/loopback_port.hpp"

#include <arpa/inet.h>

#include <stdexcept>
#include <system_error>

#include "core/model/text.hpp"

namespace f2m::sim {

LoopbackPort::LoopbackPort(std::string_view endpoint) : host_(endpoint.substr(0, endpoint.rfind(':'))) {
  const auto port = host_.size() < endpoint.size() ? parse_unsigned(endpoint.substr(host_.size() + 1)) : std::nullopt;
  if (!port || *port > 0xFFFF || (host_ != "127.0.0.1" && host_ != "[::1]")) {
    throw std::invalid_argument(quote(endpoint) + " is not on loopback: give 127.0.0.1:PORT or [::1]:PORT");
  }
  const in_port_t wire_port = htons(static_cast<std::uint16_t>(*port));
  if (host_ == "[::1]") {
    reinterpret_cast<sockaddr_in6&>(address_) = {
        .sin6_family = AF_INET6, .sin6_port = wire_port, .sin6_addr = in6addr_loopback};
  } else {
    reinterpret_cast<sockaddr_in&>(address_) = {
        .sin_family = AF_INET, .sin_port = wire_port, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  }
  reservation_ = bound_socket();
  socklen_t size = sizeof address_;
  if (getsockname(reservation_.get(), reinterpret_cast<sockaddr*>(&address_), &size) != 0) fail();
}

std::string LoopbackPort::name() const {
  const in_port_t port = address_.ss_family == AF_INET6 ? reinterpret_cast<const sockaddr_in6&>(address_).sin6_port
                                                        : reinterpret_cast<const sockaddr_in&>(address_).sin_port;
  return host_ + ":" + std::to_string(ntohs(port));
}

Descriptor LoopbackPort::listen() const {
  Descriptor listener = bound_socket();
  if (::listen(listener.get(), SOMAXCONN) != 0) fail();
  return listener;
}

Descriptor LoopbackPort::bound_socket() const {
  Descriptor bound(socket(address_.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  const int on = 1;
  if (!bound || setsockopt(bound.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      bind(bound.get(), reinterpret_cast<const sockaddr*>(&address_), sizeof address_) != 0) {
    fail();
  }
  return bound;
}

void LoopbackPort::fail() const {
  const int error = errno;
  throw std::system_error(error, std::generic_category(), "cannot listen on " + name());
}

}  // namespace f2m::sim
