"""Devices, ports, the broker and the daemon itself come and go."""

import signal
import time

import pytest
from harness import rb01c1
from harness.rb01c1 import BOARD, PUMPS
from harness.waiting import PATIENCE


def test_a_device_goes_silent_and_returns(site):
    simulator = site.simulate(rb01c1.MODEL, "generic@3")
    meter = "meter: {bus: line, address: 3, poll: 200ms, points: {level: {table: input, register: 0, type: u16}}}"
    mqtt = site.bridge(f"{PUMPS}\n{meter}", timeout=0.3)
    mqtt.wait_for_measurement("pumps/supply_voltage", value=24)
    mqtt.wait_for_text("pumps/availability", "online")

    simulator.fault(BOARD, "silent")
    mqtt.wait_for_text("pumps/availability", "offline")
    for point in ("supply_voltage", "din7", "relay1", "relay5_current_dc"):
        mqtt.wait_for_measurement(f"pumps/{point}", value=None, quality="bad", error="timeout")
    assert mqtt.command("pumps/relay1", "ON")["error"] == "timeout"
    simulator.set(3, 0, 42, table="input")
    mqtt.wait_for_measurement("meter/level", value=42)

    simulator.clear(BOARD)
    mqtt.wait_for_text("pumps/availability", "online")
    mqtt.wait_for_measurement("pumps/supply_voltage", value=24, quality="good")
    mqtt.wait_for_measurement("pumps/relay1", value=False)
    assert simulator.get(BOARD, rb01c1.RELAY) == 0


def test_two_missed_requests_are_retried_unnoticed(site, board):
    mqtt = site.bridge(PUMPS, timeout=0.5)
    mqtt.wait_for_measurement("pumps/supply_voltage", value=24)
    since = mqtt.mark()
    board.fault(BOARD, "silent", times=2)
    board.set(BOARD, rb01c1.SUPPLY, 12000)
    mqtt.wait_for_measurement("pumps/supply_voltage", value=12)
    board.wait_for_requests(1, outcome="answered")
    assert [message for message in mqtt.messages[since:] if '"error"' in message.text and message.measurement] == []


def test_all_state_returns_after_a_broker_restart(site, board, pumps):
    pumps.wait_for_measurement("pumps/ain0", value=8)
    site.broker.stop()
    board.set(BOARD, rb01c1.SUPPLY, 12000)
    board.wait_for_requests(2, register=rb01c1.SUPPLY - 1)

    site.broker.start()
    mqtt = site.client()
    mqtt.wait_for_text("bridge/state", "online")
    mqtt.wait_for_text("pumps/availability", "online")
    mqtt.wait_for("pumps/info")
    mqtt.wait_for_measurement("pumps/supply_voltage", value=12)
    mqtt.wait_for_measurement("pumps/ain0", value=8)
    assert mqtt.command("pumps/relay1", "ON")["ok"]
    assert mqtt.command("pumps/relay1", "OFF", own_topic=True)["ok"]


def test_starts_without_the_broker(site, board):
    site.daemon(PUMPS)
    board.wait_for_requests(2, register=rb01c1.SUPPLY - 1)
    site.broker.start()
    site.client().wait_for_measurement("pumps/supply_voltage", value=24)


def test_starts_without_the_port(site):
    mqtt = site.bridge(PUMPS)
    mqtt.wait_for_text("pumps/availability", "offline")
    assert mqtt.command("pumps/relay1", "ON")["error"] == "bus_down"

    simulator = site.simulate(rb01c1.MODEL)
    mqtt.wait_for_text("pumps/availability", "online")
    mqtt.wait_for_measurement("pumps/relay1", value=False)
    assert simulator.writes() == []


def test_the_adapter_is_unplugged_and_plugged_in_again(board, pumps):
    board.control("unplug")
    pumps.wait_for_text("pumps/availability", "offline")
    pumps.wait_for_measurement("pumps/supply_voltage", value=None, quality="bad")
    board.control("replug")
    pumps.wait_for_text("pumps/availability", "online")
    pumps.wait_for_measurement("pumps/supply_voltage", value=24)


def test_a_killed_daemon_leaves_its_last_will_and_can_start_again(site, board):
    site.broker.start()
    mqtt = site.client()
    daemon = site.daemon(PUMPS)
    mqtt.wait_for_measurement("pumps/supply_voltage", value=24)
    daemon.kill()
    mqtt.wait_for_text("bridge/state", "offline")
    assert site.client().wait_for("bridge/state").text == "offline"

    board.set(BOARD, rb01c1.SUPPLY, 12000)
    site.daemon(PUMPS)
    mqtt.wait_for_measurement("pumps/supply_voltage", value=12)


def assert_stops_promptly(daemon, number=signal.SIGTERM):
    start = time.monotonic()
    daemon.signal(number)
    assert daemon.wait() == 0
    assert time.monotonic() - start < 2 * PATIENCE


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_it_promptly_even_while_it_waits_for_a_reply(site, board, number):
    site.broker.start()
    mqtt = site.client()
    daemon = site.daemon(PUMPS, timeout=5)
    mqtt.wait_for_measurement("pumps/supply_voltage", value=24)
    board.fault(BOARD, "silent")
    board.wait_for_requests(1, outcome="faulted")

    assert_stops_promptly(daemon, number)
    mqtt.wait_for_text("bridge/state", "offline")
    assert site.client().wait_for("bridge/state").text == "offline"


def test_sigterm_ends_it_promptly_without_a_broker(site, board):
    daemon = site.daemon(PUMPS)
    board.wait_for_requests(1)
    assert_stops_promptly(daemon)
