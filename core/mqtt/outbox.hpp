#pragma once

#include <deque>
#include <functional>

#include "core/model/report.hpp"
#include "core/mqtt/topics.hpp"
#include "core/mqtt/uplink.hpp"

namespace f2m {

/// What is to be published, in order. An entry stays until the broker is known to have it.
class Outbox {
 public:
  struct Entry {
    /// Readings become text only as they are sent: they are smaller so, and may yet go elsewhere.
    std::variant<Message, Readings> content;
    /// It waits for the next connection if this one is lost.
    bool outlives_connection = false;
    /// Called once the broker has it. Its receipt is asked for at once.
    std::function<void()> on_delivered;
    /// Called if it is given up with its connection.
    std::function<void()> on_lost;
  };

  explicit Outbox(const Topics& topics) : topics_(topics) {}

  void add(Entry entry);
  /// Sends as much as the uplink takes.
  void pump(Uplink& uplink);
  void confirm(std::uint64_t mark);

  using Keeper = std::function<void(Readings)>;
  /// After a lost connection, nothing unconfirmed counts as sent. Readings go to `keep`.
  void abandon(const Keeper& keep);
  /// Makes room, by giving `keep` all readings that are not confirmed.
  void shed_readings(const Keeper& keep);

  /// Counts all entries ever added. Those below sent_mark() are sent.
  std::uint64_t end_mark() const { return first_mark_ + entries_.size(); }
  std::uint64_t sent_mark() const { return first_mark_ + sent_; }
  /// Roughly the memory that it holds.
  std::size_t bytes() const { return bytes_; }

 private:
  bool send(const Readings& readings, Uplink& uplink);

  const Topics& topics_;
  std::deque<Entry> entries_;
  std::uint64_t first_mark_ = 0;
  std::size_t sent_ = 0;
  std::size_t sent_of_next_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace f2m
