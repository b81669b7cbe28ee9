#include "core/bus/connection_habits.hpp"

#include <doctest/doctest.h>

namespace f2m {
namespace {

/// A connection that gets `answers` replies, `apart` from each other, and is closed a moment after the last.
void live_once(ConnectionHabits& habits, Instant& now, int answers, Duration apart) {
  habits.opened(now);
  for (int answer = 0; answer < answers; ++answer) habits.answered(now += apart);
  habits.closed_by_peer(now += 5ms, true);
}

TEST_CASE("a peer that closes soon after a reply is known by the second time, however many it answers meanwhile") {
  for (const int answers : {1, 2, 5}) {
    ConnectionHabits habits;
    Instant now = Instant() + 1h;
    live_once(habits, now, answers, 10ms);
    CHECK_FALSE(habits.takes_one_request(now));
    live_once(habits, now, answers, 10ms);
    CHECK(habits.takes_one_request(now));
  }
}

TEST_CASE("a peer that ended two connections early soon gets a lasting one again, and then ever more rarely") {
  ConnectionHabits habits;
  Instant now = Instant() + 1h;
  live_once(habits, now, 1, 10ms);
  for (const Duration spell : {5s, 20s, 80s, 320s, 1280s, 3600s, 3600s}) {
    live_once(habits, now, 1, 10ms);
    CHECK(habits.takes_one_request(now + spell - 1ms));
    CHECK_FALSE(habits.takes_one_request(now += spell));
  }
}

TEST_CASE("a peer is not taken to close after each reply if its connections last, or get no reply") {
  ConnectionHabits habits;
  Instant now = Instant() + 1h;
  for (int round = 0; round < 3; ++round) {
    live_once(habits, now, 1, 10ms);
    live_once(habits, now, 0, 10ms);
    live_once(habits, now, 5, 500ms);
    CHECK_FALSE(habits.takes_one_request(now));
  }
}

}  // namespace
}  // namespace f2m
