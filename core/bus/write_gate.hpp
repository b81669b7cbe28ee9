#pragma once

#include <algorithm>
#include <set>

#include "core/model/time.hpp"

namespace f2m {

/// Tells when a CAN adapter's queue is empty, if the adapter does not. Frames leave it in order, so an answer to the
/// newest one proves that. While a read waits to give such a proof, other reads are held back. Boards that want to
/// write at the same time share one hold.
class WriteGate {
 public:
  /// The adapter was given a read, which is a proof if it has a `hold`.
  void asked(std::uint8_t board, Duration hold, Instant now) {
    newest_ = board;
    is_proven_ = false;
    if (hold == 0s) return;
    if (!is_holding(now)) {
      writers_.clear();
      admits_until_ = now + kTogether;
    }
    writers_.insert(board);
    holds_until_ = std::max(holds_until_, now + hold);
  }
  void heard(std::uint8_t board) { is_proven_ |= board == newest_; }
  void wrote(std::uint8_t board, Instant now) {
    writers_.erase(board);
    admits_until_ = Instant();
    holds_until_ = std::min(holds_until_, writers_.empty() ? now : now + kTogether);
  }

  bool is_holding(Instant now) const { return now < holds_until_; }
  Instant holds_until() const { return holds_until_; }
  bool admits_proof(Instant now) const { return now < admits_until_; }
  bool is_proven() const { return is_proven_; }

 private:
  static constexpr Duration kTogether = 10ms;

  std::uint8_t newest_ = 0;
  bool is_proven_ = false;
  std::set<std::uint8_t> writers_;
  Instant admits_until_, holds_until_;
};

}  // namespace f2m
