#include "core/command/bind_action.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "core/codec/encode.hpp"
#include "core/command/scalars.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

using Given = std::map<std::string, Value>;

[[noreturn]] void refuse(const std::string& message) { throw CommandFailure(CommandError::InvalidPayload, message); }

bool is_press(const Value& value) {
  const std::string word = to_lower(trim(to_text(value)));
  return word == "press" || word == "on" || word == "true" || word == "1";
}

/// A bare payload is a press of the button, or the action's one argument.
Given given_arguments(const Action& action, const Payload& payload) {
  Given given(payload.members.begin(), payload.members.end());
  std::vector<std::string_view> names;
  for (const Argument& argument : action.arguments) names.emplace_back(argument.id);
  const auto is_known = [&](std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  if (given.size() == 1 && given.contains("value") && !is_known("value")) {
    const Value bare = given.extract("value").mapped();
    const bool needs_some =
        std::any_of(action.arguments.begin(), action.arguments.end(), std::mem_fn(&Argument::is_required));
    const bool is_count = names.size() == 1 && Decimal::parse(to_text(bare));
    if (!needs_some && is_press(bare) && !is_count) return given;
    if (names.size() != 1) refuse(names.empty() ? "expected PRESS or {}" : "expected an object with " + join(names));
    given[action.arguments[0].id] = bare;
  }
  for (const auto& [name, value] : given) {
    if (!is_known(name))
      refuse(fmt::format("{} has no argument {}{}", action.id, quote(name), suggestion(name, names)));
  }
  return given;
}

struct Checked {
  Value value;
  std::optional<Label> label;
  CivilTime time{};
  bool is_off = false;
};

Checked check_argument(const Argument& argument, const Value& given, const CivilTime& now) {
  if (std::holds_alternative<std::monostate>(given)) refuse("it is null");
  if (argument.kind == Argument::Kind::Any) {
    if (const auto number = Decimal::parse(to_text(given))) check_range(*number, argument.min, argument.max);
    return {given};
  }
  if (argument.kind == Argument::Kind::Bool) {
    const bool on = as_switch(given);
    return {.value = Decimal::from_unsigned(on ? 1 : 0), .is_off = !on};
  }
  if (argument.kind == Argument::Kind::DateTime) {
    const auto time = equal_ignoring_case(to_text(given), "now") ? now : parse_civil_time(to_text(given));
    if (!time) refuse("expected the device's local time with no zone, such as 2026-01-05T10:00:00, or now");
    check_range(Decimal::from_unsigned((*time)[0]), argument.min, argument.max);
    return {.value = true, .time = *time};
  }
  if (!argument.labels.empty()) {
    const Label& label = as_label(given, argument.labels);
    return {Decimal::from_signed(label.raw), label};
  }
  const Decimal number = as_number(given);
  if (number.decimals() > 0 && argument.kind == Argument::Kind::Integer) refuse("expected a whole number");
  check_range(number, argument.min, argument.max);
  return {number};
}

class Binder {
 public:
  Binder(const Action& action, const Given& given, const CivilTime& now) {
    for (const Argument& argument : action.arguments) {
      const auto found = given.find(argument.id);
      if (found == given.end() && argument.is_required())
        refuse(fmt::format("{} needs the argument {}", action.id, argument.id));
      if (found == given.end() && !argument.fallback) continue;
      try {
        checked_[argument.id] =
            check_argument(argument, found != given.end() ? found->second : *argument.fallback, now);
      } catch (const CommandFailure& failure) {
        throw CommandFailure(failure.error(), fmt::format("{}: {}", argument.id, failure.what()));
      }
    }
  }

  bool applies(const Step& step) const {
    const auto found = checked_.find(step.only_if);
    return step.only_if.empty() || (found != checked_.end() && !found->second.is_off);
  }

  BoundStep bind(const Step& step, std::size_t index) const {
    BoundStep bound{.index = index, .span = step.span, .function = step.function};
    const Value value = value_of(step.value);
    if (step.kind == Step::Kind::ReadEvents) {
      bound.event_count = whole(value, 65535, "the count");
      return bound;
    }
    bound.span.count =
        static_cast<std::uint16_t>(whole(value_of(step.words), std::min(123U, 65536U - step.span.address), "words"));
    bound.result = encoding_for(step, bound.span.count, value);
    bound.result.order = step.order;
    if (step.kind == Step::Kind::Read) return bound;
    if (is_text(bound.result.type)) {
      bound.values = encode(bound.result, as_text(value));
      return bound;
    }
    const Decimal number = as_number(value);
    if (number.decimals() > 0 && !is_float(bound.result.type)) refuse("expected a whole number");
    bound.values = encode(bound.result, number);
    if (step.function == WriteFunction::Single && holds_bits(step.span.table) && bound.values[0] > 1)
      bound.function = WriteFunction::RawCoil;
    return bound;
  }

 private:
  static unsigned whole(const Value& value, unsigned most, std::string_view name) {
    const auto number = as_number(value).to_unsigned();
    if (!number || *number < 1 || *number > most) {
      throw CommandFailure(CommandError::OutOfRange, fmt::format("{} must be from 1 to {}", name, most));
    }
    return static_cast<unsigned>(*number);
  }

  const Checked& argument_of(const Operand& operand) const {
    const auto found = checked_.find(operand.argument);
    if (found == checked_.end()) refuse("the argument " + operand.argument + " is needed here");
    return found->second;
  }

  Value value_of(const Operand& operand) const {
    if (operand.argument.empty()) return operand.literal;
    const Checked& checked = argument_of(operand);
    return operand.time_part ? Decimal::from_unsigned(checked.time.at(*operand.time_part)) : checked.value;
  }

  Encoding encoding_for(const Step& step, std::uint16_t words, const Value& value) const {
    if (step.type) return {.type = *step.type, .words = words, .latin1 = true};
    const auto label = step.format.argument.empty() ? std::nullopt : argument_of(step.format).label;
    std::string format = label ? label->text : to_text(value_of(step.format));
    if (format == "auto") format = words > 2 ? "text" : parse_ipv4(to_text(value)) ? "ip" : "number";
    if (format == "text") return {.type = Type::String, .words = words, .latin1 = true};
    if (format == "ip" && words != 2) refuse("an IP address takes 2 words");
    if (format == "ip") return {.type = Type::Ipv4, .words = 2};
    if (words > 4) refuse("a number takes at most 4 words");
    return {.type = format == "number" ? Type::I64 : Type::U64, .words = words};
  }

  std::map<std::string, Checked> checked_;
};

}  // namespace

void check_default(const Argument& argument) {
  constexpr CivilTime kAnyTime{2026, 1, 1, 0, 0, 0};
  if (argument.fallback && !equal_ignoring_case(to_text(*argument.fallback), "now"))
    check_argument(argument, *argument.fallback, kAnyTime);
}

void check_fixed_parts(Step step) {
  if (!step.words.argument.empty() || !step.format.argument.empty()) return;
  if (!step.value.argument.empty()) step.kind = Step::Kind::Read;
  if (step.kind == Step::Kind::Read) step.value = {};
  Binder(Action(), {}, {}).bind(step, 0);
}

std::vector<BoundStep> bind_action(const Action& action, const Payload& payload, const CivilTime& now) {
  if (!payload.fault.empty()) refuse(payload.fault);
  const Binder binder(action, given_arguments(action, payload), now);
  std::vector<BoundStep> steps;
  for (std::size_t index = 0; index < action.steps.size(); ++index) {
    if (binder.applies(action.steps[index])) steps.push_back(binder.bind(action.steps[index], index));
  }
  return steps;
}

}  // namespace f2m
