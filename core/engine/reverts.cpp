#include "core/engine/reverts.hpp"

#include <algorithm>

namespace f2m {
namespace {

bool share_bits(const Point& a, const Point& b) {
  const auto mask = [](const Point& point) { return point.encoding.field().put(0, UINT64_MAX); };
  return a.write->target.overlaps(b.write->target) && (a.write->target != b.write->target || (mask(a) & mask(b)) != 0);
}

}  // namespace

std::optional<Reverts::Revert> Reverts::find(PointIndex point) const {
  const auto found = pending_.find(point);
  return found == pending_.end() ? std::nullopt : std::optional(found->second);
}

void Reverts::set(PointIndex point, Revert revert) { pending_[point] = std::move(revert); }

void Reverts::erase(PointIndex point) { pending_.erase(point); }

void Reverts::erase_overlapping(PointIndex point) {
  std::vector<PointIndex> overruled;
  for (const auto& [other, revert] : pending_) {
    if (other != point && share_bits(device_.points[point], device_.points[other])) overruled.push_back(other);
  }
  for (const PointIndex other : overruled) erase(other);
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
