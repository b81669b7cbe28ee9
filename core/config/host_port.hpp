#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace f2m {

/// "host", "host:port", "[::1]" or "[::1]:port", taken apart. Each caller says which forms it accepts.
struct HostPort {
  explicit HostPort(std::string_view text);

  /// Without its brackets.
  std::string host;
  bool is_bracketed = false;
  bool has_port = false;
  /// Nothing if it is absent, or no port number.
  std::optional<std::uint16_t> port;
};

}  // namespace f2m
