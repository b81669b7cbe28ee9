#include "core/framing/repeat_guard.hpp"

#include <algorithm>

namespace f2m {
namespace {

constexpr std::size_t kMostKnownReplies = 4096;

std::size_t hash_of(ByteView bytes) {
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

}  // namespace

RepeatGuard::Verdict RepeatGuard::judge(ByteView request, ByteView reply, Instant now) const {
  if (now > last_reply_until_ || !std::equal(reply.begin(), reply.end(), last_reply_.begin(), last_reply_.end())) {
    return Verdict::Trust;
  }
  // Two blocks of zeros are alike too. A reply that says nothing new of its own registers can do no harm.
  const auto known = known_replies_.find(hash_of(request));
  const bool is_news = known == known_replies_.end() || known->second != hash_of(reply);
  if (now < repeats_until_) return is_news ? Verdict::Reject : Verdict::Listen;
  return is_news ? Verdict::Listen : Verdict::Trust;
}

void RepeatGuard::accept(ByteView request, ByteView reply, Instant until) {
  if (known_replies_.size() >= kMostKnownReplies) known_replies_.clear();
  known_replies_[hash_of(request)] = hash_of(reply);
  last_reply_.assign(reply.begin(), reply.end());
  last_reply_until_ = until;
}

}  // namespace f2m
