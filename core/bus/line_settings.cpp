#include "core/bus/line_settings.hpp"

#include <asm/termbits.h>
#include <fmt/core.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <cmath>

#include "core/bus/channel.hpp"

namespace f2m {
namespace {

constexpr tcflag_t kFormatBits = CSIZE | PARENB | PARODD | CSTOPB;

bool is_pseudo_terminal(int fd) {
  struct stat status {};
  return fstat(fd, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
         major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/// The classic code where there is one, since stty and other programs can read only those.
tcflag_t speed_code(unsigned baud) {
  switch (baud) {
    case 300: return B300;
    case 600: return B600;
    case 1200: return B1200;
    case 2400: return B2400;
    case 4800: return B4800;
    case 9600: return B9600;
    case 19200: return B19200;
    case 38400: return B38400;
    case 57600: return B57600;
    case 115200: return B115200;
    default: return BOTHER;
  }
}

/// Gives what the port then has. An emulator such as QEMU lacks termios2, and takes the classic rates through the older
/// calls, whose structure is its first part.
std::optional<termios2> set_and_get(int fd, const termios2& wanted) {
  termios2 actual{};
  if (ioctl(fd, TCSETS2, &wanted) == 0 && ioctl(fd, TCGETS2, &actual) == 0) return actual;
  if (errno != ENOSYS || (wanted.c_cflag & CBAUD) == BOTHER) return std::nullopt;
  if (ioctl(fd, TCSETS, &wanted) != 0 || ioctl(fd, TCGETS, &actual) != 0) return std::nullopt;
  actual.c_ospeed = (actual.c_cflag & CBAUD) == (wanted.c_cflag & CBAUD) ? wanted.c_ospeed : 0;
  return actual;
}

}  // namespace

void apply_format(int fd, const SerialFormat& format, const std::string& path) {
  termios2 wanted{};
  wanted.c_cflag = CREAD | CLOCAL | speed_code(format.baud) | (format.data_bits == 7 ? CS7 : CS8) |
                   (format.stop_bits == 2 ? CSTOPB : 0) | (format.parity != Parity::None ? PARENB : 0) |
                   (format.parity == Parity::Odd ? PARODD : 0);
  wanted.c_iflag = format.parity != Parity::None ? INPCK : 0;
  wanted.c_ispeed = wanted.c_ospeed = format.baud;
  // With this, a read of nothing means a hang-up and no other thing.
  wanted.c_cc[VMIN] = 1;
  const auto actual = set_and_get(fd, wanted);
  if (!actual) throw BusError(fmt::format("cannot set {} to {}: {}", path, format.to_string(), error_text(errno)));
  if (std::abs(static_cast<double>(actual->c_ospeed) / format.baud - 1) > 0.02) {
    throw BusError(fmt::format("{} cannot do {} baud (it offers {}): choose another rate or adapter", path, format.baud,
                               actual->c_ospeed));
  }
  // A pseudo-terminal has no bits to frame, and drops parity and size.
  if ((actual->c_cflag & kFormatBits) != (wanted.c_cflag & kFormatBits) && !is_pseudo_terminal(fd)) {
    throw BusError(fmt::format("{} cannot do {}: choose other settings or another adapter", path, format.to_string()));
  }
}

void discard_pending(int fd) { ioctl(fd, TCFLSH, TCIOFLUSH); }

bool set_rts(int fd, bool high) {
  const int line = TIOCM_RTS;
  return ioctl(fd, high ? TIOCMBIS : TIOCMBIC, &line) == 0;
}

bool is_transmitting(int fd) {
  unsigned status = 0;
  return ioctl(fd, TIOCSERGETLSR, &status) == 0 && (status & TIOCSER_TEMT) == 0;
}

void prefer_low_latency(int fd) {
  serial_struct serial{};
  if (ioctl(fd, TIOCGSERIAL, &serial) != 0) return;
  serial.flags |= ASYNC_LOW_LATENCY;
  ioctl(fd, TIOCSSERIAL, &serial);
}

}  // namespace f2m
