#include <malloc.h>

#include <csignal>
#include <future>

#include "core/system/log.hpp"
#include "core/system/signals.hpp"
#include "daemon/gateway.hpp"
#include "daemon/load_reporting.hpp"
#include "daemon/subcommands.hpp"

namespace f2m {
namespace {

constexpr Duration kLongestStop = 1800ms;

/// A name lookup, a driver or Paho's threads can hang for longer than a stop may take. Ending the process closes the
/// broker's connection, and the will then says `offline`.
void stop_in_time(std::unique_ptr<Gateway> gateway) {
  const auto stopped = std::async(std::launch::async, [&gateway] { gateway.reset(); });
  if (stopped.wait_for(kLongestStop) != std::future_status::ready) std::_Exit(static_cast<int>(ExitStatus::Success));
}

}  // namespace

ExitStatus run(const RunOptions& options) {
  const Signals signals{SIGTERM, SIGINT};
  log::start(options.verbose ? log::Level::Debug : log::Level::Info);
  const auto config = printing_diagnostics(load_config_file(options.config));
  if (!config) return ExitStatus::BadUsage;
  // Loading needs far more memory than running.
  malloc_trim(0);

  log::info("field2mqtt {} starts with {}", FIELD2MQTT_VERSION, options.config);
  auto gateway = std::make_unique<Gateway>(*config);
  signals.wait(kNever);
  log::info("stopping");
  stop_in_time(std::move(gateway));
  return ExitStatus::Success;
}

}  // namespace f2m
