#include "core/engine/writing/debt.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/codec/decode.hpp"
#include "core/model/command.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

using Numbers = std::vector<std::uint64_t>;

template <typename Range>
std::string numbers_text(const Range& numbers) {
  std::vector<std::string> parts;
  for (const auto number : numbers) parts.push_back(std::to_string(number));
  return join(parts, ",");
}

Numbers numbers_in(std::string_view text) {
  Numbers numbers;
  for (const std::string_view part : split(text, ',')) {
    if (const auto number = parse_unsigned(part)) numbers.push_back(*number);
  }
  return numbers;
}

Words words_in(std::string_view text) {
  const Numbers numbers = numbers_in(text);
  return {numbers.begin(), numbers.end()};
}

std::string span_text(const Span& span) {
  return fmt::format("{},{},{}", static_cast<int>(span.table), span.address, span.count);
}

std::optional<Span> span_in(std::string_view text) {
  const Words parts = words_in(text);
  if (parts.size() != 3 || parts[0] > static_cast<int>(Table::Status)) return std::nullopt;
  return Span{static_cast<Table>(parts[0]), parts[1], parts[2]};
}

Value value_in(std::string_view text, bool is_bool, bool is_number) {
  if (is_bool) return text == "on";
  const auto number = Decimal::parse(text);
  return is_number && number ? Value(*number) : Value(std::string(text));
}

std::uint64_t milliseconds_of(auto time) { return std::max<std::int64_t>(time.time_since_epoch() / 1ms, 0); }

/// `longest` bounds the wait, since a gateway with no battery can start with its clock far behind.
Instant due_by_wall_clock(std::uint64_t due, std::uint64_t longest, const TimeSource& time) {
  constexpr std::uint64_t kLongestHold = 367 * 24h / 1ms;
  const std::uint64_t now = milliseconds_of(time.wall());
  return time.now() + 1ms * static_cast<std::int64_t>(std::min({due - std::min(due, now), longest, kLongestHold}));
}

}  // namespace

std::string endpoint_in(const Config& config, const Device& device) {
  const auto bus =
      std::find_if(config.buses.begin(), config.buses.end(), [&](const Bus& b) { return b.id == device.bus; });
  return printable(endpoint_of(*bus));
}

Debt Debt::of(const std::string& endpoint, const Device& device, const Point& point, Bits home, Instant due) {
  Value value = decode(point.encoding, home.words).value;
  return {endpoint,
          device.terms.address,
          std::move(home),
          point.write->target,
          point.write->code_for(value),
          due,
          device.id,
          point.id,
          std::move(value)};
}

bool Debt::is_owed_to(const std::string& at_endpoint, const Device& candidate) const {
  return at_endpoint == endpoint && candidate.terms.address == address;
}

std::optional<PointIndex> Debt::payer(const Device& candidate) const {
  std::optional<PointIndex> found;
  for (PointIndex index = 0; index < candidate.points.size() && !candidate.read_only; ++index) {
    const Point& other = candidate.points[index];
    if (!other.write || !other.write->allowed || other.write->target != target || other.role == Role::Secret) continue;
    // The other bits of a shadowed word are stored under the device's id.
    if (other.role == Role::Shadowed && candidate.id != device) continue;
    const Bits place = Bits::of(other);
    if (place.span != home.span || place.codes != home.codes || other.write->codes.empty() == code.has_value())
      continue;
    if (other.write->code_for(decode(other.encoding, home.words).value) != code) continue;
    Bits beyond = home;
    beyond.remove(place);
    const bool can_keep_other_bits = other.role != Role::WriteOnly && !code;
    if (place.mask != home.mask && (other.id != point || !beyond.is_empty() || !can_keep_other_bits)) continue;
    if (!found || other.id == point) found = index;
  }
  return found;
}

std::string Debt::key() const {
  return fmt::format("owed/{}/{}/{}/{}/{}", endpoint, address, describe(home.span, 0), numbers_text(home.mask),
                     numbers_text(home.codes));
}

// One field a line, and the value last, since it can be any text. The due time stands three times: by the clock of
// this boot, which nothing can set; by the wall clock, for after a reboot; and as the time that was left.
std::string Debt::to_stored(const TimeSource& time) const {
  const Duration left = std::max<Duration>(due - time.now(), 0s);
  const Numbers times{milliseconds_of(due), milliseconds_of(time.wall() + left),
                      static_cast<std::uint64_t>(left / 1ms)};
  const std::vector<std::string> fields{endpoint,
                                        std::to_string(address),
                                        span_text(home.span),
                                        numbers_text(home.mask),
                                        numbers_text(home.words),
                                        numbers_text(home.codes),
                                        span_text(target),
                                        code ? std::to_string(*code) : "",
                                        time.boot_id(),
                                        numbers_text(times),
                                        device,
                                        point,
                                        std::holds_alternative<bool>(value)      ? "bool"
                                        : std::holds_alternative<Decimal>(value) ? "number"
                                                                                 : "text",
                                        to_text(value)};
  return join(fields, "\n");
}

std::optional<Debt> Debt::from_stored(std::string_view text, const TimeSource& time) {
  const auto fields = split(text, '\n');
  if (fields.size() < 14) return std::nullopt;
  const auto address = parse_unsigned(fields[1]);
  const auto span = span_in(fields[2]);
  const auto target = span_in(fields[6]);
  const Numbers times = numbers_in(fields[9]);
  if (!address || !span || !target || times.size() != 3) return std::nullopt;
  Bits home{*span, words_in(fields[3]), words_in(fields[4]), numbers_in(fields[5])};
  if (home.mask.size() != span->count || home.words.size() != span->count) return std::nullopt;
  const bool is_same_boot = !time.boot_id().empty() && fields[8] == time.boot_id();
  const Instant due =
      is_same_boot ? Instant(1ms * static_cast<std::int64_t>(times[0])) : due_by_wall_clock(times[1], times[2], time);
  const std::string_view shown = text.substr(fields[13].data() - text.data());
  return Debt{std::string(fields[0]),
              static_cast<std::uint8_t>(*address),
              std::move(home),
              *target,
              parse_unsigned(fields[7]),
              due,
              std::string(fields[10]),
              std::string(fields[11]),
              value_in(shown, fields[12] == "bool", fields[12] == "number")};
}

std::string Debt::format_1_key(const Device& device, const Point& point) {
  return memory_key("revert", device, point.id + "/" + describe(point.write->target, 0));
}

// "<when it is due> <how long that was from then> <value>"
std::optional<Debt> Debt::from_format_1(std::string_view text, const std::string& endpoint, const Device& device,
                                        const Point& point, const TimeSource& time) {
  const auto parts = split(text, ' ');
  if (parts.size() < 3 || !parse_unsigned(parts[0]) || !parse_unsigned(parts[1])) return std::nullopt;
  const std::string_view written = text.substr(parts[0].size() + parts[1].size() + 2);
  const Encoding& encoding = point.encoding;
  const bool is_label = encoding.labels && std::any_of(encoding.labels->begin(), encoding.labels->end(),
                                                       [&](const Label& label) { return label.text == written; });
  const Value value = value_in(written, encoding.type == Type::Bool, !is_text(encoding.type) && !is_label);
  try {
    return of(endpoint, device, point, Bits::holding(point, value),
              due_by_wall_clock(*parse_unsigned(parts[0]), *parse_unsigned(parts[1]), time));
  } catch (const CommandFailure&) {
    return std::nullopt;
  }
}

}  // namespace f2m
