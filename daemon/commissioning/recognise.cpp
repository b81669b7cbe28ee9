#include "daemon/commissioning/recognise.hpp"

#include <algorithm>

#include "core/codec/identity_fields.hpp"
#include "core/codec/words.hpp"
#include "core/framing/pdu.hpp"

namespace f2m {
namespace {

Reply ask(Channel& channel, const Terms& terms, const Bytes& pdu) {
  const Reply reply = channel.exchange({.terms = terms, .pdu = pdu});
  return reply.was_heard() ? reply : channel.exchange({.terms = terms, .pdu = pdu});
}

bool passes(const FingerprintTest& test, const Reply& reply) {
  if (test.is_refused)
    return reply.outcome == Outcome::Refused && (test.exception == 0 || test.exception == reply.exception());
  if (reply.outcome != Outcome::Answered) return false;
  const Words words = pdu::values_in(test.span, reply.pdu);
  const std::uint64_t value = join_words(WordView(words).first(std::min<std::size_t>(words.size(), 2)), Order::ABCD);
  return value >= test.min && value <= test.max;
}

}  // namespace

bool matches_fingerprint(Channel& channel, const Terms& terms, const Device& candidate) {
  const auto& identity = candidate.identity;
  const bool names_itself = identity && identity->function != 0 && !identity->expected.empty();
  if (names_itself) {
    const Reply reply = ask(channel, terms, identity_request(*identity));
    if (reply.outcome != Outcome::Answered ||
        !identity_mismatch(*identity, identity_fields(*identity, reply.pdu)).empty())
      return false;
  }
  const auto& tests = candidate.fingerprint;
  return (names_itself || !tests.empty()) && std::all_of(tests.begin(), tests.end(), [&](const FingerprintTest& test) {
           return passes(test, ask(channel, terms, pdu::read_request(test.span)));
         });
}

}  // namespace f2m
