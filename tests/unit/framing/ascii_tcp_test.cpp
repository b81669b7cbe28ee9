#include "core/framing/ascii_framer.hpp"
#include "core/framing/tcp_framer.hpp"
#include "tests/unit/support/fixtures.hpp"
#include "tests/unit/support/property.hpp"

namespace f2m::test {
namespace {

Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

}  // namespace

TEST_CASE("the manual's ASCII frame passes byte for byte") {
  const ManualFrame row = manual_frames("ascii").at(0);
  AsciiFramer framer;
  CHECK(framer.begin(8, hex("04 000B 0002")) == bytes_of(row.request + "\r\n"));
  CHECK_FALSE(framer.feed(bytes_of(":0804040000A8AE9B\r\n")));
  CHECK_FALSE(framer.feed(bytes_of(":0904040000A8AE99\r\n")));
  CHECK_FALSE(framer.feed(bytes_of("noise:0804" + row.reply + "\r")));
  CHECK(framer.feed(bytes_of("\n")) == hex("04 04 0000A8AE"));
}

TEST_CASE("an ASCII reply is found after any noise, and never with a character changed") {
  for_all([](const Draw& draw) {
    AsciiFramer framer;
    framer.begin(8, hex("04 000B 0002"));
    const Bytes good = bytes_of(":0804040000A8AE9A\r\n");
    Bytes bad = good;
    bad[draw.size(0, 18)] ^= static_cast<std::uint8_t>(draw.between(1, 31));
    return !framer.feed(bad) && !framer.feed(draw.bytes(0, 700)) && framer.feed(good) == hex("04 04 0000A8AE");
  });
}

TEST_CASE("a TCP reply must carry its request's transaction id") {
  TcpFramer framer;
  CHECK(framer.begin(3, hex("03 0000 0001")) == hex("0001 0000 0006 03 03 0000 0001"));
  CHECK(framer.begin(3, hex("03 0064 0001")) == hex("0002 0000 0006 03 03 0064 0001"));
  CHECK_FALSE(framer.feed(hex("0001 0000 0005 03 03 02 1111")));
  CHECK_FALSE(framer.feed(hex("0002 0000 0005 04 03 02 3333")));
  CHECK_FALSE(framer.feed(hex("0002 0000 0005 03 03")));
  CHECK(framer.feed(hex("02 2222")) == hex("03 02 2222"));
}

TEST_CASE("a TCP reply that is cut short is not filled up from the next frame") {
  for_all([](const Draw& draw) {
    TcpFramer framer;
    framer.begin(3, hex("03 0000 0004"));
    Bytes cut = hex("0001 0000 000B 03 03 08 1111 2222 3333 4444");
    cut.resize(cut.size() - draw.size(1, 3));
    return !framer.feed(cut) && !framer.feed(hex("7000 0000 0005 03 03 02 5555"));
  });
}

}  // namespace f2m::test
