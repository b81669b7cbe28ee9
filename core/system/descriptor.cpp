#include "core/system/descriptor.hpp"

#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace f2m {

void Descriptor::close() {
  if (fd_ >= 0) ::close(std::exchange(fd_, -1));
}

Bell::Bell() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!event_) throw std::system_error(errno, std::generic_category(), "eventfd");
}

void Bell::ring() const {
  if (!is_rung_.exchange(true)) eventfd_write(event_.get(), 1);
}

void Bell::clear() const {
  eventfd_t count = 0;
  if (is_rung_ && eventfd_read(event_.get(), &count) == 0) is_rung_ = false;
}

bool wait_until(std::span<pollfd> descriptors, Instant deadline) {
  while (true) {
    const Instant now = Clock::now();
    const Duration left = deadline > now ? std::min<Duration>(deadline - now, 1h) : 0s;
    const timespec span{static_cast<time_t>(left / 1s), static_cast<long>((left % 1s) / 1ns)};
    const int ready = ppoll(descriptors.data(), descriptors.size(), &span, nullptr);
    if (ready > 0) return true;
    if (ready < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category(), "ppoll");
    if (Clock::now() >= deadline) return false;
  }
}

std::string error_text(int error) { return std::generic_category().message(error); }

}  // namespace f2m
