#include "core/engine/writing/unread_outputs.hpp"

#include <algorithm>

#include "core/codec/decode.hpp"
#include "core/codec/encode.hpp"
#include "core/codec/words.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

constexpr const char* kLostWord = "lost";

std::string word_key(const Device& device, const Span& span) { return memory_key("shadow", device, describe(span, 0)); }

std::uint64_t mask_of(const Point& point) {
  return join_words(split_words(point.encoding.field().put(0, UINT64_MAX), point.source.count, point.encoding.order),
                    Order::ABCD);
}

}  // namespace

void mark_lost_words(const Config& config, Memory& memory) {
  if (memory.past() != Memory::Past::Lost) return;
  std::vector<Memory::Change> changes{{Memory::kLossKey, std::nullopt}};
  for (const DevicePtr& device : config.devices) {
    for (const Point& point : device->points) {
      const std::string key = point.role == Role::Shadowed ? word_key(*device, point.source) : "";
      if (!key.empty() && !memory.recall(key)) changes.emplace_back(key, kLostWord);
    }
  }
  memory.change(changes);
}

UnreadOutputs::UnreadOutputs(const Device& device, Memory& memory, Reporter& reporter)
    : device_(device), memory_(memory), reporter_(reporter) {}

UnreadOutputs::Shadow& UnreadOutputs::shadow_of(const Span& span) {
  Shadow& shadow = shadows_[span];
  if (shadow.word) return shadow;
  const auto stored = memory_.recall(word_key(device_, span));
  shadow.word = parse_unsigned(stored.value_or(""));
  shadow.is_lost = !shadow.word && (stored || memory_.past() != Memory::Past::Known);
  return shadow;
}

UnreadOutputs::State UnreadOutputs::state_of(const Point& point) {
  if (point.role != Role::Shadowed) return write_only_[&point];
  const Shadow& shadow = shadow_of(point.source);
  if (shadow.is_lost) return {};
  return {split_words(shadow.word.value_or(0), point.source.count, Order::ABCD),
          (mask_of(point) & ~shadow.sure_bits) == 0, shadow.word.has_value()};
}

bool UnreadOutputs::shares_its_word(const Point& point) const {
  return std::any_of(device_.points.begin(), device_.points.end(), [&](const Point& other) {
    return other.role == Role::Shadowed && other.source == point.source && (mask_of(other) & ~mask_of(point)) != 0;
  });
}

void UnreadOutputs::store(const Span& span, std::optional<std::uint64_t> word) {
  shadows_[span].word = word;
  if (word) memory_.remember(word_key(device_, span), std::to_string(*word));
}

void UnreadOutputs::will_write(const Point& point, const Words& words) {
  if (point.role != Role::Shadowed) return;
  Shadow& shadow = shadow_of(point.source);
  shadow.word_before_write = shadow.word;
  if (!shadow.word) return;
  Words cautious = split_words(*shadow.word, point.source.count, Order::ABCD);
  for (const Point& other : device_.points) {
    if (other.role != Role::Shadowed || other.source != point.source || other.encoding.type != Type::Bool) continue;
    if (decode(other.encoding, words).value == Value(false)) cautious = encode(other.encoding, false, cautious);
  }
  store(point.source, join_words(cautious, Order::ABCD));
}

void UnreadOutputs::not_written(const Point& point) {
  if (point.role == Role::Shadowed) store(point.source, shadows_[point.source].word_before_write);
}

void UnreadOutputs::written(const Point& point, const Words& words) {
  if (point.role == Role::Secret) return;
  if (point.role == Role::Shadowed) {
    store(point.source, join_words(words, Order::ABCD));
    Shadow& shadow = shadows_[point.source];
    shadow.is_lost = false;
    shadow.sure_bits |= point.write->codes.empty() ? UINT64_MAX : mask_of(point);
    return publish(point.source);
  }
  const Bits bits = Bits::of(point, words);
  for (const Point& other : device_.points) {
    if (other.role != Role::WriteOnly || !other.write) continue;
    const Bits place = Bits::of(other, words.size() == other.source.count ? WordView(words) : WordView());
    if (place.overlaps(bits)) write_only_[&other] = place == bits ? State{words, true, true} : State();
  }
  publish(point.source);
}

void UnreadOutputs::doubt(bool publishes) {
  for (auto& [span, shadow] : shadows_) shadow.sure_bits = 0;
  for (auto& [point, state] : write_only_) state.is_sure = false;
  if (publishes) publish(std::nullopt);
}

void UnreadOutputs::publish(const std::optional<Span>& only) {
  std::vector<Sample> samples;
  for (PointIndex index = 0; index < device_.points.size(); ++index) {
    const Point& point = device_.points[index];
    if (!point.is_unread_output() || !point.has_state() || (only && !only->overlaps(point.source))) continue;
    const State state = state_of(point);
    Measurement measurement =
        state.words.empty() ? Measurement::failed(ReadError::NotReadable) : decode(point.encoding, state.words);
    if (!state.is_sure) measurement.quality = std::max(measurement.quality, Quality::Uncertain);
    samples.push_back({std::move(measurement), index, true});
  }
  reporter_.assumed(std::move(samples));
}

}  // namespace f2m
