#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <set>

#include "core/engine/writing/debt.hpp"
#include "core/model/memory.hpp"
#include "core/model/report.hpp"

namespace f2m {

/// All timed outputs that have not gone back. It outlives the process. Any thread may call it.
class Ledger {
 public:
  /// One device's share. What it still owes when it closes stays in the ledger, for whoever serves that device next.
  class Account {
   public:
    /// Takes on the debts that the device can pay.
    Account(Ledger& ledger, std::string endpoint, DevicePtr device);
    Account(const Account&) = delete;
    Account& operator=(const Account&) = delete;
    ~Account();

    const std::string& endpoint() const { return endpoint_; }
    std::vector<Debt> debts() const;
    /// Replaces them all, and returns once that is on the disk.
    void save(const std::vector<Debt>& debts);

   private:
    friend Ledger;

    Ledger& ledger_;
    std::string endpoint_;
    DevicePtr device_;
  };

  /// Forgets what this config no longer lets us write. Otherwise, putting the point back a year later would switch it.
  Ledger(const Config& config, const TimeSource& time, ReportSink& sink, Memory& memory);

  /// Whether a device of an earlier config still has the account of this one.
  bool is_taken(const Config& config, const Device& device) const;
  /// Whether any open account owes something. It never waits.
  bool has_running_timers() const { return has_running_timers_; }
  /// Forgets the debts that no device has taken on for a week.
  void forget_abandoned();

 private:
  struct Entry {
    Debt debt;
    Instant stored_due;
    const Account* holder = nullptr;
    Instant released;
  };

  void load(const Config& config, std::vector<Memory::Change>& changes);
  void migrate_format_1(const Config& config, std::vector<Memory::Change>& changes);
  void commit(const std::vector<Memory::Change>& changes);

  const TimeSource& time_;
  ReportSink& sink_;
  Memory& memory_;
  mutable std::mutex mutex_;
  std::map<std::string, Entry> entries_;  // by key
  std::set<const Account*> accounts_;
  std::atomic<bool> has_running_timers_ = false;
};

}  // namespace f2m
