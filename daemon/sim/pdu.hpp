#pragma once

#include "core/model/bytes.hpp"

/// The device's side of Modbus. It shares no code with the daemon's side, so that a mistake in one shows in the other.
namespace f2m::sim {

enum class Function : std::uint8_t {
  ReadCoils = 1,
  ReadDiscreteInputs = 2,
  ReadHoldingRegisters = 3,
  ReadInputRegisters = 4,
  WriteCoil = 5,
  WriteRegister = 6,
  ReadExceptionStatus = 7,
  WriteCoils = 15,
  WriteRegisters = 16,
  ReportServerId = 17,
  Encapsulated = 43,
};

enum class Refusal : std::uint8_t { IllegalFunction = 1, IllegalAddress = 2, IllegalValue = 3, DeviceFailure = 4 };

/// A request PDU, with the fields of the standard functions taken out.
struct Request {
  /// `bytes` holds at least the function code.
  explicit Request(ByteView bytes);

  /// Differs from `start` on CAN, which numbers registers in its own way.
  std::uint16_t wire_start() const;
  bool is_write() const;
  /// Whether the count is one that Modbus allows for the function.
  bool count_is_legal() const;

  Bytes pdu;
  Function function;
  std::uint16_t start = 0;
  std::uint16_t count = 0;
  Words values;  ///< What a write carries; a coil is 0 or 1.
  bool well_formed = false;
};

Bytes refuse(const Request& request, Refusal refusal);
Bytes acknowledge(const Request& write);
Bytes reply_with_bits(const Request& request, WordView bits);
Bytes reply_with_words(const Request& request, WordView words);
bool is_refusal(ByteView reply);

/// A value of one or two registers, high word first.
void append_value(Words& words, std::uint32_t value, unsigned size);
std::uint32_t joined(WordView words);
/// Two characters a register, cut or padded with zeros to `size` registers.
Words text_words(std::string_view text, std::size_t size);

}  // namespace f2m::sim
