#pragma once

#include "core/model/device.hpp"

namespace f2m {

Bytes identity_request(const IdentityRule& rule);
/// The fields in a checked reply to function 17 or 43.
NamedValues identity_fields(const IdentityRule& rule, ByteView reply);
/// How the fields differ from what the rule expects. Empty if they do not.
std::string identity_mismatch(const IdentityRule& rule, const NamedValues& fields);

}  // namespace f2m
