#include "daemon/sim/tcp_line.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <array>

namespace f2m::sim {
namespace {

constexpr std::size_t kMostConnections = 512;

}  // namespace

void TcpLine::watch(std::vector<pollfd>& watched) const {
  for (const Connection& connection : connections_) watched.push_back({connection.socket.get(), POLLIN, 0});
  watched.push_back({connections_.size() < kMostConnections ? listener_.get() : -1, POLLIN, 0});
}

Instant TcpLine::next_deadline() const {
  Instant deadline = kNever;
  for (const Connection& connection : connections_) deadline = std::min(deadline, connection.traffic.next_deadline());
  return deadline;
}

void TcpLine::advance(std::span<const pollfd> watched) {
  for (std::size_t i = 0; i < connections_.size(); ++i) {
    if (watched[i].revents != 0) read_from(connections_[i]);
    write_to(connections_[i]);
  }
  std::erase_if(connections_, [](const Connection& connection) { return !connection.socket; });
  if (watched.back().revents != 0) accept_master();
}

void TcpLine::unplug() {
  listener_.close();
  disconnect();
}

void TcpLine::replug() {
  if (!listener_) listener_ = port_.listen();
}

void TcpLine::accept_master() {
  Descriptor accepted(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (!accepted) return;
  const int on = 1;
  setsockopt(accepted.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  connections_.push_back({std::move(accepted), Traffic(bus_, settings_)});
  bus_.journal().count_connection();
}

void TcpLine::read_from(Connection& connection) const {
  std::array<std::uint8_t, 1024> buffer{};
  const auto size = recv(connection.socket.get(), buffer.data(), buffer.size(), 0);
  if (size > 0) {
    const TcpHabits& habits = bus_.tcp_habits;
    const Instant now = Clock::now();
    const Duration idle = now - std::exchange(connection.last_request, now);
    if (habits.forgets_after > 0s && idle > habits.forgets_after) return connection.socket.close();
    connection.is_deaf |= now < connection.opened + habits.deaf_for;
    if (!connection.is_deaf) connection.traffic.receive(ByteView(buffer).first(size), std::nullopt, echo_);
  } else if (size == 0 || errno != EAGAIN) {
    connection.socket.close();
  }
}

/// A master that lets a whole socket buffer of replies pile up is dropped.
void TcpLine::write_to(Connection& connection) {
  connection.traffic.transmit([&](ByteView bytes) {
    if (bytes.empty() || send(connection.socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) != std::ssize(bytes)) {
      connection.socket.close();
    }
  });
}

}  // namespace f2m::sim
