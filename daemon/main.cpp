// The only file that includes CLI11, which is slow to compile.
#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "daemon/exit_status.hpp"
#include "daemon/simulate.hpp"
#include "daemon/subcommands.hpp"

namespace f2m {
namespace {

void add_config(CLI::App& command, std::string& path) {
  command.add_option("-c,--config", path, "The config file")->type_name("FILE")->capture_default_str();
}

CLI::App* add_run(CLI::App& app, RunOptions& options) {
  auto* command = app.add_subcommand("run", "Poll the devices and serve them on MQTT");
  add_config(*command, options.config);
  command->add_flag("-v,--verbose", options.verbose, "Log details too");
  command->add_option("--alive-file", options.alive_file, "Touch this file every second while no thread is stuck")
      ->type_name("FILE");
  return command;
}

CLI::App* add_check(CLI::App& app, CheckOptions& options) {
  auto* command = app.add_subcommand("check", "Validate a config, and print its read plan and each line's load");
  add_config(*command, options.config);
  command->add_flag("-q,--quiet", options.quiet, "Print only mistakes and warnings");
  return command;
}

CLI::App* add_profiles(CLI::App& app, ProfilesOptions& options) {
  auto* command = app.add_subcommand("profiles", "List the shipped profiles, or one's points and options");
  command->add_option("name", options.name, "A shipped profile, or the path of your own");
  command->add_flag("--markdown", options.markdown, "Print the tables as Markdown");
  return command;
}

CLI::App* add_simulate(CLI::App& app, SimulateOptions& options) {
  auto* command = app.add_subcommand("simulate", "Serve simulated devices on a pseudo-terminal, loopback or CAN");
  command->add_option("--type", options.type, "rtu, ascii, tcp, rtu_over_tcp, slcan or socketcan")
      ->capture_default_str();
  command->add_option("--listen", options.listen, "For TCP: 127.0.0.1 or [::1], and a port; 0 picks one")
      ->type_name("HOST:PORT")
      ->capture_default_str();
  command->add_option("--link", options.link, "Make this path a symbolic link to the port")->type_name("PATH");
  command->add_option("--interface", options.interface, "For socketcan")->capture_default_str();
  command->add_option("--adapter", options.adapter, "For slcan: acknowledging, silent or timestamps")
      ->capture_default_str();
  command->add_option("--write-function", options.write_function, "The one that CAN boards take: 0x10 or 0x06")
      ->capture_default_str();
  command->add_option("--baud", options.baud, "The line's speed")->capture_default_str();
  command->add_option("--data-bits", options.data_bits, "8, or 7 with ascii")->capture_default_str();
  command->add_option("--parity", options.parity, "none, even or odd")->capture_default_str();
  command->add_option("--device", options.devices, "A device on the line; repeat it for more")
      ->type_name("MODEL@ADDRESS[:BAUD[:PARITY]]")
      ->capture_default_str();
  command->add_option("--control", options.control, "Take JSON commands on this Unix socket")->type_name("SOCKET");
  command->add_flag("--still", options.still, "Keep measured values from moving");
  command->add_option("--seed", options.seed, "Picks how the values move")->capture_default_str();
  return command;
}

ExitStatus dispatch(int argc, char** argv) {
  CLI::App app{"Bridges Modbus and CAN field devices to MQTT.", "field2mqtt"};
  app.set_version_flag("--version", "field2mqtt " FIELD2MQTT_VERSION);
  app.require_subcommand(0, 1);

  RunOptions run_options;
  const auto* run_command = add_run(app, run_options);
  CheckOptions check_options;
  const auto* check_command = add_check(app, check_options);
  ProfilesOptions profiles_options;
  const auto* profiles_command = add_profiles(app, profiles_options);
  SimulateOptions simulate_options;
  const auto* simulate_command = add_simulate(app, simulate_options);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::Success : ExitStatus::BadUsage;
  }

  if (run_command->parsed()) return run(run_options);
  if (check_command->parsed()) return check(check_options);
  if (profiles_command->parsed()) return profiles(profiles_options);
  if (simulate_command->parsed()) return simulate(simulate_options);
  std::cerr << app.help();
  return ExitStatus::BadUsage;
}

}  // namespace
}  // namespace f2m

int main(int argc, char** argv) {
  // A peer that hangs up must be an error to handle, not the end of the process.
  std::signal(SIGPIPE, SIG_IGN);
  try {
    return static_cast<int>(f2m::dispatch(argc, argv));
  } catch (const std::exception& error) {
    std::cerr << "field2mqtt: " << error.what() << '\n';
    return static_cast<int>(f2m::ExitStatus::Failure);
  }
}
