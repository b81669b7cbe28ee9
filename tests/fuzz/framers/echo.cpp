#include "core/framing/echo_filter.hpp"
#include "tests/fuzz/framers/cases.hpp"

namespace f2m::fuzz {

void echo_filter(Input& input) {
  const bool declared = input.flag();
  const bool reply_repeats_it = input.flag();
  const std::size_t piece = 1 + input.below(32);
  const Bytes sent = input.exactly(4 + input.below(16));
  Bytes heard = input.exactly(input.below(8));
  if (input.flag()) append(heard, sent);
  append(heard, input.rest());

  EchoFilter filter(declared);
  filter.begin(sent, reply_repeats_it);
  Bytes passed;
  in_pieces(heard, piece, [&](ByteView bytes) {
    const bool echoed_before = filter.echoes();
    const Bytes more = filter.feed(bytes);
    if (filter.echoes() != echoed_before) passed.clear();
    append(passed, more);
  });

  const auto echo = std::search(heard.begin(), heard.end(), sent.begin(), sent.end());
  if (!filter.echoes()) {
    require(!declared && passed == heard, "with no echo, all passes");
    require(heard.empty() || echo != heard.begin() || reply_repeats_it || sent.size() < 8, "a telling echo is noticed");
  } else if (echo == heard.end()) {
    require(declared && passed.empty() && filter.is_overdue(), "nothing passes before a declared echo");
  } else {
    require(declared || !reply_repeats_it, "a reply that repeats its request proves no echo");
    require(passed == Bytes(echo + std::ssize(sent), heard.end()), "just what follows the echo passes");
  }
}

}  // namespace f2m::fuzz
