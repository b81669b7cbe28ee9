#include "core/config/read_actions.hpp"

#include <fmt/core.h>

#include "core/config/keys.hpp"
#include "core/config/point_templates.hpp"
#include "core/config/read_encoding.hpp"
#include "core/config/read_presentation.hpp"
#include "core/config/read_write_rule.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

constexpr auto kTimeParts = keys::list("year", "month", "day", "hour", "minute", "second");
constexpr auto kFormats = keys::list("unsigned", "number", "text", "ip", "auto");

Argument read_argument(const Field& key, const Field& field) {
  field.with_keys(keys::kArgument);
  Argument argument{.id = key.id().value_or(""),
                    .kind = static_cast<Argument::Kind>(
                        field["type"].choice(keys::list("integer", "bool", "datetime", "any")).value_or(0)),
                    .min = field["min"].decimal(),
                    .max = field["max"].decimal(),
                    .fallback = field["default"].text(),
                    .is_optional = field["optional"].boolean().value_or(false)};
  if (argument.id == "id") key.fail("an argument cannot be called 'id': that is the command's own");
  if (const Field labels = field["enum"]; labels.is(Node::Kind::List)) {
    for (const Field& item : labels.items())
      argument.labels.push_back({std::ssize(argument.labels), item.text().value_or("")});
  } else if (labels) {
    argument.labels = read_labels(labels);
  }
  return argument;
}

class StepReader {
 public:
  StepReader(const Action& action, const DeviceScope& scope, const Device& device)
      : action_(action), scope_(scope), device_(device) {}

  Step read(const Field& field) const {
    field.with_keys(keys::kStep);
    const auto one = Decimal::from_unsigned(1);
    Step step{
        .name = field["name"].text().value_or(""),
        .function = read_write_function(field["function"] ? field["function"] : scope_.settings["write_function"]),
        .is_repeatable = field["repeatable"].boolean().value_or(false),
        .reply_is_optional = field["reply"].choice(keys::list("required", "optional")) == 1U,
        .words = operand(field["words"]).value_or(Operand{one}),
        .format = format(field["as"])};
    if (const Argument* condition = argument(field["if"], field["if"].text())) step.only_if = condition->id;
    const int kinds = (field["write"] ? 1 : 0) + (field["read"] ? 1 : 0) + (field["read_events"] ? 1 : 0);
    if (kinds != 1) field.fail("a step needs one of 'write', 'read' and 'read_events'");

    const Table table = field["table"].choice_up_to(Table::Input).value_or(Table::Holding);
    if (field["read_events"]) {
      step.kind = Step::Kind::ReadEvents;
      step.value = operand(field["read_events"]).value_or(Operand{one});
      if (!device_.event_log) field["read_events"].fail("this device has no point with an 'event_log'");
    } else if (field["read"]) {
      step.kind = Step::Kind::Read;
      step.span = scope_.numbering.span(field["read"], table, 1).value_or(Span{});
      if (step.reply_is_optional) field["reply"].fail("a read needs its reply");
    } else if (field["write"]) {
      step.span = scope_.numbering.span(field["write"], table, 1).value_or(Span{});
      step.value = operand(field.required("value")).value_or(Operand{});
      if (table != Table::Holding && table != Table::Coil) field["table"].fail("only holding and coil can be written");
    }
    return step;
  }

 private:
  const Argument* argument(const Field& place, std::optional<std::string> name) const {
    if (!name) return nullptr;
    if (name->starts_with('$')) name->erase(0, 1);
    std::vector<std::string_view> ids;
    for (const Argument& known : action_.arguments) {
      if (known.id == *name) return &known;
      ids.emplace_back(known.id);
    }
    place.fail(fmt::format("{} has no argument {}{}", action_.id, quote(*name), suggestion(*name, ids)));
    return nullptr;
  }

  /// A number, $argument, or $argument.year and the like.
  std::optional<Operand> operand(const Field& field) const {
    const auto text = field.text();
    if (!text) return std::nullopt;
    if (!text->starts_with('$')) return Operand{field.decimal().value_or(Decimal())};
    const auto parts = split(*text, '.');
    const Argument* used = argument(field, std::string(parts[0]));
    if (used == nullptr) return std::nullopt;
    const auto* part = std::find(kTimeParts.begin(), kTimeParts.end(), parts.back());
    if (used->kind != Argument::Kind::DateTime && parts.size() == 1) return Operand{.argument = used->id};
    if (used->kind != Argument::Kind::DateTime || part == kTimeParts.end()) {
      field.fail("a datetime argument, and no other, is used by its parts: " + join(kTimeParts));
      return std::nullopt;
    }
    return Operand{.argument = used->id, .time_part = part - kTimeParts.begin()};
  }

  Operand format(const Field& field) const {
    if (!field.text().value_or("").starts_with('$')) return {std::string(kFormats[field.choice(kFormats).value_or(0)])};
    const Argument* used = argument(field, field.text());
    const auto is_format = [](const Label& label) {
      return std::count(kFormats.begin(), kFormats.end(), label.text) != 0;
    };
    if (used == nullptr) return {};
    if (used->labels.empty() || !std::all_of(used->labels.begin(), used->labels.end(), is_format)) {
      field.fail("this argument must be an enum of some of: " + join(kFormats));
    }
    return {.argument = used->id};
  }

  const Action& action_;
  const DeviceScope& scope_;
  const Device& device_;
};

void add_actions(const Field& actions, const DeviceScope& scope, Device& device) {
  for (const auto& [key, field] : actions.entries()) {
    field.with_keys(keys::kAction);
    Action action{.id = key.id().value_or(""),
                  .name = field["name"].text().value_or(""),
                  .guarded = field["guarded"].boolean().value_or(false)};
    action.allowed = !action.guarded || scope.allows(action.id);
    action.presentation = read_presentation({field}, nullptr);
    if (find_point(device, action.id) || find_action(device, action.id)) {
      key.fail(fmt::format("a point or action is already called {}", quote(action.id)));
    }
    for (const auto& [name, argument] : field["arguments"].entries())
      action.arguments.push_back(read_argument(name, argument));
    for (const Field& step : field.required("steps").items())
      action.steps.push_back(StepReader(action, scope, device).read(step));
    if (action.steps.empty()) field["steps"].fail("an action needs a step");
    device.actions.push_back(std::move(action));
  }
}

}  // namespace

void read_actions(const Field& owner, const DeviceScope& scope, Device& device) {
  add_actions(owner["actions"], scope, device);
  for (const Field& group : owner["groups"].items()) {
    if (group["actions"].entries().empty()) continue;
    for (const Field& round : rounds_of(group)) {
      add_actions(round["actions"], scope, device);
      if (device.actions.size() > 1000)
        return group.fail("this makes more than the limit of 1,000 actions for one device");
    }
  }
}

}  // namespace f2m
