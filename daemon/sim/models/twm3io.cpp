#include "daemon/sim/models/twm3io.hpp"

#include <array>
#include <map>

namespace f2m::sim {
namespace {

constexpr unsigned kContactCount = 3;
constexpr unsigned kFirstInput = 256;
constexpr unsigned kOutput = 259;
constexpr unsigned kFirstSetting = 768;
constexpr unsigned kOutputMode = 771;
constexpr unsigned kAlarmDelay = 772;
constexpr unsigned kAlarms = 1280;
constexpr unsigned kState = 1536;
constexpr std::uint16_t kOutputChangeBit = 0x0100;
constexpr std::uint16_t kInputAlarms = 0b1110;
constexpr std::uint8_t kDeviceIdentification = 0x0E;
constexpr std::uint8_t kBasicObjects = 1;

bool is_setting(unsigned number) { return number >= kFirstSetting && number <= kAlarmDelay; }
bool exists(unsigned number) {
  return (number >= kFirstInput && number <= kOutput) || is_setting(number) || number == kAlarms || number == kState;
}

class Twm3io final : public Model {
 public:
  Twm3io(Duration frame_silence, const Motion& motion) : frame_silence_(frame_silence), motion_(motion) {}

  std::optional<Bytes> answer(const Request& request, Instant now) override {
    switch (request.function) {
      case Function::ReadHoldingRegisters:
        return request.well_formed ? std::optional(read(request, now)) : std::nullopt;
      case Function::WriteRegister: return request.well_formed ? std::optional(write(request)) : std::nullopt;
      case Function::Encapsulated: return identify(request);
      default: return refuse(request, Refusal::IllegalFunction);
    }
  }

  bool hears_broadcasts() const override { return false; }
  Duration reply_delay() const override { return frame_silence_ + 3ms; }
  Duration line_hold() const override { return frame_silence_; }

  std::uint32_t get(Location location, Instant now) const override {
    if (!exists(location.number)) throw std::invalid_argument("there is no such register");
    return value_at(location.number, now);
  }

  void set(Location location, std::uint32_t value) override {
    if (!exists(location.number)) throw std::invalid_argument("there is no such register");
    if (is_setting(location.number)) {
      settings_.at(location.number - kFirstSetting) = at_most(value, 0xFFFF);
    } else if (location.number == kOutput || location.number == kState) {
      commanded_ = at_most(value, 1) != 0;
    } else {
      held_[location.number] = at_most(value, 0xFFFF);
    }
  }

  bool stimulate(const Stimulus& stimulus, Instant /*now*/) override {
    if (stimulus.name == "inputs") {
      contacts_ = at_most(stimulus.value(), 0b111);
    } else if (stimulus.name == "identity") {
      if (stimulus.texts.size() != identity_.size()) throw std::invalid_argument("give three texts");
      for (std::size_t i = 0; i < identity_.size(); ++i) identity_.at(i) = stimulus.texts[i].substr(0, 64);
    } else {
      return false;
    }
    return true;
  }

 private:
  std::int16_t mode_at(unsigned number) const {
    return static_cast<std::int16_t>(settings_.at(number - kFirstSetting));
  }

  bool input_active(unsigned input, Instant now) const {
    const bool closed = contacts_ ? (*contacts_ >> input & 1U) != 0 : motion_.wave(input, now) > 0.2;
    const int mode = mode_at(kFirstSetting + input);
    return mode != 0 && closed == (mode > 0);
  }

  /// The manual gives the alarm delay no unit, so alarms come at once.
  std::uint16_t alarms(Instant now) const {
    if (held_.contains(kAlarms)) return held_.at(kAlarms);
    unsigned bits = 0;
    bool all_disabled = true;
    for (unsigned input = 0; input < kContactCount; ++input) {
      const int mode = mode_at(kFirstSetting + input);
      all_disabled = all_disabled && mode == 0;
      if (std::abs(mode) == 2 && input_active(input, now)) bits |= 2U << input;
    }
    return static_cast<std::uint16_t>(all_disabled ? 1 : bits);
  }

  bool output(Instant now) const {
    const int mode = mode_at(kOutputMode);
    if (mode == 0) return commanded_;
    const unsigned raised = alarms(now) & kInputAlarms;
    const bool triggered = std::abs(mode) == 2 ? raised == kInputAlarms : raised != 0;
    return triggered == (mode > 0);
  }

  std::uint16_t value_at(unsigned number, Instant now) const {
    if (held_.contains(number)) return held_.at(number);
    if (is_setting(number)) return settings_.at(number - kFirstSetting);
    if (number == kAlarms) return alarms(now);
    const bool on = number == kOutput || number == kState ? output(now) : input_active(number - kFirstInput, now);
    return on ? 1 : 0;
  }

  Bytes read(const Request& request, Instant now) const {
    if (request.count == 0) return refuse(request, Refusal::IllegalValue);
    Words words;
    for (unsigned number = request.start; words.size() < request.count; ++number) {
      if (!exists(number)) return refuse(request, Refusal::IllegalAddress);
      words.push_back(value_at(number, now));
    }
    return reply_with_words(request, words);
  }

  Bytes write(const Request& request) {
    const std::uint16_t value = request.values[0];
    if (request.start == kState) {
      // The manual lists no exception for a write that it does not obey.
      if ((value & kOutputChangeBit) != 0 && mode_at(kOutputMode) == 0) commanded_ = (value & 1U) != 0;
      return acknowledge(request);
    }
    if (!is_setting(request.start)) return refuse(request, Refusal::IllegalAddress);
    if (request.start != kAlarmDelay && std::abs(static_cast<std::int16_t>(value)) > 2) {
      return refuse(request, Refusal::IllegalValue);
    }
    settings_.at(request.start - kFirstSetting) = value;
    return acknowledge(request);
  }

  std::optional<Bytes> identify(const Request& request) const {
    const Bytes& pdu = request.pdu;
    if (pdu.size() != 4) return std::nullopt;
    if (pdu[1] != kDeviceIdentification) return refuse(request, Refusal::IllegalFunction);
    if (pdu[2] != kBasicObjects) return refuse(request, Refusal::IllegalValue);
    if (pdu[3] >= identity_.size()) return refuse(request, Refusal::IllegalAddress);
    Bytes reply{pdu[0], pdu[1], pdu[2], 1, 0, 0, static_cast<std::uint8_t>(identity_.size() - pdu[3])};
    for (std::size_t id = pdu[3]; id < identity_.size(); ++id) {
      const std::string& text = identity_.at(id);
      reply.push_back(static_cast<std::uint8_t>(id));
      reply.push_back(static_cast<std::uint8_t>(text.size()));
      reply.insert(reply.end(), text.begin(), text.end());
    }
    return reply;
  }

  Duration frame_silence_;
  Motion motion_;
  std::array<std::uint16_t, 5> settings_{1, 1, 1, 0, 0};
  std::array<std::string, 3> identity_{"PEGO", "TWM3IO__", "000"};
  std::optional<std::uint16_t> contacts_;
  std::map<unsigned, std::uint16_t> held_;
  bool commanded_ = false;
};

}  // namespace

std::unique_ptr<Model> make_twm3io(std::uint8_t address, const LineSettings& line, const Motion& motion) {
  if (address > 247) throw std::invalid_argument("a TWM3IO's address is from 1 to 247");
  if (!line.baud_is_one_of({300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400})) {
    throw std::invalid_argument("a TWM3IO needs 300, 600, 1200, 2400, 4800, 9600, 14400, 19200 or 38400 baud");
  }
  return std::make_unique<Twm3io>(line.frame_silence(), motion);
}

}  // namespace f2m::sim
