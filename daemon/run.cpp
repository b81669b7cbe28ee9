#include <malloc.h>

#include <csignal>
#include <cstdlib>
#include <future>

#include "core/system/log.hpp"
#include "core/system/signals.hpp"
#include "daemon/gateway.hpp"
#include "daemon/load_reporting.hpp"
#include "daemon/status_page.hpp"
#include "daemon/subcommands.hpp"
#include "daemon/supervisor.hpp"

namespace f2m {
namespace {

constexpr Duration kLongestStop = 1800ms;
/// The unit's TimeoutStopSec is longer than this.
constexpr Duration kLongestStopWithTimedOutputs = 25s;
constexpr int kSmallestOwnMapping = 64 << 10;

std::optional<Config> load(const RunOptions& options) {
  auto config = printing_diagnostics(load_config_file(options.config));
  for (std::size_t i = 0; config && i < config->buses.size(); ++i) config->buses[i].trace = options.trace;
  // Loading needs far more memory than running.
  malloc_trim(0);
  return config;
}

void reload(Gateway& gateway, const RunOptions& options) {
  Supervisor::reloading();
  try {
    auto config = load(options);
    if (!config) throw std::invalid_argument("it has mistakes");
    gateway.reload(std::move(*config));
    log::info("reloaded {}", options.config);
  } catch (const std::invalid_argument& refusal) {
    log::error("{} is not reloaded: {}; the old config keeps running", options.config, refusal.what());
  }
  Supervisor::ready();
}

/// A name lookup, a driver or Paho's threads can hang for longer than a stop may take. Ending the process closes the
/// broker's connection, and the will then says `offline`.
void finish_by(const std::function<Instant()>& deadline, const std::function<void()>& work) {
  const auto finished = std::async(std::launch::async, work);
  while (finished.wait_for(20ms) != std::future_status::ready) {
    if (Clock::now() >= deadline()) std::_Exit(static_cast<int>(ExitStatus::Success));
  }
}

void stop(std::optional<Gateway>& gateway, StatusPage& page) {
  const Instant latest = Clock::now() + kLongestStopWithTimedOutputs;
  Instant deadline = Clock::now() + kLongestStop;
  finish_by(
      [&] {
        return gateway->has_timed_outputs() ? deadline = std::min(latest, Clock::now() + kLongestStop) : deadline;
      },
      [&] { gateway->stop_polling(); });
  finish_by([&] { return deadline; },
            [&] {
              gateway.reset();
              page.stop();
            });
}

}  // namespace

ExitStatus run(const RunOptions& options) {
  const Signals signals{SIGTERM, SIGINT, SIGHUP};
  // Paho would send MQTT through a web proxy, whatever no_proxy says. No other thread runs yet.
  for (const char* name : {"http_proxy", "https_proxy"}) unsetenv(name);
  // Left to itself, the allocator raises this after a large config, and then keeps the room of every large message.
  mallopt(M_MMAP_THRESHOLD, kSmallestOwnMapping);
  log::start(options.verbose ? log::Level::Debug : log::Level::Info);
  auto config = load(options);
  if (!config) return ExitStatus::BadUsage;

  log::info("field2mqtt {} starts with {}", FIELD2MQTT_VERSION, options.config);
  std::optional<Gateway> gateway(std::in_place, std::move(*config));
  Supervisor supervisor(options.alive_file);
  StatusPage page;
  page.tend(*gateway);
  Supervisor::ready();
  while (true) {
    supervisor.report(gateway->status(), gateway->stuck_thread());
    const auto signal = signals.wait(Clock::now() + supervisor.interval());
    if (signal == SIGHUP) {
      reload(*gateway, options);
    } else if (signal) {
      break;
    }
    gateway->tend();
    page.tend(*gateway);
  }
  log::info("stopping");
  Supervisor::stopping();
  stop(gateway, page);
  return ExitStatus::Success;
}

}  // namespace f2m
