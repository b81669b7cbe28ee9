#include "daemon/sim/faults.hpp"

namespace f2m::sim {

std::optional<Fault> FaultPlan::draw(const Request& request) {
  std::optional<Fault> drawn;
  for (auto& [fault, trigger, seen] : entries_) {
    if (trigger.function && trigger.function != request.function) continue;
    if (fault.kind == FaultKind::IgnoreWrite && !(request.is_write() && request.well_formed)) continue;
    if (++seen % trigger.every != 0 || drawn) continue;
    drawn = fault;
    if (trigger.times) --*trigger.times;
  }
  std::erase_if(entries_, [](const Entry& entry) { return entry.trigger.times == 0U; });
  return drawn;
}

}  // namespace f2m::sim
