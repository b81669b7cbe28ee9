// Usage: bare_libmodbus PORT SECONDS. The benchmark's line, read as fast as libmodbus allows, with the silence that
// libmodbus itself does not keep.
#include <modbus.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <memory>
#include <string>
#include <thread>

int main(int argc, char** argv) {
  using Clock = std::chrono::steady_clock;
  if (argc != 3) return 2;
  const std::unique_ptr<modbus_t, void (*)(modbus_t*)> line(modbus_new_rtu(argv[1], 19200, 'N', 8, 1), modbus_free);
  if (modbus_connect(line.get()) != 0) return 1;
  modbus_set_response_timeout(line.get(), 0, 500'000);
  std::array<std::uint16_t, 20> registers{};
  for (const auto end = Clock::now() + std::chrono::seconds(std::stoi(argv[2])); Clock::now() < end;) {
    for (int exchange = 0; exchange < 16; ++exchange) {
      modbus_set_slave(line.get(), exchange / 2 + 1);
      modbus_read_registers(line.get(), exchange % 2 * 100, exchange % 2 == 0 ? 20 : 10, registers.data());
      std::this_thread::sleep_for(std::chrono::microseconds(1823));
    }
  }
  modbus_close(line.get());
}
