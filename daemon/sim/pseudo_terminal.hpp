#pragma once

#include <filesystem>

#include "core/model/bytes.hpp"
#include "core/system/descriptor.hpp"

namespace f2m::sim {

/// The devices' end of a pseudo-terminal. Destroying it is, to a client, like pulling out a USB adapter.
class PseudoTerminal {
 public:
  /// `link`, unless empty, is a symbolic link to the client's end for as long as this lives.
  PseudoTerminal(std::filesystem::path link, unsigned baud);
  PseudoTerminal(const PseudoTerminal&) = delete;
  PseudoTerminal& operator=(const PseudoTerminal&) = delete;
  ~PseudoTerminal();

  int fd() const { return master_.get(); }
  std::string path() const { return link_.empty() ? name_ : link_; }
  /// The rate that the client has set. Its parity and data bits are not kept.
  unsigned baud() const;

  /// What has come so far, without waiting.
  Bytes read() const;
  /// As on a wire, bytes that nobody collects are lost.
  void write(ByteView bytes) const;

 private:
  Descriptor master_;
  Descriptor slave_;  // Held open, or the master would report a hang-up whenever no client has the port.
  std::filesystem::path name_;
  std::filesystem::path link_;
};

}  // namespace f2m::sim
