#pragma once

#include "core/model/bytes.hpp"

/// Requests and replies in words, with wire addresses.
namespace f2m::pdu {

/// With `is_secret`, the values are left out.
std::string describe_request(ByteView request, bool is_secret);
std::string describe_reply(ByteView request, ByteView reply);

}  // namespace f2m::pdu
