#pragma once

#include <algorithm>
#include <deque>

#include "daemon/sim/faults.hpp"

namespace f2m::sim {

enum class Outcome : std::uint8_t { Answered, Refused, Unanswered, Faulted, TooSoon, NoDevice, WrongBaud, Busy };

struct Record {
  std::uint64_t sequence;
  Instant time;
  std::uint8_t address;
  Request request;
  Outcome outcome;
};

struct Counters {
  std::uint64_t requests = 0;
  std::uint64_t refused = 0;
  std::uint64_t faulted = 0;
  std::uint64_t silence_violations = 0;
  std::uint64_t garbled = 0;
  std::uint64_t wrong_baud = 0;
  std::uint64_t connections = 0;
  std::uint64_t broadcasts = 0;
  std::uint64_t busy_violations = 0;
  std::uint64_t most_open = 0;
  std::uint64_t frames_taken = 0;
};

/// The latest requests, and counts of them all.
class Journal {
 public:
  void record(Instant time, std::uint8_t address, const Request& request, Outcome outcome) {
    if (records_.size() == kCapacity) records_.pop_front();
    records_.push_back({++counters_.requests, time, address, request, outcome});
    if (outcome == Outcome::Refused) ++counters_.refused;
    if (outcome == Outcome::Faulted) ++counters_.faulted;
    if (outcome == Outcome::TooSoon) ++counters_.silence_violations;
    if (outcome == Outcome::WrongBaud) ++counters_.wrong_baud;
    if (outcome == Outcome::Busy) ++counters_.busy_violations;
    if (address == 0) ++counters_.broadcasts;
  }
  void note_open_requests(std::uint64_t count) { counters_.most_open = std::max(counters_.most_open, count); }
  void count_frame_taken() { ++counters_.frames_taken; }
  void count_connection() { ++counters_.connections; }
  void count_garbled() { ++counters_.garbled; }

  const std::deque<Record>& records() const { return records_; }
  const Counters& counters() const { return counters_; }

 private:
  static constexpr std::size_t kCapacity = 10000;

  std::deque<Record> records_;
  Counters counters_;
};

}  // namespace f2m::sim
