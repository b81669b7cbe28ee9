#include "core/engine/reverts.hpp"

#include <algorithm>
#include <set>

#include "core/model/text.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

bool share_bits(const Point& a, const Point& b) {
  const auto mask = [](const Point& point) { return point.encoding.field().put(0, UINT64_MAX); };
  return a.write->target.overlaps(b.write->target) && (a.write->target != b.write->target || (mask(a) & mask(b)) != 0);
}

std::string key_of(const Device& device, const Point& point) {
  return memory_key("revert", device, point.id + "/" + describe(point.write->target, 0));
}

bool may_write(const Device& device, const Point& point) {
  return point.write && point.write->allowed && !device.read_only;
}

std::int64_t wall_milliseconds() { return WallClock::now().time_since_epoch() / 1ms; }

/// "<when it is due> <how long that was from then> <value>". The second bounds the wait if the clock is wrong at boot.
std::string to_stored(const Reverts::Revert& revert) {
  const std::int64_t left = std::max<std::int64_t>((revert.due - Clock::now()) / 1ms, 0);
  return fmt::format("{} {} {}", wall_milliseconds() + left, left, to_text(revert.value));
}

std::optional<Reverts::Revert> from_stored(std::string_view text, const Encoding& encoding) {
  const auto parts = split(text, ' ');
  if (parts.size() < 3 || !parse_unsigned(parts[0]) || !parse_unsigned(parts[1])) return std::nullopt;
  const auto due = static_cast<std::int64_t>(*parse_unsigned(parts[0]));
  const auto longest = static_cast<std::int64_t>(*parse_unsigned(parts[1]));
  const std::string written(text.substr(parts[0].size() + parts[1].size() + 2));
  Value value = written;
  if (const auto number = Decimal::parse(written); number && encoding.is_number()) value = *number;
  if (encoding.type == Type::Bool) value = written == "on";
  return Reverts::Revert{value, Clock::now() + 1ms * std::clamp<std::int64_t>(due - wall_milliseconds(), 0, longest)};
}

}  // namespace

Reverts::Reverts(const Device& device, Memory& memory) : device_(device), memory_(memory) {
  for (PointIndex index = 0; index < device.points.size(); ++index) {
    const Point& point = device.points[index];
    const auto stored = may_write(device, point) ? memory.recall(key_of(device, point)) : std::nullopt;
    if (const auto revert = stored ? from_stored(*stored, point.encoding) : std::nullopt) pending_[index] = *revert;
  }
}

void forget_orphaned_reverts(const Config& config, Memory& memory) {
  const std::vector<std::string> stored = memory.keys("revert/");
  std::set<std::string> orphans(stored.begin(), stored.end());
  for (const DevicePtr& device : config.devices) {
    for (const Point& point : device->points) {
      if (!orphans.empty() && may_write(*device, point)) orphans.erase(key_of(*device, point));
    }
  }
  for (const std::string& key : orphans) {
    log::warn("{} was switched for a time, but the config no longer lets it be written: it stays as it is",
              key.substr(7));
    memory.forget(key);
  }
}

std::optional<Reverts::Revert> Reverts::find(PointIndex point) const {
  const auto found = pending_.find(point);
  return found == pending_.end() ? std::nullopt : std::optional(found->second);
}

void Reverts::set(PointIndex point, Revert revert) {
  memory_.remember(key_of(device_, device_.points[point]), to_stored(revert));
  adjust(point, std::move(revert));
}

void Reverts::erase(PointIndex point) {
  if (pending_.erase(point) != 0) memory_.forget(key_of(device_, device_.points[point]));
}

void Reverts::erase_overlapping(PointIndex point) {
  std::vector<PointIndex> overruled;
  for (const auto& [other, revert] : pending_) {
    if (other != point && share_bits(device_.points[point], device_.points[other])) overruled.push_back(other);
  }
  for (const PointIndex other : overruled) erase(other);
}

std::vector<PointIndex> Reverts::left_behind(const Config* next) const {
  const Device* successor = nullptr;
  for (std::size_t i = 0; next != nullptr && i < next->devices.size(); ++i) {
    if (next->devices[i]->id == device_.id) successor = next->devices[i].get();
  }
  std::vector<PointIndex> left;
  for (const auto& [index, revert] : pending_) {
    const Point& point = device_.points[index];
    const auto heir = successor != nullptr ? find_point(*successor, point.id) : std::nullopt;
    if (!heir || !may_write(*successor, successor->points[*heir]) ||
        key_of(*successor, successor->points[*heir]) != key_of(device_, point)) {
      left.push_back(index);
    }
  }
  return left;
}

std::optional<PointIndex> Reverts::earliest() const {
  if (pending_.empty()) return std::nullopt;
  const auto sooner = [](const auto& a, const auto& b) { return a.second.due < b.second.due; };
  return std::min_element(pending_.begin(), pending_.end(), sooner)->first;
}

Instant Reverts::next_due() const {
  const auto point = earliest();
  return point ? pending_.at(*point).due : kNever;
}

}  // namespace f2m
