#include "core/values/value_table.hpp"

namespace f2m {

std::shared_ptr<DeviceValues> ValueTable::add(DevicePtr device) {
  auto values = std::make_shared<DeviceValues>(std::move(device), time_, sink_, calculator_);
  const std::lock_guard lock(mutex_);
  devices_[values->device()->id] = values;
  calculator_.add(values);
  return values;
}

std::shared_ptr<const DeviceValues> ValueTable::find(const std::string& device) const {
  const std::lock_guard lock(mutex_);
  const auto found = devices_.find(device);
  return found == devices_.end() ? nullptr : found->second.lock();
}

void ValueTable::expire() {
  const std::lock_guard lock(mutex_);
  std::erase_if(devices_, [this](const auto& entry) {
    const bool is_gone = entry.second.expired();
    if (is_gone) calculator_.lose(entry.first);
    return is_gone;
  });
  for (const auto& [id, weak] : devices_) {
    if (const auto values = weak.lock()) values->expire();
  }
}

}  // namespace f2m
