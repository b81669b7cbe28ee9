#include "core/homeassistant/units.hpp"

#include <algorithm>
#include <array>

#include "core/model/text.hpp"

namespace f2m::homeassistant {
namespace {

struct DeviceClass {
  std::string_view name;
  std::string_view units;        // which imply it, and which every supported version takes
  std::string_view other_units;  // which fit it too; a dash is no unit
};

constexpr std::array<DeviceClass, 30> kClasses{{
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
    {"power_factor", "", "% -"},
    {"water", "", "L gal m³ ft³ CCF"},
    {"gas", "", "m³ ft³ CCF"},
    {"volume", "", "L mL gal m³ ft³ CCF"},
    {"volume_storage", "", "L mL gal m³ ft³ CCF"},
    {"volume_flow_rate", "", "m³/h ft³/min L/min gal/min"},
    {"energy_storage", "", "Wh kWh MWh MJ GJ"},
    {"atmospheric_pressure", "", "Pa hPa kPa bar cbar mbar mmHg inHg psi"},
    {"distance", "", "km m cm mm mi yd in ft"},
    {"speed", "", "m/s km/h mph kn ft/s"},
    {"wind_speed", "", "m/s km/h mph kn ft/s"},
    {"weight", "", "kg g mg oz lb st"},
    {"irradiance", "", "W/m²"},
    {"carbon_dioxide", "", "ppm"},
    {"signal_strength", "", "dB dBm"},
    {"ph", "", "-"},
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
    if (known.name == device_class)
      return lists(known.units, unit) || lists(known.other_units, unit.empty() ? "-" : unit);
  }
  return false;
}

bool is_binary_class(std::string_view device_class) {
  return lists(
      "battery battery_charging carbon_monoxide cold connectivity door garage_door gas heat light lock moisture "
      "motion moving occupancy opening plug power presence problem running safety smoke sound tamper update "
      "vibration window",
      device_class);
}

bool is_switch_class(std::string_view device_class) { return lists("outlet switch", device_class); }
bool is_button_class(std::string_view device_class) { return lists("identify restart update", device_class); }
bool is_cumulative_class(std::string_view device_class) { return lists("energy water gas volume", device_class); }

}  // namespace f2m::homeassistant
