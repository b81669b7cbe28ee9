#include "core/homeassistant/units.hpp"

#include <algorithm>
#include <array>

#include "core/model/text.hpp"

namespace f2m::homeassistant {
namespace {

/// Which state classes a device class takes.
enum class Kind : std::uint8_t { Level, Amount, Either, Money, Angle };

struct DeviceClass {
  std::string_view name;
  std::string_view units;        // which imply it
  std::string_view other_units;  // which fit it too; a dash is no unit
  Kind kind = Kind::Level;
};

constexpr std::string_view kVolumes = "L,mL,gal,fl. oz.,m³,ft³,CCF,MCF";
constexpr std::string_view kSpeeds = "m/s,km/h,mph,kn,ft/s,in/s,mm/s,m/min,Beaufort";

// No unit implies a class that the oldest supported version lacks, since that version would drop the entity.
constexpr auto kClasses = std::to_array<DeviceClass>({
    {"voltage", "V,mV,µV,kV", "MV"},
    {"current", "A,mA", ""},
    {"frequency", "Hz,kHz,MHz,GHz", ""},
    {"power", "W,kW,mW,MW", "GW,TW"},
    {"apparent_power", "VA,kVA", "mVA"},
    {"reactive_power", "var,kvar", "mvar"},
    {"energy", "Wh,kWh,MWh", "J,kJ,MJ,GJ,mWh,GWh,TWh,cal,kcal,Mcal,Gcal", Kind::Amount},
    {"reactive_energy", "", "varh,kvarh", Kind::Amount},
    {"energy_storage", "", "Wh,kWh,MWh,J,kJ,MJ,GJ,mWh,GWh,TWh,cal,kcal,Mcal,Gcal"},
    {"energy_distance", "", "kWh/100km,Wh/km,mi/kWh,km/kWh"},
    {"power_factor", "", "%,-"},
    {"battery", "", "%"},
    {"temperature", "°C,°F,K", ""},
    {"temperature_delta", "", "°C,°F,K"},
    {"pressure", "Pa,hPa,kPa,bar,mbar,psi", "mPa,cbar,mmHg,inHg,inH₂O"},
    {"atmospheric_pressure", "", "mPa,Pa,hPa,kPa,bar,cbar,mbar,mmHg,inHg,inH₂O,psi"},
    {"duration", "ms,s,min,h,d", "µs", Kind::Either},
    {"illuminance", "lx", ""},
    {"irradiance", "", "W/m²,BTU/(h⋅ft²)"},
    {"humidity", "", "%"},
    {"absolute_humidity", "", "g/m³,mg/m³"},
    {"moisture", "", "%"},
    {"water", "", "L,gal,m³,ft³,CCF,MCF", Kind::Amount},
    {"gas", "", "L,m³,ft³,CCF,MCF", Kind::Amount},
    {"volume", "", kVolumes, Kind::Amount},
    {"volume_storage", "", kVolumes},
    {"volume_flow_rate", "m³/h,L/h,L/min,L/s,ft³/min,gal/min", "m³/min,m³/s,gal/h,gal/d,mL/s"},
    {"distance", "", "km,m,cm,mm,mi,nmi,yd,in,ft", Kind::Either},
    {"area", "", "m²,cm²,km²,mm²,in²,ft²,yd²,mi²,ac,ha", Kind::Either},
    {"weight", "", "kg,g,mg,µg,oz,lb,st", Kind::Either},
    {"speed", "", kSpeeds},
    {"wind_speed", "", kSpeeds},
    {"wind_direction", "", "°", Kind::Angle},
    {"precipitation", "", "mm,cm,in", Kind::Either},
    {"precipitation_intensity", "", "mm/h,mm/d,in/h,in/d"},
    {"aqi", "", "-"},
    {"carbon_dioxide", "", "ppm"},
    {"carbon_monoxide", "", "ppm,mg/m³,µg/m³"},
    {"nitrogen_dioxide", "", "µg/m³"},
    {"nitrogen_monoxide", "", "µg/m³"},
    {"nitrous_oxide", "", "µg/m³"},
    {"ozone", "", "µg/m³"},
    {"sulphur_dioxide", "", "µg/m³"},
    {"pm1", "", "µg/m³"},
    {"pm25", "", "µg/m³"},
    {"pm4", "", "µg/m³"},
    {"pm10", "", "µg/m³"},
    {"volatile_organic_compounds", "", "µg/m³,mg/m³"},
    {"volatile_organic_compounds_parts", "", "ppm,ppb"},
    {"ph", "", "-"},
    {"conductivity", "", "S/cm,mS/cm,µS/cm"},
    {"blood_glucose_concentration", "", "mg/dL,mmol/L"},
    {"sound_pressure", "", "dB,dBA"},
    {"signal_strength", "", "dB,dBm"},
    {"data_rate", "", "bit/s,kbit/s,Mbit/s,Gbit/s,B/s,kB/s,MB/s,GB/s,KiB/s,MiB/s,GiB/s"},
    {"data_size", "", "bit,kbit,Mbit,Gbit,B,kB,MB,GB,TB,PB,EB,ZB,YB,KiB,MiB,GiB,TiB,PiB,EiB,ZiB,YiB", Kind::Either},
    {"monetary", "", "", Kind::Money},
});

/// Letter case is free in these, since no other prefix or unit is spelt with the same letters.
constexpr std::string_view kInAnyCase =
    "V,kV,Hz,kHz,W,kW,VA,kVA,var,kvar,Wh,kWh,varh,kvarh,°C,°F,hPa,kPa,bar,mbar,psi,lx,L,L/h,L/min,L/s,m³/"
    "h,ppm,ppb,dB,dBm,dBA";
constexpr auto kOtherSpellings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"°C", "℃,ºC,˚C,degC"},
    {"°F", "℉,ºF,˚F,degF"},
    {"V", "VAC,VDC"},
    {"s", "sec"},
    {"h", "hr"},
    {"lx", "lux"},
    {"%", "%RH"},
    {"m³", "m3"},
    {"m³/h", "m3/h"},
    {"W/m²", "W/m2"},
    {"mg/m³", "mg/m3"},
    {"mL", "ml"},
    {"dBA", "dB(A)"},
    // Home Assistant takes the micro sign in every version, and the Greek letter only in later ones.
    {"µg/m³", "μg/m³,ug/m³,ug/m3,µg/m3,μg/m3"},
    {"µS/cm", "μS/cm,uS/cm"},
    {"µV", "μV,uV"},
    {"µs", "μs"},
    {"µg", "μg"},
});

bool lists(std::string_view names, std::string_view name) {
  const auto each = split(names, ',');
  return !name.empty() && std::find(each.begin(), each.end(), name) != each.end();
}

const DeviceClass* class_named(std::string_view name) {
  const auto* found =
      std::find_if(kClasses.begin(), kClasses.end(), [&](const auto& each) { return each.name == name; });
  return found == kClasses.end() ? nullptr : found;
}

}  // namespace

std::string_view spelling_of(std::string_view unit) {
  if (unit.empty()) return unit;
  for (const std::string_view known : split(kInAnyCase, ',')) {
    if (equal_ignoring_case(known, unit)) return known;
  }
  for (const auto& [known, others] : kOtherSpellings) {
    if (lists(others, unit)) return known;
  }
  return unit;
}

std::string_view class_of_unit(std::string_view unit) {
  unit = spelling_of(unit);
  for (const DeviceClass& known : kClasses) {
    if (lists(known.units, unit)) return known.name;
  }
  return "";
}

bool unit_fits(std::string_view device_class, std::string_view unit) {
  const DeviceClass* known = class_named(device_class);
  if (known == nullptr) return false;
  unit = spelling_of(unit);
  return known->kind == Kind::Money ? !unit.empty()
                                    : lists(known->units, unit) || lists(known->other_units, unit.empty() ? "-" : unit);
}

bool state_class_fits(std::string_view device_class, std::string_view state_class) {
  const DeviceClass* known = class_named(device_class);
  if (known == nullptr || state_class.empty() || known->kind == Kind::Either) return true;
  if (known->kind == Kind::Money) return state_class == "total";
  return known->kind != Kind::Angle && (known->kind == Kind::Level) == (state_class == "measurement");
}

bool is_binary_class(std::string_view device_class) {
  return lists(
      "battery,battery_charging,carbon_monoxide,cold,connectivity,door,garage_door,gas,heat,light,lock,moisture,"
      "motion,moving,occupancy,opening,plug,power,presence,problem,running,safety,smoke,sound,tamper,update,"
      "vibration,window",
      device_class);
}

bool is_switch_class(std::string_view device_class) { return lists("outlet,switch", device_class); }
bool is_button_class(std::string_view device_class) { return lists("identify,restart,update", device_class); }

}  // namespace f2m::homeassistant
