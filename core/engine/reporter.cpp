#include "core/engine/reporter.hpp"

#include <utility>

#include "core/codec/decode.hpp"

namespace f2m {

Reporter::Reporter(DevicePtr device, ReportSink& sink)
    : device_(std::move(device)), sink_(sink), filters_(device_->points.size()) {}

void Reporter::begin() { now_ = Clock::now(); }

void Reporter::send() {
  if (!batch_.empty()) sink_.report(Readings{device_, WallClock::now(), std::exchange(batch_, {})});
}

void Reporter::offer(PointIndex index, Measurement measurement, bool exact) {
  if (const auto kind = filters_[index].offer(device_->points[index], measurement, now_, exact)) {
    batch_.push_back({std::move(measurement), index, *kind});
  }
}

void Reporter::decode_point(PointIndex index, const Span& span, WordView words, bool exact) {
  const Point& point = device_->points[index];
  offer(index, decode(point.encoding, words.subspan(point.source.address - span.address, point.source.count)), exact);
}

void Reporter::polled(const Read& read, WordView words) {
  begin();
  batch_.reserve(read.needs.size());
  for (const Need& need : read.needs) decode_point(need.point, read.span, words, false);
  send();
}

void Reporter::confirmed(const Span& span, WordView words) {
  begin();
  for (PointIndex index = 0; index < filters_.size(); ++index) {
    if (span.contains(device_->points[index].source)) decode_point(index, span, words, true);
  }
  send();
}

void Reporter::failed(const Read& read, ReadError error) {
  begin();
  for (const Need& need : read.needs) offer(need.point, Measurement::failed(error));
  send();
}

void Reporter::failed(const Span& span, ReadError error) {
  begin();
  for (PointIndex index = 0; index < filters_.size(); ++index) {
    if (span.overlaps(device_->points[index].source)) offer(index, Measurement::failed(error));
  }
  send();
}

void Reporter::failed_all(ReadError error) {
  begin();
  for (PointIndex index = 0; index < filters_.size(); ++index) offer(index, Measurement::failed(error));
  send();
}

}  // namespace f2m
