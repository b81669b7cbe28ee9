#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/exit_status.hpp"

namespace f2m {

/// A bus given on the command line. Each is as typed, or empty, and the config loader checks it.
struct BusOptions {
  std::string type, port, host, tcp_port, interface, baud, parity, data_bits, stop_bits, timeout;
  bool echo = false;
  bool trace = false;
  bool json = false;

  bool is_given() const { return !(port + host + interface).empty(); }
};

/// A device of a config, or one at an address on a bus given on the command line.
struct DeviceOptions {
  BusOptions bus;
  std::string config, device, address, profile;
  std::vector<std::string> options, allow;
};

struct ReadOptions {
  DeviceOptions target;
  std::vector<std::string> points;
  bool watch = false;
  std::string raw_register;
  std::string table = "holding";
  unsigned count = 0;
};

struct WriteOptions {
  DeviceOptions target;
  std::string point, value;
};

struct ScanOptions {
  BusOptions bus;
  std::string addresses = "1-247";
  std::vector<std::string> profiles;
};

ExitStatus read_points(const ReadOptions& options);
ExitStatus read_raw(const ReadOptions& options);
ExitStatus write_point(const WriteOptions& options);
ExitStatus scan(const ScanOptions& options);

}  // namespace f2m
