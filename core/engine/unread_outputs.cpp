#include "core/engine/unread_outputs.hpp"

#include "core/codec/words.hpp"
#include "core/model/text.hpp"

namespace f2m {

UnreadOutputs::UnreadOutputs(const Device& device, Memory& memory, Reporter& reporter)
    : device_(device), memory_(memory), reporter_(reporter) {
  for (const Point& point : device.points) {
    if (point.role == Role::WriteOnly) known_[point.source];
    if (point.role != Role::Shadowed) continue;
    const auto stored = parse_unsigned(memory.recall(key_of(point.source)).value_or(""));
    known_[point.source] = split_words(stored.value_or(0), point.source.count, Order::ABCD);
  }
}

std::string UnreadOutputs::key_of(const Span& span) const { return memory_key("shadow", device_, describe(span, 0)); }

Words UnreadOutputs::words_of(const Point& point) const {
  const auto found = known_.find(point.source);
  return found == known_.end() ? Words() : found->second;
}

void UnreadOutputs::written(const Point& point, const Words& words) {
  if (point.role == Role::Secret) return;
  known_[point.source] = words;
  if (point.role == Role::Shadowed)
    memory_.remember(key_of(point.source), std::to_string(join_words(words, Order::ABCD)));
  reporter_.assumed(point.source, words, Quality::Good);
}

void UnreadOutputs::doubt() {
  for (const auto& [span, words] : known_) reporter_.assumed(span, words, Quality::Uncertain);
}

}  // namespace f2m
