#include "daemon/sim/terminal_speed.hpp"

#include <asm/termbits.h>
#include <sys/ioctl.h>

namespace f2m::sim {

unsigned terminal_speed(int fd) {
  termios2 settings{};
  return ioctl(fd, TCGETS2, &settings) == 0 ? settings.c_ospeed : 0;
}

bool set_terminal_speed(int fd, unsigned baud) {
  termios2 settings{};
  if (ioctl(fd, TCGETS2, &settings) != 0) return false;
  settings.c_cflag = (settings.c_cflag & ~static_cast<tcflag_t>(CBAUD | CIBAUD)) | BOTHER;
  settings.c_ospeed = baud;
  return ioctl(fd, TCSETS2, &settings) == 0;
}

}  // namespace f2m::sim
