#pragma once

#include <optional>
#include <variant>

#include "core/framing/can_frame.hpp"

/// The text protocol of serial CAN adapters.
namespace f2m::slcan {

std::string frame_line(const CanFrame& frame);
/// Nothing for a rate that has no code.
std::optional<std::string> bitrate_line(unsigned bitrate);

struct Accepted {};
struct Refused {};
using Item = std::variant<CanFrame, Accepted, Refused>;

class Parser {
 public:
  /// Takes bytes in any pieces. Standard and remote frames, and whatever else is not understood, give nothing.
  std::vector<Item> feed(ByteView bytes);

 private:
  std::optional<CanFrame> frame_in(std::string_view line);

  std::string line_;
  std::size_t timestamp_digits_ = 0;
};

}  // namespace f2m::slcan
