#pragma once

#include <sys/socket.h>

#include <string_view>

#include "core/system/descriptor.hpp"

namespace f2m::sim {

/// A TCP port on loopback that stays ours even while nothing listens on it.
class LoopbackPort {
 public:
  /// Takes "127.0.0.1:502" or "[::1]:502"; port 0 picks a free one. Throws std::invalid_argument for anything else.
  explicit LoopbackPort(std::string_view endpoint);

  /// With the port that was picked.
  std::string name() const;
  Descriptor listen() const;

 private:
  Descriptor bound_socket() const;
  [[noreturn]] void fail() const;

  std::string host_;
  sockaddr_storage address_{};
  Descriptor reservation_;
};

}  // namespace f2m::sim
