#include "daemon/web/trends.hpp"

#include <cmath>

namespace f2m {

std::optional<Decimal> as_figure(const Value& value) {
  if (const auto* number = std::get_if<Decimal>(&value)) return *number;
  if (const auto* on = std::get_if<bool>(&value)) return Decimal::from_unsigned(*on ? 1 : 0);
  return std::nullopt;
}

void Trends::sample(const SiteState& site) {
  std::erase_if(rings_, [&](const auto& entry) {
    const auto found = site.devices.find(entry.first->id);
    return found == site.devices.end() || found->second.device != entry.first;
  });
  Ring empty;
  empty.fill(NAN);
  for (const auto& [id, state] : site.devices) {
    std::vector<Ring>& rings = rings_.try_emplace(state.device, state.points.size(), empty).first->second;
    for (std::size_t i = 0; i < rings.size(); ++i) {
      const auto figure = as_figure(state.points[i].measurement.value);
      rings[i][next_] = figure ? static_cast<float>(figure->to_double()) : NAN;
    }
  }
  next_ = (next_ + 1) % kSamples;
}

std::vector<float> Trends::of(const DevicePtr& device, PointIndex point) const {
  std::vector<float> values;
  const auto found = rings_.find(device);
  for (std::size_t i = 0; found != rings_.end() && i < kSamples; ++i)
    values.push_back(found->second[point][(next_ + i) % kSamples]);
  return values;
}

}  // namespace f2m
