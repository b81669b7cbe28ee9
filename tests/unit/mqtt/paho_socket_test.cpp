#include "core/mqtt/paho_socket.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include "tests/unit/support/fixtures.hpp"

namespace f2m::test {
namespace {

bool has_no_delay(const Descriptor& socket) {
  int value = 0;
  socklen_t size = sizeof value;
  return getsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &value, &size) == 0 && value != 0;
}

}  // namespace

TEST_CASE("Paho's socket is found by its peer, and told from our own") {
  const Descriptor broker(socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  REQUIRE(bind(broker.get(), generic, size) == 0);
  REQUIRE(listen(broker.get(), 2) == 0);
  REQUIRE(getsockname(broker.get(), generic, &size) == 0);

  const Descriptor ours(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  REQUIRE(connect(ours.get(), generic, size) == 0);
  CHECK_FALSE(adopt_paho_socket(ntohs(address.sin_port)));

  const Descriptor pahos(socket(AF_INET, SOCK_STREAM, 0));
  REQUIRE(connect(pahos.get(), generic, size) == 0);
  CHECK(adopt_paho_socket(ntohs(address.sin_port)));
  CHECK(has_no_delay(pahos));
  CHECK_FALSE(has_no_delay(ours));
}

}  // namespace f2m::test
