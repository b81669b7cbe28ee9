#include "core/framing/echo_filter.hpp"

#include <algorithm>

namespace f2m {
namespace {

/// A true reply to a shorter frame can start with that very frame.
constexpr std::size_t kShortestTellingFrame = 8;
/// A driver that turns around can put a stray byte or two before the echo.
constexpr std::size_t kStrayBytes = 2;

}  // namespace

void EchoFilter::begin(ByteView frame, bool reply_repeats_it) {
  sent_.assign(frame.begin(), frame.end());
  seen_.clear();
  watching_ = echoes_ || (!reply_repeats_it && frame.size() >= kShortestTellingFrame);
}

Bytes EchoFilter::feed(ByteView bytes) {
  if (!watching_) return {bytes.begin(), bytes.end()};
  seen_.insert(seen_.end(), bytes.begin(), bytes.end());
  const auto length = static_cast<std::ptrdiff_t>(sent_.size());
  const auto echo = std::search(seen_.begin(), seen_.end(), sent_.begin(), sent_.end());
  if (echo != seen_.end() && (echoes_ || static_cast<std::size_t>(echo - seen_.begin()) <= kStrayBytes)) {
    echoes_ = true;
    watching_ = false;
    return {echo + length, seen_.end()};
  }
  if (echoes_) {
    if (seen_.size() > sent_.size()) seen_.erase(seen_.begin(), seen_.end() - length);
    return {};
  }
  watching_ = seen_.size() < sent_.size() + kStrayBytes;
  return {bytes.begin(), bytes.end()};
}

bool EchoFilter::is_in_doubt() const {
  return watching_ && !echoes_ && seen_.size() < sent_.size() && std::equal(seen_.begin(), seen_.end(), sent_.begin());
}

}  // namespace f2m
