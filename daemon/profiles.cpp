#include "core/model/text.hpp"
#include "daemon/load_reporting.hpp"
#include "daemon/subcommands.hpp"
#include "daemon/text_table.hpp"

namespace f2m {
namespace {

std::string place_of(const Point& point, const RegisterBase& register_base) {
  if (point.role == Role::MissedChanges) return "";
  if (point.role == Role::Computed) return "computed";
  std::string place = describe(point.source, register_base);
  if (point.assembly && !point.assembly->words.empty()) {
    std::vector<std::string> numbers;
    for (const Span& word : point.assembly->words)
      numbers.push_back(std::to_string(word.address + register_base.of(word.table)));
    place = fmt::format("{} {}", name_of(point.source.table), join(numbers));
  }
  const auto& bits = point.encoding.bits;
  if (!bits) return place;
  if (bits->count == 1) return fmt::format("{} bit {}", place, bits->first);
  return fmt::format("{} bits {}-{}", place, bits->first, bits->first + bits->count - 1);
}

std::string values_of(const Point& point) {
  std::vector<std::string> parts;
  if (point.role == Role::Event) return "events";
  if (point.encoding.labels) return join(texts_of(*point.encoding.labels));
  if (point.encoding.bit_labels) return "any of " + join(texts_of(*point.encoding.bit_labels));
  if (point.encoding.type == Type::Bool) return "on, off";
  if (is_text(point.encoding.type)) return std::string(name_of(point.encoding.type));
  if (point.write && point.write->min && point.write->max) {
    parts.push_back(point.write->min->to_string() + " to " + point.write->max->to_string());
  }
  if (!point.unit.empty()) parts.push_back(point.unit);
  return parts.empty() ? "number" : join(parts, " ");
}

std::string notes_of(const Point& point, Duration usual_period) {
  std::vector<std::string> notes;
  if (point.write) notes.emplace_back(point.write->guarded ? "writable, guarded" : "writable");
  if (point.is_unread_output()) notes.emplace_back(point.role == Role::Secret ? "secret" : "cannot be read");
  if (const auto& flags = point.encoding.flags) {
    auto names = names_of(
        Flags{flags->not_available.has_value(), flags->under_range.has_value(), flags->over_range.has_value()});
    if (flags->sign) names.emplace_back("sign");
    notes.push_back("flags " + join(names, " "));
  }
  if (point.is_read() && point.period != usual_period) {
    notes.push_back(point.period == kOnce ? "read once" : "every " + format_duration(point.period));
  }
  if (point.assembly && point.assembly->exponent) notes.push_back("exponent from " + point.assembly->exponent->id);
  if (point.optional_block != 0) notes.emplace_back("not on every model");
  if (!point.enabled || point.role == Role::Helper) notes.emplace_back("off by default");
  return join(notes);
}

void print_profile(const ProfileSummary& profile, bool markdown) {
  const auto code = [&](const std::string& id) { return markdown ? "`" + id + "`" : id; };
  const auto print = [&](const TextTable& table) {
    fmt::print("\n{}", markdown ? table.to_markdown() : table.to_plain());
  };
  const Device& device = profile.device;
  if (!markdown)
    fmt::print("{}\n", printable(fmt::format("{} {}: {}", device.manufacturer, device.model, profile.description)));

  TextTable points({"Point", "Name", "Register", "Values", "Notes"});
  for (const Point& point : device.points) {
    points.add({code(point.id), point.name, place_of(point, device.register_base), values_of(point),
                notes_of(point, profile.period)});
  }
  print(points);

  TextTable actions({"Action", "Name", "Arguments", "Notes"});
  for (const Action& action : device.actions) {
    std::vector<std::string> arguments;
    for (const Argument& argument : action.arguments)
      arguments.push_back(argument.is_required() ? argument.id : "[" + argument.id + "]");
    actions.add({code(action.id), action.name, join(arguments), action.guarded ? "guarded" : ""});
  }
  if (!device.actions.empty()) print(actions);

  TextTable options({"Option", "Values (the first is the default)"});
  for (const Option& option : profile.options) options.add({code(option.name), join(option.values)});
  if (!profile.options.empty()) print(options);
}

}  // namespace

ExitStatus profiles(const ProfilesOptions& options) {
  if (options.name.empty()) {
    TextTable table({"Profile", "Points", "Device"});
    for (const std::string& name : shipped_profile_names()) {
      const ProfileSummary profile = load_profile(name).value.value();
      table.add({name, std::to_string(profile.device.points.size()), profile.description});
    }
    fmt::print("{}", options.markdown ? table.to_markdown() : table.to_plain());
    return ExitStatus::Success;
  }
  const auto profile = printing_diagnostics(load_profile(options.name));
  if (!profile) return ExitStatus::BadUsage;
  print_profile(*profile, options.markdown);
  return ExitStatus::Success;
}

}  // namespace f2m
