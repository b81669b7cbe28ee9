"""An SLCAN adapter, or the bus behind it, fails and returns."""

import os
import select

import pytest
from harness import rb01c1
from harness.can_bus import bus_errors
from harness.rb01c1 import BOARD, MODEL, PUMPS, RELAY
from harness.waiting import wait_until

TWO_BOARDS = f"{PUMPS}\nfans: {{profile: pine-rb01c1, bus: line, address: 0x82, poll: 200ms}}"


def wait_for_both(mqtt, availability):
    for device in ("pumps", "fans"):
        mqtt.wait_for_text(f"{device}/availability", availability)


def expect_recovery_with_no_write(simulator, mqtt):
    simulator.set(BOARD, rb01c1.SUPPLY, 12000)
    mqtt.wait_for_values("pumps", supply_voltage=12, relay1=False)
    mqtt.wait_for_text("pumps/availability", "online")
    assert simulator.writes() == []


def test_an_unplugged_adapter(site):
    simulator = site.simulate_can(MODEL, "pine-rb01c1@0x82")
    mqtt = site.bridge(TWO_BOARDS)
    wait_for_both(mqtt, "online")
    simulator.control("unplug")
    wait_for_both(mqtt, "offline")
    assert mqtt.command("pumps/relay1", "ON")["error"] == "bus_down"
    simulator.control("replug")
    wait_for_both(mqtt, "online")
    expect_recovery_with_no_write(simulator, mqtt)
    [error] = bus_errors(site.latest_daemon)
    assert "plugged in" in error


def test_an_adapter_that_refuses_frames(site):
    simulator = site.simulate_can(MODEL, "pine-rb01c1@0x82")
    mqtt = site.bridge(TWO_BOARDS, timeout=0.3)
    wait_for_both(mqtt, "online")
    simulator.control("refuse", on=True)
    wait_for_both(mqtt, "offline")
    wait_until(lambda: simulator.counters()["connections"] >= 3, "the adapter to be tried again")
    assert not mqtt.command("pumps/relay1", "ON")["ok"]
    simulator.control("refuse", on=False)
    wait_for_both(mqtt, "online")
    expect_recovery_with_no_write(simulator, mqtt)
    [error] = bus_errors(site.latest_daemon)
    assert "refuses frames" in error


def test_a_write_to_a_silent_board_is_never_sent(site):
    simulator = site.simulate_can(MODEL)
    mqtt = site.bridge(PUMPS, timeout=0.3)
    mqtt.wait_for_values("pumps", relay1=False)
    simulator.fault(BOARD, "silent")
    mqtt.wait_for_text("pumps/availability", "offline")
    assert mqtt.command("pumps/relay1", "ON")["error"] == "timeout"
    simulator.clear(BOARD)
    expect_recovery_with_no_write(simulator, mqtt)


@pytest.mark.parametrize("adapter", ["acknowledging", "silent"])
def test_a_failed_write_does_not_wait_in_the_adapter(site, adapter):
    simulator = site.simulate_can(MODEL, adapter=adapter)
    # With no poll to notice the stall, a write straight after a read reaches the adapter.
    mqtt = site.bridge(PUMPS.replace("200ms", "1h"), timeout=0.3)
    mqtt.wait_for("pumps/relay5_current_frequency")
    assert mqtt.command("pumps/relay2", "ON")["ok"]
    simulator.control("stall", on=True)
    assert mqtt.command("pumps/relay1", "ON")["error"] == "timeout"
    simulator.control("stall", on=False)
    wait_until(lambda: mqtt.command("pumps/relay2", "OFF")["ok"], "the board to take commands again")
    assert {register for _, register, _ in simulator.writes()} == {RELAY + 2}


def test_a_write_never_waits_behind_unanswered_frames_in_an_adapter_that_keeps_its_queue(site):
    addresses = range(0x81, 0x89)
    simulator = site.simulate_can(*(f"pine-rb01c1@{address}" for address in addresses))
    simulator.control("keep_queue", on=True)
    # The other boards keep the bus busy, and this one is heard just before the cut.
    boards = [f"b{n}: {{profile: pine-rb01c1, bus: line, address: {n}, poll: 200ms}}" for n in addresses[1:]]
    mqtt = site.bridge("\n".join([PUMPS.replace("200ms", "1h"), *boards]), timeout=0.3)
    mqtt.wait_for("pumps/relay5_current_frequency")
    assert mqtt.command("pumps/relay2", "ON")["ok"]
    simulator.control("stall", on=True)
    assert mqtt.command("pumps/relay1", "ON")["error"] in ("timeout", "bus_down")
    simulator.control("stall", on=False)
    wait_until(lambda: mqtt.command("pumps/relay2", "OFF")["ok"], "the board to take commands again")
    assert simulator.get(BOARD, RELAY) == 0


def test_a_late_answer_to_closing_is_not_taken_for_a_refusal_to_open(site):
    adapter, port = os.openpty()
    site.callback(os.close, adapter)
    site.callback(os.close, port)
    site.bus = f"type: slcan, port: {os.ttyname(port)}"
    daemon = site.daemon(rb01c1.PUMPS)
    heard = bytearray()

    def has_heard(command):
        if select.select([adapter], [], [], 0)[0]:
            heard.extend(os.read(adapter, 100))
        return command in heard

    wait_until(lambda: has_heard(b"C\rS5\r"), "the second command")
    os.write(adapter, b"\a\r")
    wait_until(lambda: has_heard(b"O\r") or "refuses" in daemon.log, "the third command")
    daemon.wait_for_log("opened slcan")
    assert "refuses to open" not in daemon.log
