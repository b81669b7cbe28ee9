#include "daemon/sim/catalogue.hpp"

#include <algorithm>
#include <array>

#include "core/model/text.hpp"
#include "daemon/sim/models/generic.hpp"
#include "daemon/sim/models/rb01c1.hpp"

namespace f2m::sim {
namespace {

struct Entry {
  std::string_view name;
  std::unique_ptr<Model> (*make)(std::uint8_t address, const LineSettings& line, const Motion& motion);
};

constexpr auto kModels = std::to_array<Entry>({
    {"generic", make_generic},
    {"pine-rb01c1", make_rb01c1},
});

const Entry& find_model(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Entry& entry : kModels) {
    if (entry.name == name) return entry;
    names.push_back(entry.name);
  }
  throw std::invalid_argument("unknown model " + quote(name) + "; the models are " + join(names));
}

}  // namespace

Device make_device(std::string_view description, const LineSettings& line, const Motion& motion) {
  const auto parts = split(description, '@');
  const auto number = parts.size() == 2 ? parse_unsigned(parts[1]) : std::nullopt;
  if (!number || *number < 1 || *number > 255) {
    throw std::invalid_argument(quote(description) + " is not MODEL@ADDRESS with an address from 1 to 255");
  }
  const auto address = static_cast<std::uint8_t>(*number);
  auto model = find_model(parts[0]).make(address, line, motion.varied(address));
  const Duration delay = model->reply_delay();
  const Duration silence = std::max(model->required_silence(), line.frame_silence());
  return {address, std::move(model), delay, silence, {}};
}

}  // namespace f2m::sim
