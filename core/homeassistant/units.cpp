#include "core/homeassistant/units.hpp"

#include <algorithm>
#include <array>

#include "core/model/text.hpp"

namespace f2m::homeassistant {
namespace {

struct DeviceClass {
  std::string_view name;
  std::string_view units;        // which imply it, and which every supported version takes
  std::string_view other_units;  // which fit it too
};

constexpr std::array<DeviceClass, 14> kClasses{{
    {"voltage", "V mV", "µV kV MV"},
    {"current", "A mA", ""},
    {"frequency", "Hz kHz MHz", "GHz"},
    {"power", "W kW", "mW MW GW TW"},
    {"apparent_power", "VA", "mVA kVA"},
    {"reactive_power", "var", "mvar kvar"},
    {"energy", "Wh kWh MWh", "J kJ MJ GJ mWh GWh TWh cal kcal Mcal Gcal"},
    {"temperature", "°C °F K", ""},
    {"pressure", "Pa hPa kPa bar mbar psi", "cbar mmHg inHg"},
    {"duration", "ms s min h d", "µs"},
    {"illuminance", "lx", ""},
    {"humidity", "", "%"},
    {"battery", "", "%"},
    {"moisture", "", "%"},
}};

bool lists(std::string_view units, std::string_view unit) {
  const auto each = split(units, ' ');
  return !unit.empty() && std::find(each.begin(), each.end(), unit) != each.end();
}

}  // namespace

std::string_view class_of_unit(std::string_view unit) {
  for (const DeviceClass& known : kClasses) {
    if (lists(known.units, unit)) return known.name;
  }
  return "";
}

bool unit_fits(std::string_view device_class, std::string_view unit) {
  for (const DeviceClass& known : kClasses) {
    if (known.name == device_class) return lists(known.units, unit) || lists(known.other_units, unit);
  }
  return true;
}

}  // namespace f2m::homeassistant
