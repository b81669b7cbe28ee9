#include "core/mqtt/paho_socket.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include <filesystem>

#include "core/model/text.hpp"

namespace f2m {
namespace {

bool has_peer_port(int fd, std::uint16_t port) {
  // The port lies at the same offset in an IPv4 address.
  sockaddr_in6 peer{};
  socklen_t size = sizeof peer;
  return getpeername(fd, reinterpret_cast<sockaddr*>(&peer), &size) == 0 &&
         (peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) && ntohs(peer.sin6_port) == port;
}

}  // namespace

void set_no_delay(const Descriptor& socket, bool on) {
  const int value = on ? 1 : 0;
  setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &value, sizeof value);
}

void acknowledge_at_once(const Descriptor& socket) {
  const int on = 1;
  setsockopt(socket.get(), IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
}

Descriptor adopt_paho_socket(std::uint16_t broker_port) {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", error)) {
    const auto fd = static_cast<int>(parse_unsigned(entry.path().filename().string()).value_or(0));
    // Every socket of our own is close-on-exec, and Paho's is not.
    if (fcntl(fd, F_GETFD) != 0 || !has_peer_port(fd, broker_port)) continue;
    Descriptor socket(fcntl(fd, F_DUPFD_CLOEXEC, 0));
    set_no_delay(socket, true);
    return socket;
  }
  return {};
}

}  // namespace f2m
