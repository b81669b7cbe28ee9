"""No device holds up another, and no value stays good once it has grown old."""

import signal

import pytest
from harness import plant
from harness.limits import frozen
from harness.waiting import PATIENCE, wait_until

LEVEL = {"level": plant.POINTS["level"]}


def test_a_tunnel_that_accepts_and_closes_takes_its_device_offline(site):
    simulator = site.simulate_on("tcp", plant.MODEL)
    mqtt = plant.start(site, timeout=3)
    simulator.fault(1, "close", ms=1500)
    mqtt.wait_for_text("plant/availability", "offline")
    mqtt.wait_for_measurement("plant/level", quality="bad")
    simulator.clear(1)
    mqtt.wait_for_values("plant", level=0)


def test_a_value_turns_stale_when_nothing_at_all_reports_an_error(site):
    site.simulate_on("tcp", plant.MODEL)
    mqtt = plant.start(site, plant.device(poll="1s"), timeout=0.1)
    with frozen(site.latest_daemon, "bus line"):
        mqtt.wait_for_measurement("plant/level", value=None, quality="bad", error="stale")
    mqtt.wait_for_values("plant", level=0)


def test_a_line_that_is_too_slow_for_its_periods_is_not_stale(site):
    simulator = site.simulate_on("tcp", plant.MODEL)
    simulator.control("delay", device=1, ms=200)
    points = {f"r{n}": f"{{register: {n * 200}}}" for n in range(36)}
    mqtt = site.bridge(plant.device(points, poll="100ms"), timeout=0.5)
    wait_until(lambda: len(simulator.requests()) > len(points) + 5, "a second round")
    mqtt.catch_up()
    assert [message.topic for message in mqtt.messages if "stale" in message.text] == []


@pytest.mark.parametrize("transport", ["rtu", "tcp"])
def test_each_device_is_tried_before_any_is_tried_again(site, transport):
    simulator = site.simulate_on(transport, *(f"generic@{address}" for address in range(13, 17)))
    devices = [plant.device(LEVEL, "1s", f"d{address}", address) for address in range(1, 17)]
    mqtt = site.bridge("\n".join(devices), timeout=0.2)
    for address in range(13, 17):
        mqtt.wait_for_values(f"d{address}", level=0)
    asked = [request["address"] for request in simulator.requests()]
    first_round = asked[: max(asked.index(address) for address in range(1, 17))]
    assert [first_round.count(dead) for dead in range(1, 13) if first_round.count(dead) > 1] == []


@pytest.mark.parametrize("transport", ["rtu", "tcp"])
def test_commands_for_an_offline_device_hold_up_no_other(site, transport):
    simulator = site.simulate_on(transport, plant.MODEL)
    mqtt = plant.start(site, plant.PLANT + "\n" + plant.device(name="dead", address=2), timeout=0.5)
    mqtt.wait_for_text("dead/availability", "offline")
    # Stopped, the daemon finds them all waiting at once.
    site.latest_daemon.signal(signal.SIGSTOP)
    for _ in range(16):
        mqtt.publish("dead/valve/set", "ON")
    mqtt.publish("plant/valve/set", "OFF")
    mqtt.catch_up()
    after = simulator.counters()["requests"]
    site.latest_daemon.signal(signal.SIGCONT)

    assert wait_until(lambda: mqtt.results("plant/valve"), "the result") == [{"ok": True, "value": False}]
    wait_until(lambda: len(mqtt.results("dead/valve")) == 16, "all results")
    assert {result["error"] for result in mqtt.results("dead/valve")} == {"timeout"}
    asked = [(request["address"], request["function"]) for request in simulator.requests(after)]
    assert [address for address, _ in asked[: asked.index((1, 5))]].count(2) <= 2  # One may be a probe.
    assert sum("was not sent" in result["message"] for result in mqtt.results("dead/valve")) >= 14
    assert simulator.writes() == [(5, 0, [0])]


def test_a_pulse_ends_while_another_device_is_slow_to_confirm(site):
    simulator = site.simulate_on("tcp", plant.MODEL, "generic@2")
    slow = {**plant.POINTS, "valve": "{table: coil, register: 0, writable: true, write: {confirm_within: 8s}}"}
    mqtt = plant.start(site, plant.device(slow) + "\n" + plant.device(slow, name="other", address=2))
    simulator.fault(2, "ignore_write")
    mqtt.publish("plant/valve/set", {"value": "ON", "for": "300ms"})
    mqtt.publish("other/valve/set", "ON")
    wait_until(lambda: mqtt.values("plant/valve")[-2:] == [True, False], "the pulse")
    assert mqtt.results("other/valve") == []
    assert wait_until(lambda: mqtt.results("other/valve"), "its result")[0]["error"] == "not_confirmed"


@pytest.mark.parametrize("fault", ["exception", "silent"])
@pytest.mark.parametrize("poll", ["1h", "once"])
def test_a_slow_point_is_soon_tried_again(site, poll, fault):
    simulator = site.simulate_on("tcp", plant.MODEL)
    simulator.set(1, 0, 7)
    simulator.fault(1, fault, function=3, code=4)
    mqtt = site.bridge(plant.device({**LEVEL, "serial": f"{{register: 0, poll: {poll}}}"}), timeout=0.2)
    mqtt.wait_for_measurement("plant/serial", quality="bad")
    simulator.clear(1)
    mqtt.wait_for_values("plant", serial=7)


def test_a_slow_point_in_a_fast_read_keeps_its_own_period(site):
    simulator = site.simulate_on("tcp", plant.MODEL)
    simulator.stimulate(1, "churn", 1)
    mqtt = site.bridge(plant.device({"fast": "{register: 0}", "slow": "{register: 1, poll: 1min}"}))
    mqtt.wait_for("plant/slow")
    wait_until(lambda: len(mqtt.values("plant/fast")) > 10, "ten polls")
    assert {request["count"] for request in simulator.requests()} == {2}
    assert len(set(mqtt.values("plant/slow"))) == 1


@pytest.mark.parametrize("hindrance", ["busy", "gap on CAN"])
def test_a_device_that_makes_us_wait_between_its_reads_is_not_stale(site, hindrance):
    if hindrance == "busy":
        simulator = site.simulate_on("tcp", plant.MODEL)
        for every in (2, 3, 5):
            simulator.fault(1, "exception", code=6, every=every)
        devices, reads = plant.device({f"r{n}": f"{{register: {n * 200}}}" for n in range(30)}, "1s"), 30
    else:
        simulator = site.simulate_can("pine-rb01c1@0x81")
        devices, reads = "pumps: {profile: pine-rb01c1, bus: line, address: 0x81, gap: 170ms}", 50
    mqtt = site.bridge(devices, timeout=0.3 / PATIENCE)
    answered = lambda: [request for request in simulator.requests() if request["outcome"] == "answered"]  # noqa: E731
    wait_until(lambda: len(answered()) > reads + 3, "a second round")
    mqtt.catch_up()
    assert [message.topic for message in mqtt.messages if "stale" in message.text] == []


def test_commands_for_dead_can_boards_cost_the_others_nothing(site):
    boards = range(0x81, 0x89)
    simulator = site.simulate_can(*(f"pine-rb01c1@{board}" for board in boards))
    devices = [f"b{n}: {{profile: pine-rb01c1, bus: line, address: {n}}}" for n in boards]
    mqtt = site.bridge("\n".join(devices), timeout=0.5)
    for board in boards:
        mqtt.wait_for_values(f"b{board}", relay1=False)
    for board in boards[:4]:
        simulator.fault(board, "silent")
    for board in boards:
        mqtt.publish(f"b{board}/relay1/set", "ON")
    wait_until(lambda: all(mqtt.results(f"b{board}/relay1") for board in boards), "all results")
    assert [mqtt.results(f"b{board}/relay1")[0]["ok"] for board in boards] == [False] * 4 + [True] * 4
    assert not any(None in mqtt.values(f"b{board}/supply_voltage") for board in boards[4:])
