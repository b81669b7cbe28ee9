#include "daemon/sim/models/m7000_parameters.hpp"

namespace f2m::sim::m7000 {
namespace {

constexpr std::uint16_t kNoSubmenu = 0;
constexpr std::uint16_t kCommunication = 8;

std::map<Parameters::Selection, Words> factory_values(std::uint8_t address) {
  std::map<Parameters::Selection, Words> values{{{1, kNoSubmenu, 5}, {60}}, {{12, kNoSubmenu, 1}, {0x0001, 0x86A0}}};
  for (std::uint16_t n = 1; n <= 2; ++n) {
    values[{kCommunication, n, 1}] = {n == 1 ? address : std::uint8_t{5}};
    values[{kCommunication, n, 2}] = {4};
    values[{kCommunication, n, 3}] = {2};
    values[{kCommunication, n, 4}] = {1};
    values[{kCommunication, n, 5}] = {0};
    values[{kCommunication, n, 6}] = {0xC000, 0x0201};  // 192.0.2.1
    values[{kCommunication, n, 7}] = {0xFFFF, 0xFF00};
  }
  for (std::uint16_t n = 1; n <= 4; ++n) {
    values[{14, n, 5}] = text_words("CNT" + std::to_string(n), 8);
    values[{14, n, 6}] = text_words("UM" + std::to_string(n), 3);
    values[{15, n, 3}] = text_words("UA" + std::to_string(n), 10);
  }
  return values;
}

bool in_range(const Parameters::Selection& selection, std::uint32_t small_number) {
  const bool node_address = selection[0] == kCommunication && selection[2] == 1;
  return node_address ? small_number >= 1 && small_number <= 255 : small_number <= 0xFFFF;
}

}  // namespace

Parameters::Parameters(std::uint8_t address) : defaults_(factory_values(address)) {}

Bytes Parameters::access(const Request& request) {
  auto found = current_.find(selection_);
  if (found == current_.end()) found = current_.find({selection_[0], kNoSubmenu, selection_[2]});
  if (found == current_.end()) return refuse(request, Refusal::IllegalAddress);
  Words& value = found->second;

  // The manual's own example writes a one-register number in two.
  const bool small_number = value.size() == 1;
  if (request.count != value.size() && !(small_number && request.count == 2)) {
    return refuse(request, Refusal::IllegalValue);
  }
  if (request.is_write()) {
    if (small_number && !in_range(selection_, joined(request.values))) return refuse(request, Refusal::IllegalValue);
    value = small_number ? Words{request.values.back()} : request.values;
  }
  ++selection_[2];
  if (request.is_write()) return acknowledge(request);
  Words padded(request.count - value.size());
  padded.insert(padded.end(), value.begin(), value.end());
  return reply_with_words(request, padded);
}

}  // namespace f2m::sim::m7000
