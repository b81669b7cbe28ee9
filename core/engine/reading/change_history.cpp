#include "core/engine/reading/change_history.hpp"

#include <utility>

namespace f2m {
namespace {

/// A counter that is lower than before has wrapped or restarted. More changes than this are taken as a restart.
constexpr unsigned kMostChangesAcrossWrap = 1024;

}  // namespace

ChangeHistory::Replay ChangeHistory::take(const HistoryLayout& layout, WordView words) {
  const WordView stack = words.subspan(layout.stack.address - layout.span.address, layout.stack.count);
  const std::uint16_t counter = words[layout.counter - layout.span.address];
  const auto counter_before = std::exchange(counter_, counter);
  const std::uint16_t state_before = std::exchange(state_, stack[0]);
  if (!counter_before) return {};

  const std::size_t changes = static_cast<std::uint16_t>(counter - *counter_before);
  const bool went_backwards = counter < *counter_before && changes > kMostChangesAcrossWrap;
  if (went_backwards || (changes < stack.size() && stack[changes] != state_before)) return {.device_restarted = true};

  const std::size_t kept = std::min(changes, stack.size());
  missed_ += changes - kept;
  Replay replay;
  for (std::size_t age = kept; age > 1; --age) replay.states.push_back(stack[age - 1]);
  return replay;
}

}  // namespace f2m
