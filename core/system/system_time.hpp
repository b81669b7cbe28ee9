#pragma once

#include "core/model/time_source.hpp"

namespace f2m {

class SystemTime final : public TimeSource {
 public:
  SystemTime();

  Instant now() const override { return Clock::now(); }
  WallTime wall() const override { return WallClock::now(); }
  const std::string& boot_id() const override { return boot_id_; }

 private:
  std::string boot_id_;
};

}  // namespace f2m
