#include "daemon/sim/models/rb01c1.hpp"

#include <algorithm>
#include <array>

#include "daemon/sim/models/rb01c1_board.hpp"

namespace f2m::sim {
namespace {

using rb01c1::Channel;
using rb01c1::Group;

constexpr std::uint32_t kMaxOutputMillivolts = 10000;

/// `count` channels in a row from the request's start, or none if any is not in the manual's table.
std::vector<Channel> channels_from(const Request& request, unsigned count) {
  std::vector<Channel> channels;
  for (unsigned i = 0; i < count; ++i) {
    // RS485 carries the register number minus 1.
    const auto channel = rb01c1::channel_at(request.start + 1U + 2 * i);
    if (!channel) return {};
    channels.push_back(*channel);
  }
  return channels;
}

std::vector<Channel> register_pairs(const Request& request) {
  return request.count % 2 == 0 ? channels_from(request, request.count / 2U) : std::vector<Channel>{};
}

Channel existing_channel(Location location) {
  const auto channel = rb01c1::channel_at(location.number);
  if (!channel) throw std::invalid_argument("no value starts at register " + std::to_string(location.number));
  return *channel;
}

/// Refusals follow the manual's chapter 21.
class Rb01c1 final : public Model {
 public:
  explicit Rb01c1(const Motion& motion) : board_(motion) {}

  std::optional<Bytes> answer(const Request& request, Instant now) override {
    switch (request.function) {
      case Function::ReadCoils: return read_bits(request, Group::Relay, now);
      case Function::ReadDiscreteInputs: return read_bits(request, Group::DigitalInput, now);
      case Function::ReadInputRegisters: return read_registers(request, now);
      case Function::WriteCoil: return write_coil(request);
      case Function::WriteRegisters: return write_registers(request);
      default: return refuse(request, Refusal::IllegalFunction);
    }
  }

  Duration reply_delay() const override { return 5ms; }
  Duration required_silence() const override { return 10ms; }

  unsigned value_width() const override { return 2; }
  std::uint32_t get(Location location, Instant now) const override {
    return board_.read(existing_channel(location), now);
  }
  void set(Location location, std::uint32_t value) override { board_.hold(existing_channel(location), value); }

 private:
  Bytes read_bits(const Request& request, Group group, Instant now) const {
    if (!request.well_formed) return refuse(request, Refusal::IllegalValue);
    const auto channels = channels_from(request, request.count);
    if (channels.empty() || channels.front().group != group) return refuse(request, Refusal::IllegalAddress);
    Words bits;
    for (const Channel channel : channels) bits.push_back(board_.read(channel, now) != 0 ? 1 : 0);
    return reply_with_bits(request, bits);
  }

  Bytes read_registers(const Request& request, Instant now) const {
    if (!request.well_formed) return refuse(request, Refusal::IllegalValue);
    const auto channels = register_pairs(request);
    if (channels.empty()) return refuse(request, Refusal::IllegalAddress);
    Words words;
    for (const Channel channel : channels) {
      const std::uint32_t value = board_.read(channel, now);
      words.push_back(static_cast<std::uint16_t>(value >> 16U));
      words.push_back(static_cast<std::uint16_t>(value));
    }
    return reply_with_words(request, words);
  }

  Bytes write_coil(const Request& request) {
    if (!request.well_formed) return refuse(request, Refusal::IllegalValue);
    // The manual gives a coil address for relay 1 alone, so a master may rely on no other.
    const Channel relay1{Group::Relay, 0};
    if (rb01c1::channel_at(request.start + 1U) != relay1) return refuse(request, Refusal::IllegalAddress);
    board_.hold(relay1, request.values[0]);
    return acknowledge(request);
  }

  Bytes write_registers(const Request& request) {
    if (!request.well_formed) return refuse(request, Refusal::IllegalValue);
    const auto channels = register_pairs(request);
    if (channels.empty()) return refuse(request, Refusal::IllegalAddress);
    const Group group = channels.front().group;
    if (group != Group::Relay && group != Group::AnalogueOutput) return refuse(request, Refusal::DeviceFailure);

    const auto value = [&](std::size_t i) {
      return static_cast<std::uint32_t>(request.values[2 * i]) << 16U | request.values[2 * i + 1];
    };
    // The manual does not say what a value out of range does, so a master must never send one.
    const std::uint32_t limit = group == Group::Relay ? 1 : kMaxOutputMillivolts;
    for (std::size_t i = 0; i < channels.size(); ++i) {
      if (value(i) > limit) return refuse(request, Refusal::IllegalValue);
    }
    for (std::size_t i = 0; i < channels.size(); ++i) board_.hold(channels[i], value(i));
    return acknowledge(request);
  }

  rb01c1::Board board_;
};

}  // namespace

std::unique_ptr<Model> make_rb01c1(std::uint8_t address, const LineSettings& line, const Motion& motion) {
  if (address < 0x11 || address > 0xF7 || address % 16 == 0) {
    throw std::invalid_argument("an RB01C1's address is from 0x11 to 0xF7 and does not end in 0");
  }
  if (!line.parity_is(Parity::Even) || !line.baud_is_one_of({9600, 19200, 38400, 57600})) {
    throw std::invalid_argument("an RB01C1 needs even parity and 9600, 19200, 38400 or 57600 baud");
  }
  return std::make_unique<Rb01c1>(motion);
}

}  // namespace f2m::sim
