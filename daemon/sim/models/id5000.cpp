#include "daemon/sim/models/id5000.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>

namespace f2m::sim {
namespace {

constexpr unsigned kMeasured = 100;
constexpr unsigned kProcessed = 102;
constexpr unsigned kWordOrder = 503;
constexpr unsigned kLongestRead = 24;
constexpr std::array kBaudRates{1200U, 2400U, 4800U, 9600U, 19200U};

/// The serial number is listed as floats, so it cannot be split, but its bytes keep their order.
enum class Kind : std::uint8_t { Integer, Float, FourBytes };

struct Variable {
  Kind kind;
  std::uint32_t value;
  bool writable;
  std::uint16_t lowest = 0;
  std::uint16_t highest = 0xFFFF;

  unsigned words() const { return kind == Kind::Integer ? 1 : 2; }
};

Variable real(float value) { return {Kind::Float, std::bit_cast<std::uint32_t>(value), true}; }
Variable integer(std::uint32_t value, std::uint16_t lowest, std::uint16_t highest) {
  return {Kind::Integer, value, true, lowest, highest};
}

std::map<unsigned, Variable> variables(std::uint8_t address, unsigned baud) {
  const auto baud_code = static_cast<std::uint32_t>(std::ranges::find(kBaudRates, baud) - kBaudRates.begin() + 1);
  std::map<unsigned, Variable> table{
      {kMeasured, {Kind::Float, 0, false}},
      {kProcessed, {Kind::Float, 0, false}},
      {201, real(0)},
      {203, real(1000)},
      {211, real(0)},
      {213, real(3000)},
      {215, integer(1, 0, 4)},
      {216, integer(0, 0, 50)},
      {244, integer(0, 0, 0xFFFF)},
      {246, integer(2, 0, 10)},
      {500, integer(address, 1, 255)},
      {501, integer(std::min(baud_code, 5U), 1, 5)},
      {502, integer(5, 0, 255)},
      {kWordOrder, integer(0, 0, 1)},
      {600, {Kind::Integer, 340, false}},
      {601, {Kind::Integer, 5000, false}},
      {602, {Kind::FourBytes, 0x01234567, false}},
      {604, {Kind::FourBytes, 0x89ABCDEF, false}},
  };
  for (unsigned number = 248; number <= 260; number += 3) {
    table.emplace(number, integer(0, 0, 3));
    table.emplace(number + 1, real(1));
  }
  return table;
}

class Id5000 final : public Model {
 public:
  Id5000(std::uint8_t address, unsigned baud, const Motion& motion)
      : motion_(motion), variables_(variables(address, baud)) {}

  std::optional<Bytes> answer(const Request& request, Instant now) override {
    switch (request.function) {
      case Function::ReadHoldingRegisters: return read(request, now);
      case Function::WriteRegister: return write(request, Kind::Integer);
      case Function::WriteRegisters: return write(request, Kind::Float);
      default: return refuse(request, Refusal::IllegalFunction);
    }
  }

  Duration reply_delay() const override { return 5ms; }

  std::uint32_t get(Location location, Instant now) const override {
    require_variable(location);
    return value_at(location.number, now);
  }

  void set(Location location, std::uint32_t value) override {
    require_variable(location);
    Variable& variable = variables_.at(location.number);
    variable.value = variable.kind == Kind::Integer ? at_most(value, 0xFFFF) : value;
    if (location.number == kMeasured) measured_held_ = true;
    if (location.number == kProcessed) processed_held_ = true;
  }

 private:
  void require_variable(Location location) const {
    if (!variables_.contains(location.number)) throw std::invalid_argument("no variable starts at that register");
  }

  std::uint32_t value_at(unsigned number, Instant now) const {
    const double hertz = std::round(4825 + 300 * motion_.wave(0, now)) / 10;
    if (number == kMeasured && !measured_held_) return std::bit_cast<std::uint32_t>(static_cast<float>(hertz));
    if (number == kProcessed && !processed_held_) return std::bit_cast<std::uint32_t>(static_cast<float>(3 * hertz));
    return variables_.at(number).value;
  }

  /// Turns a float's words to or from the order on the wire.
  std::uint32_t in_word_order(std::uint32_t bits) const {
    return variables_.at(kWordOrder).value == 0 ? bits : std::rotl(bits, 16);
  }

  Bytes read(const Request& request, Instant now) const {
    if (!request.well_formed || request.count == 0 || request.count > kLongestRead) {
      return refuse(request, Refusal::IllegalValue);
    }
    Words words;
    while (words.size() < request.count) {
      const auto found = variables_.find(request.start + 1U + static_cast<unsigned>(words.size()));
      if (found == variables_.end()) return refuse(request, Refusal::IllegalAddress);
      const auto& [number, variable] = *found;
      const std::uint32_t value = value_at(number, now);
      append_value(words, variable.kind == Kind::Float ? in_word_order(value) : value, variable.words());
    }
    return words.size() == request.count ? reply_with_words(request, words) : refuse(request, Refusal::IllegalAddress);
  }

  Bytes write(const Request& request, Kind kind) {
    if (!request.well_formed) return refuse(request, Refusal::IllegalValue);
    const auto found = variables_.find(request.start + 1U);
    if (found == variables_.end()) return refuse(request, Refusal::IllegalAddress);
    Variable& variable = found->second;
    if (!variable.writable || variable.kind != kind || request.count != variable.words()) {
      return refuse(request, Refusal::IllegalAddress);
    }
    const std::uint32_t value = kind == Kind::Float ? in_word_order(joined(request.values)) : request.values[0];
    const bool valid = kind == Kind::Float ? std::isfinite(std::bit_cast<float>(value))
                                           : value >= variable.lowest && value <= variable.highest;
    if (!valid) return refuse(request, Refusal::IllegalValue);
    variable.value = value;
    return acknowledge(request);
  }

  Motion motion_;
  std::map<unsigned, Variable> variables_;
  bool measured_held_ = false;
  bool processed_held_ = false;
};

}  // namespace

std::unique_ptr<Model> make_id5000(std::uint8_t address, const LineSettings& line, const Motion& motion) {
  if (!line.parity_is(Parity::None) || !line.baud_is_one_of({1200, 2400, 4800, 9600, 19200})) {
    throw std::invalid_argument("an ID5000 needs parity none and 1200, 2400, 4800, 9600 or 19200 baud");
  }
  return std::make_unique<Id5000>(address, line.baud, motion);
}

}  // namespace f2m::sim
