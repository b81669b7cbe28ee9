#include "core/engine/reporter.hpp"

#include <algorithm>
#include <utility>

#include "core/codec/decode.hpp"

namespace f2m {
namespace {

WordView part(WordView words, const Span& whole, const Span& wanted) {
  return words.subspan(wanted.address - whole.address, wanted.count);
}

}  // namespace

Reporter::Reporter(DevicePtr device, ReportSink& sink, Observer observer)
    : device_(std::move(device)), sink_(sink), observer_(std::move(observer)), filters_(device_->points.size()) {}

void Reporter::send() {
  if (!batch_.empty()) sink_.report(Readings{device_, WallClock::now(), std::exchange(batch_, {})});
}

void Reporter::offer(PointIndex index, Measurement measurement, bool exact) {
  if (index == kNoPoint || !device_->points[index].has_state()) return;
  if (batch_.empty()) now_ = Clock::now();
  if (const auto kind = filters_[index].offer(device_->points[index], measurement, now_, exact)) {
    batch_.push_back({std::move(measurement), index, *kind});
  }
}

bool Reporter::lacks_order_for(const Read& read) const {
  const auto follows = [this](const Need& need) {
    return need.point != kNoPoint && device_->points[need.point].follows_order;
  };
  return device_->word_order && !order_ && std::any_of(read.needs.begin(), read.needs.end(), follows);
}

std::optional<Encoding> Reporter::encoding_of(const Point& point) const {
  if (point.follows_order && !order_) return std::nullopt;
  Encoding encoding = point.encoding;
  if (point.follows_order) encoding.order = *order_;
  return encoding;
}

void Reporter::learn_order(const Span& span, WordView words) {
  const auto& setting = device_->word_order;
  if (!setting || !span.contains(setting->source)) return;
  const auto order = parse_order(to_text(decode(setting->encoding, part(words, span, setting->source)).value));
  const auto before = std::exchange(order_, order);
  if (before && before != order) observer_.on_order_change();
}

void Reporter::decode_point(PointIndex index, const Span& span, WordView words, bool exact) {
  const Point& point = device_->points[index];
  if (!point.follows_order) return offer(index, decode(point.encoding, part(words, span, point.source)), exact);
  if (const auto encoding = encoding_of(point)) offer(index, decode(*encoding, part(words, span, point.source)), exact);
}

void Reporter::replay_history(const Read& read, WordView words) {
  const HistoryLayout& layout = *device_->history;
  const ChangeHistory::Replay replay = history_.take(layout, part(words, read.span, layout.span));
  if (replay.device_restarted) observer_.on_restart();
  for (const std::uint16_t& state : replay.states) {
    for (const Need& need : read.needs) {
      if (need.point == kNoPoint || device_->points[need.point].source != layout.present()) continue;
      decode_point(need.point, layout.present(), {&state, 1}, false);
    }
    send();
  }
}

void Reporter::polled(const Read& read, WordView words) {
  learn_order(read.span, words);
  if (device_->history && read.span.contains(device_->history->span)) replay_history(read, words);
  for (const Need& need : read.needs) {
    if (need.point == kNoPoint) continue;
    const Point& point = device_->points[need.point];
    if (point.role == Role::Event) {
      observer_.on_event_status(part(words, read.span, point.source)[0]);
    } else if (point.role == Role::MissedChanges) {
      offer(need.point, {.value = Decimal::from_unsigned(history_.missed())});
    } else {
      decode_point(need.point, read.span, words, false);
    }
  }
  send();
}

void Reporter::confirmed(const Span& span, WordView words) {
  learn_order(span, words);
  for (PointIndex index = 0; index < filters_.size(); ++index) {
    const Point& point = device_->points[index];
    if (point.role == Role::Polled && span.contains(point.source)) decode_point(index, span, words, true);
  }
  send();
}

void Reporter::assumed(const Span& span, WordView words, Quality quality) {
  for (PointIndex index = 0; index < filters_.size(); ++index) {
    const Point& point = device_->points[index];
    if (point.is_read() || point.source != span) continue;
    Measurement measurement =
        words.empty() ? Measurement::failed(ReadError::NotReadable) : decode(point.encoding, words);
    measurement.quality = std::max(measurement.quality, quality);
    offer(index, std::move(measurement), true);
  }
  send();
}

void Reporter::failed(const Read& read, ReadError error) {
  for (const Need& need : read.needs) offer(need.point, Measurement::failed(error));
  send();
}

void Reporter::failed(const Span& span, ReadError error) {
  for (PointIndex index = 0; index < filters_.size(); ++index) {
    const Point& point = device_->points[index];
    if (point.is_read() && span.overlaps(point.source)) offer(index, Measurement::failed(error));
  }
  send();
}

void Reporter::failed_all(ReadError error) {
  for (PointIndex index = 0; index < filters_.size(); ++index) offer(index, Measurement::failed(error));
  send();
}

}  // namespace f2m
