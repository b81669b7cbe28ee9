#include "core/engine/writing/ledger.hpp"

#include <algorithm>

#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr Duration kLongestAbandonment = 7 * 24h;
/// A timer starts again when its write is acknowledged. So small a move is not worth a write to the disk.
constexpr Duration kUnstoredDelay = 250ms;

void warn_of_forgetting(std::string_view output) {
  log::warn("{} was switched for a time, but the config no longer lets it be written: it stays as it is", output);
}

}  // namespace

Ledger::Ledger(const Config& config, const TimeSource& time, ReportSink& sink, Memory& memory)
    : time_(time), sink_(sink), memory_(memory) {
  std::vector<Memory::Change> changes;
  load(config, changes);
  migrate_format_1(config, changes);
  if (!changes.empty()) commit(changes);
}

void Ledger::load(const Config& config, std::vector<Memory::Change>& changes) {
  for (const std::string& key : memory_.keys("owed/")) {
    const auto debt = Debt::from_stored(memory_.recall(key).value_or(""), time_);
    bool has_device = false;
    bool has_payer = false;
    for (const DevicePtr& device : config.devices) {
      if (!debt || !debt->is_owed_to(endpoint_in(config, *device), *device)) continue;
      has_device = true;
      has_payer |= debt->payer(*device).has_value();
    }
    if (!debt || (has_device && !has_payer)) {
      warn_of_forgetting(debt ? debt->device + "/" + debt->point : key);
      changes.emplace_back(key, std::nullopt);
      continue;
    }
    if (!has_device) {
      log::warn(
          "{}/{} was switched for a time, but address {} at {} has left the config: it stays as it is, and is still "
          "owed",
          debt->device, debt->point, debt->address, debt->endpoint);
    }
    entries_[key] = {*debt, debt->due, nullptr, time_.now()};
    // After a reboot, this ties it to the new boot's clock.
    changes.emplace_back(key, debt->to_stored(time_));
  }
}

void Ledger::migrate_format_1(const Config& config, std::vector<Memory::Change>& changes) {
  const std::vector<std::string> keys = memory_.keys("revert/");
  if (keys.empty()) return;
  std::set<std::string> left(keys.begin(), keys.end());
  for (const DevicePtr& device : config.devices) {
    for (const Point& point : device->points) {
      const std::string key = point.write ? Debt::format_1_key(*device, point) : "";
      if (!left.contains(key)) continue;
      const auto debt = Debt::from_format_1(*memory_.recall(key), endpoint_in(config, *device), *device, point, time_);
      if (!debt || !debt->payer(*device)) continue;
      left.erase(key);
      entries_[debt->key()] = {*debt, debt->due, nullptr, time_.now()};
      changes.emplace_back(debt->key(), debt->to_stored(time_));
    }
  }
  for (const std::string& key : left) warn_of_forgetting(key.substr(key.find('/') + 1));
  for (const std::string& key : keys) changes.emplace_back(key, std::nullopt);
}

void Ledger::commit(const std::vector<Memory::Change>& changes) {
  Owed owed;
  bool any_is_held = false;
  for (const auto& [key, entry] : entries_) {
    owed.outputs.push_back({entry.debt.device, entry.debt.point, entry.debt.value, entry.debt.due});
    any_is_held |= entry.holder != nullptr;
  }
  has_running_timers_ = any_is_held;
  if (!changes.empty()) memory_.change(changes);
  sink_.report(std::move(owed));
}

bool Ledger::is_taken(const Config& config, const Device& device) const {
  const std::string endpoint = endpoint_in(config, device);
  const std::lock_guard lock(mutex_);
  return std::any_of(accounts_.begin(), accounts_.end(), [&](const Account* account) {
    return account->device_->terms.address == device.terms.address && account->endpoint_ == endpoint &&
           std::find(config.devices.begin(), config.devices.end(), account->device_) == config.devices.end();
  });
}

void Ledger::forget_abandoned() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) return;
  std::vector<Memory::Change> changes;
  for (const auto& [key, entry] : entries_) {
    if (entry.holder != nullptr || time_.now() < entry.released + kLongestAbandonment) continue;
    warn_of_forgetting(entry.debt.device + "/" + entry.debt.point);
    changes.emplace_back(key, std::nullopt);
  }
  for (const auto& [key, nothing] : changes) entries_.erase(key);
  if (!changes.empty()) commit(changes);
}

Ledger::Account::Account(Ledger& ledger, std::string endpoint, DevicePtr device)
    : ledger_(ledger), endpoint_(std::move(endpoint)), device_(std::move(device)) {
  const std::lock_guard lock(ledger_.mutex_);
  ledger_.accounts_.insert(this);
  bool took_any = false;
  for (auto& [key, entry] : ledger_.entries_) {
    if (entry.holder != nullptr || !entry.debt.is_owed_to(endpoint_, *device_)) continue;
    const auto payer = entry.debt.payer(*device_);
    if (!payer) continue;
    entry.debt = Debt::of(endpoint_, *device_, device_->points[*payer], entry.debt.home, entry.debt.due);
    entry.holder = this;
    took_any = true;
  }
  if (took_any) ledger_.commit({});
}

Ledger::Account::~Account() {
  const std::lock_guard lock(ledger_.mutex_);
  ledger_.accounts_.erase(this);
  bool any_is_held = false;
  for (auto& [key, entry] : ledger_.entries_) {
    if (entry.holder == this) {
      entry.holder = nullptr;
      entry.released = ledger_.time_.now();
    }
    any_is_held |= entry.holder != nullptr;
  }
  ledger_.has_running_timers_ = any_is_held;
}

std::vector<Debt> Ledger::Account::debts() const {
  const std::lock_guard lock(ledger_.mutex_);
  std::vector<Debt> debts;
  for (const auto& [key, entry] : ledger_.entries_) {
    if (entry.holder == this) debts.push_back(entry.debt);
  }
  return debts;
}

void Ledger::Account::save(const std::vector<Debt>& debts) {
  const std::lock_guard lock(ledger_.mutex_);
  std::map<std::string, const Debt*> wanted;
  for (const Debt& debt : debts) wanted[debt.key()] = &debt;
  std::vector<Memory::Change> changes;
  for (const auto& [key, entry] : ledger_.entries_) {
    if (entry.holder == this && !wanted.contains(key)) changes.emplace_back(key, std::nullopt);
  }
  for (const auto& [key, nothing] : changes) ledger_.entries_.erase(key);
  for (const auto& [key, debt] : wanted) {
    Entry& entry = ledger_.entries_[key];
    const bool is_stored = entry.holder == this && entry.debt.home == debt->home &&
                           std::chrono::abs(debt->due - entry.stored_due) < kUnstoredDelay;
    entry = {*debt, is_stored ? entry.stored_due : debt->due, this};
    if (!is_stored) changes.emplace_back(key, debt->to_stored(ledger_.time_));
  }
  ledger_.commit(changes);
}

}  // namespace f2m
