#pragma once

#include "core/model/bytes.hpp"

namespace f2m {

/// The Modbus RTU CRC. It travels low byte first, and is 0 over a whole good frame.
std::uint16_t crc16(ByteView bytes);
void append_crc(Bytes& frame);

}  // namespace f2m
