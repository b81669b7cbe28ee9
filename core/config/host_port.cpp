#include "core/config/host_port.hpp"

#include "core/model/text.hpp"

namespace f2m {

HostPort::HostPort(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  has_port = colon != std::string_view::npos && !text.ends_with(']');
  if (has_port) {
    const auto number = parse_unsigned(text.substr(colon + 1));
    if (number && *number <= UINT16_MAX) port = static_cast<std::uint16_t>(*number);
    text = text.substr(0, colon);
  }
  is_bracketed = text.starts_with('[') && text.ends_with(']');
  host = is_bracketed ? text.substr(1, text.size() - 2) : text;
}

}  // namespace f2m
