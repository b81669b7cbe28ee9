#include "core/codec/identity_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/model/text.hpp"

namespace f2m {

Bytes identity_request(const IdentityRule& rule) {
  // Function 43 with interface 14, for the basic objects from the first.
  return rule.function == 17 ? Bytes{17} : Bytes{43, 14, 1, 0};
}

NamedValues identity_fields(const IdentityRule& rule, ByteView reply) {
  NamedValues fields;
  if (rule.function == 17) {
    for (std::size_t i = 0; i < rule.bytes.size() && i + 2 < reply.size(); ++i) {
      fields.emplace_back(rule.bytes[i], Decimal::from_unsigned(reply[i + 2]));
    }
    return fields;
  }
  constexpr std::array kObjects{"vendor", "product", "revision"};
  for (std::size_t at = 7; at + 2 <= reply.size(); at += 2U + reply[at + 1]) {
    const ByteView bytes = reply.subspan(at + 2, reply[at + 1]);
    const std::string text(bytes.begin(), bytes.end());
    if (reply[at] < kObjects.size())
      fields.emplace_back(kObjects[reply[at]], is_utf8(text) ? text : latin1_to_utf8(text));
  }
  return fields;
}

std::string identity_mismatch(const IdentityRule& rule, const NamedValues& fields) {
  std::vector<std::string> differences;
  for (const auto& expected : rule.expected) {
    const auto found =
        std::find_if(fields.begin(), fields.end(), [&](const auto& f) { return f.first == expected.first; });
    const std::string text = found == fields.end() ? "missing" : to_text(found->second);
    const auto number = Decimal::parse(expected.second);
    if (text == expected.second || (found != fields.end() && number && found->second == Value(*number))) continue;
    differences.push_back(fmt::format("its {} is {}, not {}", expected.first, quote(text),
                                      quote(number ? number->to_string() : expected.second)));
  }
  return join(differences, "; ");
}

}  // namespace f2m
