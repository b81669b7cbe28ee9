#include "tests/unit/support/fixtures.hpp"

#include <fstream>

#include "core/config/load.hpp"
#include "core/model/text.hpp"

namespace f2m::test {

Bytes hex(std::string_view text) {
  const std::string digits = join(split(text, ' '), "");
  Bytes bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

Decimal number(std::string_view text) { return Decimal::parse(text).value(); }

std::string mistakes_in(const std::string& yaml) {
  std::string all;
  for (const Diagnostic& diagnostic : load_config_text("c.yaml", yaml).diagnostics)
    all += diagnostic.to_string() + "\n";
  return all;
}

Config config_from(const std::string& yaml) {
  auto loaded = load_config_text("c.yaml", yaml);
  REQUIRE_MESSAGE(loaded.value.has_value(), mistakes_in(yaml));
  return *loaded.value;
}

std::string with_device(const std::string& keys) {
  return "buses: {b: {type: rtu, port: /dev/x, baud: 19200, parity: even}}\ndevices:\n  d: {bus: b, address: 17, " +
         keys + "}\n";
}

DevicePtr device_with(const std::string& keys) { return config_from(with_device(keys)).devices.at(0); }

Point point_with(const std::string& keys) {
  return device_with("points: {p: {register: 0, " + keys + "}}")->points.at(0);
}

const Point& point_of(const Device& device, std::string_view id) {
  return device.points.at(find_point(device, id).value());
}

std::vector<ManualFrame> manual_frames(std::string_view framing) {
  std::ifstream file(FIELD2MQTT_SOURCE_DIR "/tests/data/manual-frames.tsv");
  std::vector<ManualFrame> frames;
  for (std::string line; std::getline(file, line);) {
    const auto cells = split(line, '\t');
    const auto cell = [&](std::size_t i) { return std::string(i < cells.size() ? cells[i] : ""); };
    if (cell(1) == framing) frames.push_back({cell(0), cell(1), cell(2), cell(3), cell(4)});
  }
  REQUIRE(!frames.empty());
  return frames;
}

}  // namespace f2m::test
