"""An RB01C1 on CAN, through an SLCAN adapter."""

import sys

import pytest
from harness import rb01c1
from harness.can_bus import bus_errors
from harness.process import REPOSITORY
from harness.rb01c1 import BOARD, MODEL, NA, NEGATIVE, OR, PUMPS, RELAY, UR
from harness.waiting import wait_until


def boards_at(addresses):
    return "\n".join(f"b{n}: {{profile: pine-rb01c1, bus: line, address: {n}, poll: 200ms}}" for n in addresses)


def latest_measurements(mqtt, since):
    found = {message.topic: message.measurement for message in mqtt.messages[since:] if message.measurement}
    return {topic: {**measurement, "time": None} for topic, measurement in found.items()}


def test_points_and_flags_are_those_of_rs485(site):
    def wire_up(simulator):
        simulator.set(BOARD, rb01c1.SUPPLY, 12345)
        simulator.set(BOARD, rb01c1.DIN, 0, 1, 1, 0, 1, 0, 0, 1)
        simulator.set(BOARD, rb01c1.CURRENT_DC, NEGATIVE | 2250, OR | 9000)
        simulator.set(BOARD, rb01c1.FIN_FREQUENCY, NA | UR, 5000)
        return simulator

    def every_point(since):
        wait_until(lambda: len(latest_measurements(mqtt, since)) == 50, "all 50 points")
        return latest_measurements(mqtt, since)

    def move_to_can():
        rs485.stop()
        wire_up(site.simulate_can(MODEL))

    rs485 = wire_up(site.simulate(MODEL))
    mqtt = site.bridge(PUMPS)
    on_rs485 = every_point(0)
    on_can = every_point(site.restart(mqtt, PUMPS, meanwhile=move_to_can))
    assert on_can == on_rs485
    assert on_can["pumps/relay1_current_dc"]["value"] == -2.25
    assert on_can["pumps/fin0_frequency"]["flags"] == ["NA", "UR"]


@pytest.mark.parametrize("foreign", [False, True], ids=["alone", "with foreign traffic"])
@pytest.mark.parametrize("adapter", ["acknowledging", "silent", "timestamps"])
def test_reads_and_commands(site, adapter, foreign):
    simulator = site.simulate_can(MODEL, adapter=adapter)
    simulator.control("foreign", on=foreign)
    mqtt = site.bridge(PUMPS)
    mqtt.wait_for_values("pumps", supply_voltage=24, relay1=False)
    assert mqtt.command("pumps/relay1", "ON") == {"ok": True, "value": True}
    mqtt.wait_for_values("pumps", relay1_current_rms=4.2)
    assert mqtt.command("pumps/relay1", "TOGGLE", own_topic=True) == {"ok": True, "value": False}
    assert mqtt.command("pumps/aout0", "6.73") == {"ok": True, "value": 6.73}
    simulator.wait_for_requests(2, register=rb01c1.SUPPLY)

    assert set(mqtt.values("pumps/supply_voltage")) == {24}
    assert simulator.writes() == [(0x10, RELAY, [0, 1]), (0x10, RELAY, [0, 0]), (0x10, 0x0900, [0, 0x1A4A])]
    counters = simulator.counters()
    assert [counters[name] for name in ("broadcasts", "busy_violations", "garbled", "refused")] == [0, 0, 0, 0]
    assert bus_errors(site.latest_daemon) == []


@pytest.mark.parametrize(
    "taken, option, functions, ok",
    [
        ("0x06", "auto", [0x10, 0x06, 0x06], True),
        ("0x06", "0x06", [0x06, 0x06], True),
        ("0x06", "0x10", [0x10, 0x10], False),
        ("0x10", "0x06", [0x06, 0x06], False),
    ],
)
def test_the_write_function_is_found_and_remembered_unless_pinned(site, taken, option, functions, ok):
    simulator = site.simulate_can(MODEL, write_function=taken)
    mqtt = site.bridge(PUMPS.replace("}", f", options: {{can_write_function: {option}}}}}"))
    mqtt.wait_for_values("pumps", relay1=False, relay2=False)
    assert [mqtt.command(f"pumps/relay{n}", "ON")["ok"] for n in (1, 2)] == [ok, ok]
    assert [function for function, _, _ in simulator.writes()] == functions
    assert simulator.get(BOARD, RELAY) == ok


def test_all_boards_are_asked_at_once(site):
    addresses = range(0x81, 0x89)
    simulator = site.simulate_can(*(f"pine-rb01c1@{address}" for address in addresses))
    for address in addresses:
        simulator.control("delay", device=address, ms=20)
        simulator.set(address, rb01c1.SUPPLY, address * 100)
    mqtt = site.bridge(boards_at(addresses))
    for address in addresses:
        mqtt.wait_for_values(f"b{address}", supply_voltage=address / 10)
    wait_until(lambda: simulator.counters()["most_open"] == 8, "eight requests to be open at once")
    assert simulator.counters()["busy_violations"] == 0


def test_a_dead_board_holds_up_no_other(site):
    simulator = site.simulate_can("pine-rb01c1@0x81", "pine-rb01c1@0x82")
    mqtt = site.bridge(boards_at([0x81, 0x82]), timeout=30)
    mqtt.wait_for_values("b130", supply_voltage=24)
    simulator.fault(0x82, "silent")
    wait_until(lambda: simulator.counters()["faulted"], "a request to the dead board")
    simulator.wait_for_requests(100, address=0x81)
    assert mqtt.command("b129/relay1", "ON")["ok"]
    # All that happened while the dead board's first request was still open.
    assert simulator.counters()["faulted"] == 1


@pytest.mark.parametrize("kind", ["silent", "late", "twice", "cut_short", "bad_checksum", "wrong_address"])
def test_a_faulty_reply_gives_no_wrong_value(site, kind):
    simulator = site.simulate_can(MODEL)
    simulator.set(BOARD, rb01c1.AIN_CURRENT, 4000, 5000, 6000, 7000, 8000)
    simulator.fault(BOARD, kind, every=3, times=3, ms=400 if kind == "late" else 2)
    mqtt = site.bridge(PUMPS, timeout=0.3)
    simulator.wait_for_requests(2, register=rb01c1.SUPPLY, outcome="answered")
    mqtt.wait_for_values("pumps", ain0=4, ain1=5, ain2=6, ain3=7, ain4=8)
    assert [set(mqtt.values(f"pumps/ain{n}")) for n in range(5)] == [{4}, {5}, {6}, {7}, {8}]
    assert simulator.counters()["faulted"] == 3


def test_another_exception_does_not_change_the_write_function(site):
    simulator = site.simulate_can(MODEL)
    simulator.fault(BOARD, "exception", function=16, code=4)
    mqtt = site.bridge(PUMPS)
    mqtt.wait_for_values("pumps", relay1=False)
    assert not mqtt.command("pumps/relay1", "ON")["ok"]
    assert simulator.writes() == [(0x10, RELAY, [0, 1])]


def test_python_can_plays_a_board(site):
    far_end = site.folder / "far-end"
    site.spawn("socat", "socat", f"pty,raw,echo=0,link={site.port}", f"pty,raw,echo=0,link={far_end}")
    wait_until(lambda: site.port.exists() and far_end.exists(), "socat's ports")
    board = site.spawn("python-can", sys.executable, REPOSITORY / "tests/e2e/harness/python_can_board.py", far_end)
    board.wait_for_log("ready")
    site.bus = f"type: slcan, port: {site.port}, source_address: 0x99"
    mqtt = site.bridge(PUMPS)
    mqtt.wait_for_values("pumps", supply_voltage=12.345, relay1_current_dc=-2.25, din0=False, relay4_current_ac=0)
    assert mqtt.command("pumps/aout0", "6.73") == {"ok": True, "value": 6.73}
    assert {"1D048199#0700", "1D048199#0A88", "1D108199#090000001A4A"} <= set(board.log.split())
