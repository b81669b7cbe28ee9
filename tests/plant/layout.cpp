#include "tests/plant/layout.hpp"

#include <bit>

namespace f2m::plant {
namespace {

void add_bits(Design& design, const char* name, Cell cell, unsigned count) {
  for (unsigned bit = 0; bit < count; ++bit) {
    design.spots.push_back(
        {fmt::format("{}{}", name, bit), cell, static_cast<std::uint16_t>(1U << bit), design.period});
  }
}

Design draw_design(Dice& dice, std::uint8_t address, Duration timeout, unsigned slowness) {
  Design design{address, dice.between(4ms, 40ms), timeout, dice.pick({0U, 1U, 1U, 1U, 2U})};
  design.confirm_within = dice.one_in(4) ? dice.pick<Duration>({500ms, 2s, 8s}) : 0s;
  design.period = dice.pick<Duration>({500ms, 1s, 2s, 5s, 10s}) * slowness;
  if (dice.one_in(6))
    design.oddity = dice.pick(
        {Oddity::GarblesWriteReplies, Oddity::SendsAllCoils, Oddity::ForgetsIdleConnections, Oddity::DeafAfterConnect});
  const auto add = [&](const char* id, Cell cell, std::uint16_t mask, Duration period) {
    design.spots.push_back({id, cell, mask, period});
  };
  add("fast", kFastSensor, UINT16_MAX, design.period);
  if (dice.one_in(2)) add("riding", kRidingSensor, UINT16_MAX, design.period * 6);
  if (dice.one_in(3)) add("hourly", kHourlySensor, UINT16_MAX, 1h);
  if (dice.one_in(3)) add("once", kOnceSensor, UINT16_MAX, kOnce);
  if (dice.one_in(2)) {
    add("coil0", kCoil0, 1, design.period);
    add("coil1", kCoil1, 1, design.period);
  }
  if (dice.one_in(2)) {
    add_bits(design, "bit", kWord, 3);
    if (dice.one_in(2)) add("word", kWord, kAllBits, design.period);
  }
  if (dice.one_in(3)) add_bits(design, "masked", kMasked, 2);
  if (dice.one_in(3)) add("setpoint", kSetpoint, kAllBits, dice.one_in(2) ? design.period : Duration(1h));
  if (dice.one_in(4)) add_bits(design, "blind", kBlindMask, 2);
  if (dice.one_in(4)) add("blind_number", kBlindNumber, kAllBits, design.period);
  if (dice.one_in(3)) {
    add_bits(design, "relay", kShadow, 3);
    add("relays", kShadow, kAllBits, design.period);
  }
  return design;
}

Point to_point(const Design& design, const Spot& spot) {
  Point point{.id = spot.id, .source = span_of(spot.cell), .period = spot.period};
  if (spot.cell >= kOutputCells) return point;
  WriteRule rule{.target = point.source, .confirm_within = is_readable(spot.cell) ? design.confirm_within : 0s};
  if (spot.is_switch()) point.encoding.type = Type::Bool;
  if (spot.is_switch() && (is_word_of_bits(spot.cell) || spot.cell == kMasked)) {
    point.encoding.bits = BitField{static_cast<std::uint8_t>(std::countr_zero(spot.mask)), 1};
  }
  if (spot.cell == kMasked) rule.target.address = kMaskRegister;
  if (spot.cell == kMasked || spot.cell == kBlindMask)
    rule.codes = {{true, spot.mask * 0x101U}, {false, spot.mask * 0x100U}};
  if (!is_readable(spot.cell)) point.role = spot.cell == kShadow ? Role::Shadowed : Role::WriteOnly;
  point.write = std::move(rule);
  return point;
}

}  // namespace

Span span_of(Cell cell) {
  constexpr std::array<std::uint16_t, kCells> kAddresses{0, 1, 10, 20, 30, 40, 41, 50, 0, 1, 100, 200};
  return {cell <= kCoil1 ? Table::Coil : cell < kOutputCells ? Table::Holding : Table::Input, kAddresses.at(cell), 1};
}

Value Spot::value_in(std::uint16_t cell_value) const {
  return is_switch() ? Value((cell_value & mask) != 0) : Value(Decimal::from_unsigned(cell_value));
}

DevicePtr Design::to_device() const {
  Device device{.id = fmt::format("d{}", address),
                .bus = "line",
                .terms = {.address = address, .timeout = timeout},
                .reply_delay = exchange_time,
                .retries = retries};
  if (oddity == Oddity::DeafAfterConnect) device.terms.connect_delay = kConnectDelay;
  if (oddity == Oddity::SendsAllCoils) device.limits.fixed = {{Table::Coil, 0, 2}};
  for (const Spot& spot : spots) device.points.push_back(to_point(*this, spot));
  return std::make_shared<const Device>(std::move(device));
}

Layout Layout::draw(Dice& dice, unsigned slowness) {
  Layout layout{.is_serial = dice.one_in(2)};
  const unsigned count = 1 + dice.below(dice.pick({3U, 8U, 30U}));
  const Duration timeout = dice.pick<Duration>({100ms, 500ms, 500ms, 1s});
  for (unsigned address = 1; address <= count; ++address) {
    layout.designs.push_back(draw_design(dice, static_cast<std::uint8_t>(address), timeout, slowness));
  }
  return layout;
}

}  // namespace f2m::plant
