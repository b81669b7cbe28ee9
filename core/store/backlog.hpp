#pragma once

#include <deque>
#include <vector>

#include "core/store/store.hpp"

namespace f2m {

/// Messages that wait for the broker, oldest first. They reach the disk in batches, and stay in memory while the disk
/// fails. It belongs to one thread.
class Backlog {
 public:
  struct Item {
    std::string topic;
    std::string payload;
    /// A fact to remember once this is safe, on the disk or at the broker. None if its key is empty.
    std::pair<std::string, std::string> checkpoint;
  };

  struct Batch {
    std::vector<Item> items;
    /// Call it once the broker has them all.
    std::function<void()> on_delivered;
  };

  /// Past `capacity` bytes, the oldest go.
  Backlog(Store& store, std::uint64_t capacity);

  void set_capacity(std::uint64_t capacity) { capacity_ = capacity; }
  void add(Item item, Instant now);
  /// For a checkpoint that has overtaken the backlog. It is remembered once the items before it are safe too.
  void remember_in_turn(const std::pair<std::string, std::string>& checkpoint);
  /// The next few that were not handed out since the last rewind().
  Batch take_batch(Instant now);
  /// After a lost connection: what was handed out and not delivered comes again.
  void rewind();

  Instant flush_due() const { return flush_due_; }
  void flush(Instant now);

  std::uint64_t size() const { return on_disk_ + in_memory_.size(); }
  /// Counts across restarts.
  std::uint64_t dropped() const { return dropped_; }

 private:
  void follow_store();
  void write(Database& database, std::size_t count, std::uint64_t& dropped) const;
  void count_rows(Database& database);
  void release(std::size_t count);
  void flush_soon(Instant now);

  Store& store_;
  std::uint64_t capacity_;
  unsigned generation_ = 0;
  std::uint64_t on_disk_ = 0;
  std::int64_t last_id_ = 0;
  std::int64_t handed_id_ = 0;
  std::int64_t delivered_id_ = 0;
  std::int64_t deleted_id_ = 0;

  std::deque<Item> in_memory_;  // newer than all on the disk
  std::size_t memory_bytes_ = 0;
  std::size_t handed_from_memory_ = 0;

  std::uint64_t dropped_ = 0;
  std::uint64_t saved_dropped_ = 0;
  Instant flush_due_ = kNever;
  bool disk_fails_ = false;
  Throttle drop_log_{1h};
};

}  // namespace f2m
