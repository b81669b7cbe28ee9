#pragma once

#include <vector>

#include "core/model/time.hpp"
#include "daemon/sim/pdu.hpp"

namespace f2m::sim {

enum class FaultKind : std::uint8_t {
  Silent,
  Exception,
  IgnoreWrite,
  Late,
  Twice,
  Pieces,
  StrayBytes,
  CutShort,
  BadChecksum,
  WrongAddress,
  LostReply,
  ExceptionAfter,
  Close,
  CloseAfter,
  Patch,
  SwappedChecksum,
  LongCount,
};

struct Fault {
  FaultKind kind = FaultKind::Silent;
  Duration delay{};                       ///< How late, or the pause between pieces or copies.
  Refusal code = Refusal::DeviceFailure;  ///< For Exception and ExceptionAfter.
  Bytes stray;                            ///< For StrayBytes and Patch.
  std::size_t offset = 0;                 ///< For Patch.
  Bytes appended;                         ///< For Patch.
};

/// Which requests a fault strikes.
struct Trigger {
  std::optional<Function> function;  ///< Any, if absent.
  unsigned every = 1;
  std::optional<unsigned> times;  ///< Until cleared, if absent.
};

/// The faults that one device is to show.
class FaultPlan {
 public:
  void add(Fault fault, Trigger trigger) { entries_.push_back({std::move(fault), trigger}); }
  void clear() { entries_.clear(); }

  /// The fault that strikes this request. Of several that are due, the oldest does.
  std::optional<Fault> draw(const Request& request);

 private:
  struct Entry {
    Fault fault;
    Trigger trigger;
    unsigned seen = 0;
  };

  std::vector<Entry> entries_;
};

}  // namespace f2m::sim
