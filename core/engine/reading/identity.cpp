#include "core/engine/reading/identity.hpp"

#include "core/codec/decode.hpp"
#include "core/codec/identity_fields.hpp"

namespace f2m {

Task<Identity> read_identity(DevicePtr device, Conversation& conversation) {
  const IdentityRule& rule = *device->identity;
  Identity identity{device};
  try {
    if (rule.function != 0) {
      const Bytes reply = co_await conversation.ask(identity_request(rule), {.repeatable = false});
      identity.fields = identity_fields(rule, reply);
    }
    for (const auto& [name, point] : rule.points) {
      const Span span = point.is_read_alone ? point.source : device->limits.request_for(point.source);
      const Words words = co_await conversation.read(span, {.repeatable = false});
      identity.fields.emplace_back(
          name, decode(point.encoding, WordView(words).subspan(point.source.address - span.address, point.source.count))
                    .value);
    }
    identity.mismatch = identity_mismatch(rule, identity.fields);
  } catch (const CommandFailure& failure) {
    if (failure.error() != CommandError::DeviceException) throw;
    identity.mismatch = std::string("it does not tell what it is: ") + failure.what();
  }
  co_return identity;
}

}  // namespace f2m
