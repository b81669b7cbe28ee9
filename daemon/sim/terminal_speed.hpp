#pragma once

/// Any baud rate, through termios2. Its header cannot share a file with <termios.h>.
namespace f2m::sim {

/// 0 if it cannot be read.
unsigned terminal_speed(int fd);
bool set_terminal_speed(int fd, unsigned baud);

}  // namespace f2m::sim
