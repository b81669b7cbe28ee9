#include "daemon/sim/models/emb8i4o.hpp"

#include <algorithm>
#include <array>

namespace f2m::sim {
namespace {

constexpr std::uint16_t kInputs = 1;
constexpr std::uint16_t kOutputs = 8;
constexpr std::uint16_t kCounter = 17;
constexpr std::size_t kStackDepth = 16;
constexpr unsigned kInputCount = 8;
constexpr std::uint16_t kOutputMask = 0x0F;
constexpr Duration kSamplePeriod = 100ms;

class Emb8i4o final : public Model {
 public:
  explicit Emb8i4o(const Motion& motion) : motion_(motion) {}

  // It has no exception 02: a wrong register is "wrong data".
  std::optional<Bytes> answer(const Request& request, Instant now) override {
    if (request.function == Function::ReadHoldingRegisters) return read(request, now);
    if (request.function != Function::WriteRegisters) return refuse(request, Refusal::IllegalFunction);
    if (!request.well_formed || request.start != kOutputs || request.count != 1) {
      return refuse(request, Refusal::IllegalValue);
    }
    outputs_ = request.values[0] & kOutputMask;
    return acknowledge(request);
  }

  std::optional<Bytes> answer_garbled(const Request& request) const override {
    return refuse(request, Refusal::DeviceFailure);
  }

  Duration reply_delay() const override { return 5ms; }

  std::uint32_t get(Location location, Instant /*now*/) const override {
    if (location.number == kInputs) return stack_[0];
    if (location.number == kOutputs) return outputs_;
    if (location.number == kCounter) return counter_;
    throw std::invalid_argument("the registers are 1, 8 and 17");
  }

  void set(Location location, std::uint32_t value) override {
    if (location.number == kInputs) {
      hold_inputs(value);
    } else if (location.number == kOutputs) {
      outputs_ = at_most(value, kOutputMask);
    } else if (location.number == kCounter) {
      counter_ = at_most(value, 0xFFFF);
    } else {
      throw std::invalid_argument("the registers are 1, 8 and 17");
    }
  }

  bool stimulate(const Stimulus& stimulus, Instant /*now*/) override {
    if (stimulus.name == "inputs") {
      for (const std::uint32_t state : stimulus.values) hold_inputs(state);
    } else if (stimulus.name == "power_cycle") {
      std::fill(stack_.begin() + 1, stack_.end(), 0);
      counter_ = 0;
      outputs_ = 0;
    } else {
      return false;
    }
    return true;
  }

 private:
  Bytes read(const Request& request, Instant now) {
    if (!request.well_formed || request.start != kInputs || (request.count != 1 && request.count != kStackDepth + 1)) {
      return refuse(request, Refusal::IllegalValue);
    }
    if (!held_) catch_up(now);
    Words words(stack_.begin(), stack_.end());
    words.push_back(counter_);
    return reply_with_words(request, WordView(words).first(request.count));
  }

  /// Notes the changes since the last read.
  void catch_up(Instant now) {
    for (sampled_ = std::max(sampled_, std::max(motion_.origin(), now - 1h)); sampled_ <= now;
         sampled_ += kSamplePeriod) {
      std::uint16_t state = 0;
      for (unsigned input = 0; input < kInputCount; ++input) {
        if (motion_.wave(input, sampled_) > 0.3) state |= static_cast<std::uint16_t>(1U << input);
      }
      change_inputs(state);
    }
  }

  void hold_inputs(std::uint32_t state) {
    change_inputs(at_most(state, 0xFF));
    held_ = true;
  }

  void change_inputs(std::uint16_t state) {
    if (state == stack_[0]) return;
    std::shift_right(stack_.begin(), stack_.end(), 1);
    stack_[0] = state;
    ++counter_;
  }

  Motion motion_;
  Instant sampled_;
  bool held_ = false;
  std::array<std::uint16_t, kStackDepth> stack_{};  // newest first
  std::uint16_t counter_ = 0;
  std::uint16_t outputs_ = 0;
};

}  // namespace

std::unique_ptr<Model> make_emb8i4o(std::uint8_t address, const LineSettings& line, const Motion& motion) {
  if (address > 247) throw std::invalid_argument("an EMB-8i4oMB1's address is from 1 to 247");
  if (!line.baud_is_one_of({9600, 19200})) throw std::invalid_argument("an EMB-8i4oMB1 needs 9600 or 19200 baud");
  return std::make_unique<Emb8i4o>(motion);
}

}  // namespace f2m::sim
