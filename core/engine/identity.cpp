#include "core/engine/identity.hpp"

#include "core/codec/decode.hpp"
#include "core/codec/identity_fields.hpp"

namespace f2m {

Identity read_identity(const DevicePtr& device, Conversation& conversation) {
  const IdentityRule& rule = *device->identity;
  Identity identity{device};
  try {
    if (rule.function != 0) {
      identity.fields = identity_fields(rule, conversation.ask(identity_request(rule), {.repeatable = false}));
    }
    for (const auto& [name, point] : rule.points) {
      identity.fields.emplace_back(
          name, decode(point.encoding, conversation.read(point.source, {.repeatable = false})).value);
    }
    identity.mismatch = identity_mismatch(rule, identity.fields);
  } catch (const CommandFailure& failure) {
    if (failure.error() != CommandError::DeviceException) throw;
    identity.mismatch = std::string("it does not tell what it is: ") + failure.what();
  }
  return identity;
}

}  // namespace f2m
