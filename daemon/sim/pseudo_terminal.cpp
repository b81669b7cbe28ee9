#include "daemon/sim/pseudo_terminal.hpp"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "daemon/sim/terminal_speed.hpp"

namespace f2m::sim {
namespace {

void require(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), "cannot open a pseudo-terminal");
}

}  // namespace

PseudoTerminal::PseudoTerminal(std::filesystem::path link, unsigned baud)
    : master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)), link_(std::move(link)) {
  std::array<char, 64> name{};
  require(master_ && grantpt(fd()) == 0 && unlockpt(fd()) == 0 && ptsname_r(fd(), name.data(), name.size()) == 0);
  name_ = name.data();
  slave_ = Descriptor(open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  termios settings{};
  require(slave_ && tcgetattr(slave_.get(), &settings) == 0);
  cfmakeraw(&settings);
  require(tcsetattr(slave_.get(), TCSANOW, &settings) == 0 && set_terminal_speed(slave_.get(), baud));

  if (link_.empty()) return;
  // A killed simulator leaves its link behind. Nothing else at that path is ours to replace.
  std::error_code error;
  if (std::filesystem::read_symlink(link_, error).parent_path() == name_.parent_path()) {
    std::filesystem::remove(link_, error);
  }
  std::filesystem::create_symlink(name_, link_, error);
  if (error) throw std::system_error(error, "cannot make the link " + link_.string());
}

PseudoTerminal::~PseudoTerminal() {
  std::error_code ignored;
  if (std::filesystem::read_symlink(link_, ignored) == name_) std::filesystem::remove(link_, ignored);
}

unsigned PseudoTerminal::baud() const { return terminal_speed(slave_.get()); }

Bytes PseudoTerminal::read() const {
  std::array<std::uint8_t, 512> buffer{};
  const auto size = ::read(fd(), buffer.data(), buffer.size());
  return size > 0 ? Bytes(buffer.begin(), buffer.begin() + size) : Bytes{};
}

void PseudoTerminal::write(ByteView bytes) const {
  if (::write(fd(), bytes.data(), bytes.size()) < 0) tcflush(slave_.get(), TCIFLUSH);
}

}  // namespace f2m::sim
