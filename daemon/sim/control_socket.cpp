#include "daemon/sim/control_socket.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <filesystem>

namespace f2m::sim {
namespace {

constexpr std::size_t kLongestLine = 1U << 20U;
constexpr std::size_t kMostClients = 64;
constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

Descriptor listen_at(const std::string& path) {
  const auto failure = [&](int error) {
    return std::system_error(error, std::generic_category(), "cannot listen on " + path);
  };
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) throw failure(ENAMETOOLONG);
  path.copy(address.sun_path, path.size());
  const auto* name = reinterpret_cast<const sockaddr*>(&address);

  // A killed simulator leaves a socket that nobody listens on.
  if (std::error_code ignored; std::filesystem::is_socket(path, ignored)) {
    const Descriptor probe(socket(AF_UNIX, SOCK_STREAM | kSocketFlags, 0));
    if (connect(probe.get(), name, sizeof address) != 0 && errno == ECONNREFUSED) unlink(path.c_str());
  }
  Descriptor listener(socket(AF_UNIX, SOCK_STREAM | kSocketFlags, 0));
  if (!listener || bind(listener.get(), name, sizeof address) != 0 || listen(listener.get(), SOMAXCONN) != 0) {
    throw failure(errno);
  }
  return listener;
}

}  // namespace

ControlSocket::ControlSocket(std::string path, Handler handler)
    : path_(std::move(path)), handler_(std::move(handler)), listener_(listen_at(path_)) {}

ControlSocket::~ControlSocket() { unlink(path_.c_str()); }

void ControlSocket::watch(std::vector<pollfd>& watched) const {
  for (const Client& client : clients_) {
    watched.push_back({client.socket.get(), client.output.empty() ? short{POLLIN} : short{POLLOUT}, 0});
  }
  watched.push_back({clients_.size() < kMostClients ? listener_.get() : -1, POLLIN, 0});
}

void ControlSocket::advance(std::span<const pollfd> watched) {
  for (std::size_t i = 0; i < clients_.size(); ++i) {
    if (watched[i].revents == 0) continue;
    if (clients_[i].output.empty()) read_from(clients_[i]);
    if (!clients_[i].output.empty()) write_to(clients_[i]);
  }
  std::erase_if(clients_, [](const Client& client) { return !client.socket; });
  if (watched.back().revents == 0) return;
  Descriptor accepted(accept4(listener_.get(), nullptr, nullptr, kSocketFlags));
  if (accepted) clients_.push_back({std::move(accepted), {}, {}});
}

void ControlSocket::read_from(Client& client) {
  std::array<char, 4096> buffer{};
  const auto size = read(client.socket.get(), buffer.data(), buffer.size());
  if (size < 0 && errno == EAGAIN) return;
  if (size <= 0 || client.input.size() > kLongestLine) {
    client.socket.close();
    return;
  }
  client.input.append(buffer.data(), size);
  for (auto end = client.input.find('\n'); end != std::string::npos; end = client.input.find('\n')) {
    client.output += handler_(std::string_view(client.input).substr(0, end)) + '\n';
    client.input.erase(0, end + 1);
  }
}

void ControlSocket::write_to(Client& client) {
  const auto size = send(client.socket.get(), client.output.data(), client.output.size(), MSG_NOSIGNAL);
  if (size >= 0) {
    client.output.erase(0, size);
  } else if (errno != EAGAIN) {
    client.socket.close();
  }
}

}  // namespace f2m::sim
