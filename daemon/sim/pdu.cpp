#include "daemon/sim/pdu.hpp"

namespace f2m::sim {
namespace {

constexpr std::size_t kHeaderSize = 5;  // function, start, count or value
constexpr std::uint8_t kRefusalBit = 0x80;
constexpr std::uint16_t kCoilOn = 0xFF00;

std::size_t bytes_for_bits(std::size_t bits) { return (bits + 7) / 8; }

bool take_block(Request& request) {
  const bool coils = request.function == Function::WriteCoils;
  const std::size_t size = coils ? bytes_for_bits(request.count) : std::size_t{2} * request.count;
  if (request.pdu.size() != kHeaderSize + 1 + size || request.pdu[kHeaderSize] != size) return false;
  const ByteView data = ByteView(request.pdu).subspan(kHeaderSize + 1);
  for (std::size_t i = 0; i < request.count; ++i) {
    request.values.push_back(coils ? static_cast<std::uint16_t>(data[i / 8] >> (i % 8) & 1U) : word_at(data, 2 * i));
  }
  return true;
}

}  // namespace

Request::Request(ByteView bytes) : pdu(bytes.begin(), bytes.end()), function(Function{bytes[0]}) {
  if (pdu.size() < kHeaderSize) return;
  start = word_at(pdu, 1);
  const std::uint16_t argument = word_at(pdu, 3);
  count = argument;
  well_formed = pdu.size() == kHeaderSize;
  switch (function) {
    case Function::WriteCoil:
      count = 1;
      values = {static_cast<std::uint16_t>(argument == kCoilOn)};
      well_formed = well_formed && (argument == kCoilOn || argument == 0);
      break;
    case Function::WriteRegister:
      count = 1;
      values = {argument};
      break;
    case Function::WriteCoils:
    case Function::WriteRegisters: well_formed = take_block(*this); break;
    default: break;
  }
}

std::uint16_t Request::wire_start() const { return pdu.size() < kHeaderSize ? 0 : word_at(pdu, 1); }

bool Request::is_write() const {
  return function == Function::WriteCoil || function == Function::WriteRegister || function == Function::WriteCoils ||
         function == Function::WriteRegisters;
}

bool Request::count_is_legal() const {
  if (count == 0) return false;
  switch (function) {
    case Function::ReadCoils:
    case Function::ReadDiscreteInputs: return count <= 2000;
    case Function::WriteCoils: return count <= 1968;
    case Function::WriteRegisters: return count <= 123;
    default: return count <= 125;
  }
}

Bytes refuse(const Request& request, Refusal refusal) {
  return {static_cast<std::uint8_t>(request.pdu[0] | kRefusalBit), static_cast<std::uint8_t>(refusal)};
}

Bytes acknowledge(const Request& write) { return {write.pdu.begin(), write.pdu.begin() + kHeaderSize}; }

Bytes reply_with_bits(const Request& request, WordView bits) {
  const std::size_t size = bytes_for_bits(bits.size());
  Bytes reply(2 + size);
  reply[0] = request.pdu[0];
  reply[1] = static_cast<std::uint8_t>(size);
  for (std::size_t i = 0; i < bits.size(); ++i) {
    if (bits[i] != 0) reply[2 + i / 8] |= static_cast<std::uint8_t>(1U << (i % 8));
  }
  return reply;
}

Bytes reply_with_words(const Request& request, WordView words) {
  Bytes reply{request.pdu[0], static_cast<std::uint8_t>(2 * words.size())};
  for (const std::uint16_t word : words) append_word(reply, word);
  return reply;
}

bool is_refusal(ByteView reply) { return (reply[0] & kRefusalBit) != 0; }

void append_value(Words& words, std::uint32_t value, unsigned size) {
  if (size == 2) words.push_back(static_cast<std::uint16_t>(value >> 16U));
  words.push_back(static_cast<std::uint16_t>(value));
}

std::uint32_t joined(WordView words) {
  std::uint32_t value = 0;
  for (const std::uint16_t word : words) value = value << 16U | word;
  return value;
}

Words text_words(std::string_view text, std::size_t size) {
  Bytes bytes(text.begin(), text.end());
  bytes.resize(2 * size);
  Words words(size);
  for (std::size_t i = 0; i < size; ++i) words[i] = word_at(bytes, 2 * i);
  return words;
}

}  // namespace f2m::sim
