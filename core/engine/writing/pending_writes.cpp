#include "core/engine/writing/pending_writes.hpp"

#include <algorithm>

namespace f2m {

Words PendingWrites::observe(Bits read, Instant now) {
  std::vector<Write> still_pending;
  for (Write& write : writes_) {
    Bits unread = write.bits;
    unread.remove(read);
    // A device carries writes out in order, so one cannot have shown while an earlier one has not.
    const bool has_shown = write.is_known && unread.is_empty() && write.bits.agrees_with(read) &&
                           std::none_of(still_pending.begin(), still_pending.end(),
                                        [&](const Write& earlier) { return earlier.bits.overlaps(write.bits); });
    if (!has_shown && now < write.shows_by) still_pending.push_back(std::move(write));
  }
  writes_ = std::move(still_pending);
  for (const Write& write : writes_) {
    if (write.is_known) read.adopt(write.bits);
  }
  return std::move(read.words);
}

void PendingWrites::add(const Bits& bits, Instant now, Duration delay, bool carries_others) {
  std::erase_if(writes_, [&](const Write& write) { return write.shows_by <= now; });
  Instant shows_by = now + delay;
  for (const Write& earlier : writes_) {
    if (earlier.bits.span.overlaps(bits.span)) shows_by = std::max(shows_by, earlier.shows_by);
  }
  for (Write& earlier : writes_) {
    if (carries_others && earlier.is_known && earlier.bits.span.overlaps(bits.span)) earlier.shows_by = shows_by;
  }
  if (shows_by > now) writes_.push_back({bits, shows_by});
}

Instant PendingWrites::quiet_at(const Bits& bits) const {
  Instant quiet;
  for (const Write& write : writes_) {
    if (write.bits.overlaps(bits)) quiet = std::max(quiet, write.shows_by);
  }
  return quiet;
}

}  // namespace f2m
