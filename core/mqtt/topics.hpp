#pragma once

#include <string>
#include <string_view>

#include "core/model/config.hpp"

namespace f2m {

/// The topic tree under one base.
class Topics {
 public:
  explicit Topics(const MqttSettings& settings)
      : base_(settings.base_topic), layout_(settings.layout), has_plain_values_(settings.plain_values) {}

  const std::string& base() const { return base_; }
  bool has_point_topics() const { return layout_ != Layout::Device; }
  bool has_device_topics() const { return layout_ != Layout::Point; }
  bool has_plain_values() const { return has_plain_values_; }
  std::string bridge(std::string_view leaf) const { return of("bridge", leaf); }
  std::string availability(std::string_view device) const { return of(device, "availability"); }
  std::string refusal(std::string_view device) const { return of("bridge", device, "refusal"); }
  std::string any_set() const { return of("+", "+", "set"); }

  template <typename... Level>
  std::string of(const Level&... levels) const {
    std::string topic;
    topic.reserve(base_.size() + (... + (std::string_view(levels).size() + 1)));
    topic += base_;
    ((topic += '/', topic += levels), ...);
    return topic;
  }

 private:
  std::string base_;
  Layout layout_;
  bool has_plain_values_;
};

}  // namespace f2m
