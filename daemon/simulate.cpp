#include "daemon/simulate.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>

#include <csignal>
#include <system_error>

#include "core/model/text.hpp"
#include "daemon/sim/catalogue.hpp"
#include "daemon/sim/control.hpp"
#include "daemon/sim/control_socket.hpp"
#include "daemon/sim/rtu_line.hpp"

namespace f2m {
namespace {

Descriptor catch_stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  Descriptor caught(signalfd(-1, &signals, SFD_CLOEXEC));
  if (!caught) throw std::system_error(errno, std::generic_category(), "cannot catch signals");
  return caught;
}

void serve_until_stopped(const Descriptor& stop, sim::RtuLine& line, std::optional<sim::ControlSocket>& control) {
  // The default slack of 50 µs on every wake-up would show in a benchmark.
  prctl(PR_SET_TIMERSLACK, 1UL);
  std::vector<pollfd> watched;
  while (true) {
    watched = {{stop.get(), POLLIN, 0}, {line.fd(), POLLIN, 0}};
    if (control) control->watch(watched);
    wait_until(watched, line.next_deadline());
    if (watched[0].revents != 0) return;
    line.advance();
    if (control) control->advance(std::span(watched).subspan(2));
  }
}

}  // namespace

ExitStatus simulate(const SimulateOptions& options) {
  sim::LineSettings settings;
  sim::Bus bus;
  try {
    settings = sim::make_line_settings(options.baud, options.parity);
    const sim::Motion motion(Clock::now(), options.seed, options.still);
    for (const auto& device : options.devices) bus.add(sim::make_device(device, settings, motion));
  } catch (const std::invalid_argument& error) {
    fmt::print(stderr, "field2mqtt: {}\n", error.what());
    return ExitStatus::BadUsage;
  }

  const Descriptor stop = catch_stop_signals();
  sim::RtuLine line(bus, settings, options.link);
  std::optional<sim::ControlSocket> control;
  if (!options.control.empty()) {
    control.emplace(options.control, [&](std::string_view command) { return sim::obey(command, bus, line); });
  }

  fmt::print("ready: {} on {} at {} baud, parity {}\n", join(options.devices), line.path(), options.baud,
             options.parity);
  std::fflush(stdout);
  serve_until_stopped(stop, line, control);
  return ExitStatus::Success;
}

}  // namespace f2m
