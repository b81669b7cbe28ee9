#pragma once

#include "core/system/descriptor.hpp"

namespace f2m {

/// A listening TCP socket that never blocks.
class TcpListener {
 public:
  /// Port 0 picks a free one. Throws std::runtime_error with the cause.
  TcpListener(const std::string& host, std::uint16_t port);

  int fd() const { return socket_.get(); }
  std::uint16_t port() const;
  /// An empty descriptor if there is no client, or no room for it: errno then says which.
  Descriptor accept() const;

 private:
  Descriptor socket_;
};

}  // namespace f2m
