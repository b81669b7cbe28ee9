#include "core/engine/reading/change_history.hpp"
#include "tests/unit/support/fixtures.hpp"

namespace f2m::test {
namespace {

struct Board {
  /// Three states, newest first, and the counter.
  ChangeHistory::Replay poll(const Words& words) {
    return history.take({{Table::Holding, 1, 4}, {Table::Holding, 1, 3}, 4}, words);
  }
  ChangeHistory history;
};

}  // namespace

TEST_CASE("changes between polls are replayed oldest first, also across the counter's wrap") {
  Board board;
  CHECK(board.poll({7, 6, 5, 65535}).states.empty());
  CHECK(board.poll({9, 8, 7, 1}).states == Words{8});
  CHECK(board.poll({12, 11, 10, 4}).states == Words{10, 11});
  CHECK(board.history.missed() == 0);
  CHECK(board.poll({20, 19, 18, 12}).states == Words{18, 19});
  CHECK(board.history.missed() == 5);
}

TEST_CASE("a power cycle replays nothing, wherever the counter stood") {
  for (const std::uint16_t counter : Words{1, 500, 40000}) {
    Board board;
    board.poll({7, 6, 5, counter});
    const auto replay = board.poll({1, 0, 0, 2});
    CHECK(replay.device_restarted);
    CHECK(replay.states.empty());
    CHECK(board.history.missed() == 0);
  }
}

}  // namespace f2m::test
