#pragma once

#include <fmt/core.h>

#include <functional>
#include <map>
#include <random>
#include <stdexcept>

#include "core/model/time_source.hpp"

namespace f2m::plant {

/// Draws the same numbers on every platform, which the standard distributions do not.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  unsigned below(std::size_t count) { return static_cast<unsigned>(engine_() % count); }
  bool one_in(unsigned count) { return below(count) == 0; }
  Duration between(Duration low, Duration high) {
    return low + 1ms * below(static_cast<std::size_t>((high - low) / 1ms) + 1);
  }
  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

 private:
  std::mt19937_64 engine_;
};

/// Virtual time, what is to happen in it, and the record of what did.
class World final : public TimeSource {
 public:
  World(std::uint64_t seed, bool keeps_timeline) : dice(seed), keeps_timeline_(keeps_timeline) {}

  Instant now() const override { return Instant(age_ + clock_origin_); }
  WallTime wall() const override { return WallTime(age_ + wall_origin_); }
  const std::string& boot_id() const override { return boot_id_; }

  /// True time, which neither a reboot nor a set clock moves.
  Duration age() const { return age_; }
  void step_wall_clock(Duration by) { wall_origin_ += by; }
  void reboot() {
    boot_id_ = fmt::format("boot-{}", age_.count());
    clock_origin_ = 20s - age_;
  }

  void after(Duration delay, std::function<void()> event) { agenda_.emplace(age_ + delay, std::move(event)); }
  Duration next_event() const { return agenda_.empty() ? Duration::max() : agenda_.begin()->first; }
  void pass(Duration length) {
    const Duration end = age_ + length;
    while (next_event() <= end) {
      auto event = agenda_.extract(agenda_.begin());
      age_ = event.key();
      event.mapped()();
    }
    age_ = end;
  }

  /// `device` is 0 for what concerns all.
  template <typename... Args>
  void note(unsigned device, fmt::format_string<Args...> format, Args&&... args) {
    if (!keeps_timeline_ || breach) return;
    timeline.push_back(
        {device, fmt::format("{:10.3f}  {:4} {}", to_seconds(age_), device == 0 ? "" : fmt::format("d{}", device),
                             fmt::format(format, std::forward<Args>(args)...))});
  }
  /// Only the first breach counts. It is no exception, since the engine would be in its way.
  void fail(unsigned device, const std::string& what) {
    note(device, "BREACH: {}", what);
    if (!breach) breach = {device, fmt::format("at {:.3f} s: {}", to_seconds(age_), what)};
  }

  struct Line {
    unsigned device = 0;
    std::string text;
  };

  Dice dice;
  std::vector<Line> timeline;
  std::optional<Line> breach;

 private:
  bool keeps_timeline_;
  Duration age_{};
  Duration clock_origin_ = 1h;
  Duration wall_origin_ = 24h * 20'000;
  std::string boot_id_ = "boot-0";
  std::multimap<Duration, std::function<void()>> agenda_;
};

}  // namespace f2m::plant
