#pragma once

#include <functional>
#include <vector>

#include "core/system/descriptor.hpp"

namespace f2m::sim {

/// A Unix socket that answers each line with a line. It never blocks, so a slow client cannot upset the wire's timing.
class ControlSocket {
 public:
  using Handler = std::function<std::string(std::string_view line)>;

  ControlSocket(std::string path, Handler handler);
  ControlSocket(const ControlSocket&) = delete;
  ControlSocket& operator=(const ControlSocket&) = delete;
  ~ControlSocket();

  /// Appends the descriptors to wait on.
  void watch(std::vector<pollfd>& watched) const;
  /// Takes back what watch() appended, after the wait.
  void advance(std::span<const pollfd> watched);

 private:
  struct Client {
    Descriptor socket;
    std::string input;
    std::string output;
  };

  void read_from(Client& client);
  static void write_to(Client& client);

  std::string path_;
  Handler handler_;
  Descriptor listener_;
  std::vector<Client> clients_;
};

}  // namespace f2m::sim
