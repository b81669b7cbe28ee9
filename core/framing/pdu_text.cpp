#include "core/framing/pdu_text.hpp"

#include <fmt/core.h>

#include "core/framing/pdu.hpp"
#include "core/model/device.hpp"

namespace f2m::pdu {
namespace {

std::string words_text(ByteView bytes) {
  constexpr std::size_t kShown = 8;
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size() && i < kShown * 2; i += 2)
    text += fmt::format("{}{}", i > 0 ? " " : "", word_at(bytes, i));
  return bytes.size() > kShown * 2 ? text + " …" : text;
}

}  // namespace

std::string describe_request(ByteView request, bool is_secret) {
  const auto place = [&](Table table, bool is_counted) {
    return describe({table, word_at(request, 1), is_counted ? word_at(request, 3) : std::uint16_t{1}}, 0);
  };
  const auto value = [&](const std::string& text) { return is_secret ? " = (secret)" : " = " + text; };
  switch (request[0]) {
    case kReadCoils: return "read " + place(Table::Coil, true);
    case kReadDiscrete: return "read " + place(Table::Discrete, true);
    case kReadHolding: return "read " + place(Table::Holding, true);
    case kReadInput: return "read " + place(Table::Input, true);
    case kWriteCoil: return "write " + place(Table::Coil, false) + value(request[3] != 0 ? "on" : "off");
    case kWriteRegister: return "write " + place(Table::Holding, false) + value(words_text(request.subspan(3)));
    case kWriteCoils: return "write " + place(Table::Coil, true) + value(to_hex(request.subspan(6)));
    case kWriteRegisters: return "write " + place(Table::Holding, true) + value(words_text(request.subspan(6)));
    case kReadStatus: return "read the status byte";
    default: return fmt::format("ask its identity with function {}", request[0]);
  }
}

std::string describe_reply(ByteView request, ByteView reply) {
  if (const auto exception = exception_in(reply)) return describe_exception(*exception);
  if (is_write(request)) return "acknowledged";
  return request[0] == kReadHolding || request[0] == kReadInput ? "values " + words_text(reply.subspan(2)) : "answered";
}

}  // namespace f2m::pdu
