#pragma once

#include <map>

#include "core/engine/reading/reporter.hpp"
#include "core/engine/writing/bits.hpp"
#include "core/model/config.hpp"
#include "core/model/memory.hpp"

namespace f2m {

/// After the loss of a store, a new one would pass for one in which these words were never written.
void mark_lost_words(const Config& config, Memory& memory);

/// What was last written to the registers that a device cannot read back.
class UnreadOutputs {
 public:
  struct State {
    /// Empty if unknown. A shadowed word is zero until it is first written.
    Words words;
    /// It was acknowledged, and nothing has cast doubt on it since.
    bool is_sure = false;
    bool was_written = false;
  };

  UnreadOutputs(const Device& device, Memory& memory, Reporter& reporter);

  State state_of(const Point& point);
  /// Whether the point's word holds other outputs too.
  bool shares_its_word(const Point& point) const;

  /// Call it before a write. Until that is settled, the stored word has off each output that it may switch off, so
  /// that a later write to a neighbour cannot switch that on again.
  void will_write(const Point& point, const Words& words);
  void not_written(const Point& point);
  /// Notes an acknowledged write, on the disk if it is shadowed, and then publishes it.
  void written(const Point& point, const Words& words);
  /// The device may have lost them, or missed a write. `publishes` is false while its points are to stay bad.
  void doubt(bool publishes);

 private:
  struct Shadow {
    std::optional<std::uint64_t> word;  // none until it is first written
    std::optional<std::uint64_t> word_before_write;
    bool is_lost = false;
    std::uint64_t sure_bits = 0;
  };

  Shadow& shadow_of(const Span& span);
  void store(const Span& span, std::optional<std::uint64_t> word);
  void publish(const std::optional<Span>& only);

  const Device& device_;
  Memory& memory_;
  Reporter& reporter_;
  std::map<Span, Shadow> shadows_;
  std::map<const Point*, State> write_only_;
};

}  // namespace f2m
