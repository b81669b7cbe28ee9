#pragma once

#include "core/model/bus.hpp"

/// Apart from the rest, because the kernel's termios2 header cannot be included beside the C library's termios.
namespace f2m {

/// Sets any baud rate exactly, where libmodbus would turn 14400 into 9600. Throws BusError if the port cannot do it.
void apply_format(int fd, const SerialFormat& format, const std::string& path);
void discard_pending(int fd);
/// False if the port has no such line.
bool set_rts(int fd, bool high);
/// True while a UART says that it still has bits to shift out.
bool is_transmitting(int fd);
/// Asks a USB adapter to pass bytes on at once, not every 16 ms. Not every driver can.
void prefer_low_latency(int fd);

}  // namespace f2m
