// Usage: bare_paho URL. Publishes 10,000 retained messages a second, of the daemon's size, until it is killed.
// It builds nothing and keeps nothing: this is what Paho alone costs.
#include <mqtt/async_client.h>

#include <chrono>
#include <thread>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  constexpr int kPerSecond = 10'000;
  constexpr int kBurst = 125;
  mqtt::async_client client(argv[1], "bare-paho", kPerSecond);
  client.connect()->wait();
  std::vector<std::string> topics;
  for (int i = 0; i < kPerSecond; ++i)
    topics.push_back("field2mqtt/d" + std::to_string(i / 1000) + "/p" + std::to_string(i % 1000));
  const std::string payload =
      R"({"value":1.2,"unit":"V","quality":"good","flags":[],"time":"2026-01-05T10:00:00.123Z"})";
  auto next = std::chrono::steady_clock::now();
  for (std::size_t sent = 0;; ++sent) {
    client.publish(topics[sent % kPerSecond], payload.data(), payload.size(), 0, true);
    if (sent % kBurst == 0)
      std::this_thread::sleep_until(next += std::chrono::microseconds(1'000'000 * kBurst / kPerSecond));
  }
}
