"""Devices and gateways as users have reported them."""

import pytest
from harness import plant
from harness.commissioning import complaint, on_line, output
from harness.waiting import PATIENCE, wait_until

POINTS = {
    "a": "{register: 0}",
    "b": "{register: 200}",
    "setpoint": "{register: 0x1388, writable: true}",
    "flag": "{register: 300, bit: 3, writable: true}",
}
COILS = {f"relay{n}": f"{{table: coil, register: {n}, writable: true}}" for n in range(8)}
DEFAULT_TIMEOUT = 0.5 / PATIENCE


def device(points=POINTS, keys="", **settings):
    return plant.device(points, **settings).replace("points:", f"{keys}{', ' if keys else ''}points:", 1)


def simulate(site, transport="tcp", *more):
    simulator = site.simulate_on(transport, plant.MODEL, *more)
    simulator.set(1, 0, 11)
    simulator.set(1, 200, 22)
    return simulator


def start(site, devices=None, **settings):
    mqtt = site.bridge(devices or device(), **settings)
    mqtt.wait_for_values("plant", a=11, b=22)
    return mqtt


def expect_only_true_values(mqtt, may_be_bad=False):
    mqtt.catch_up()
    for point, value in {"a": 11, "b": 22}.items():
        assert set(mqtt.values(f"plant/{point}")) <= ({value, None} if may_be_bad else {value}), point


def body_offset(transport):
    """Where the unit id stands in what the fault `patch` changes."""
    return 6 if transport == "tcp" else 0


@pytest.mark.parametrize("retries", [0, 1])
@pytest.mark.parametrize("patch", [[0, 0], [0, 0, 0, 0xFF]], ids=["no register", "nothing right"])
@pytest.mark.parametrize("transport", ["rtu", "tcp"])
def test_an_odd_write_reply_is_settled_with_one_write(site, transport, patch, retries):
    simulator = simulate(site, transport)
    simulator.fault(1, "patch", function=6, offset=body_offset(transport) + 2, bytes=patch)
    mqtt = start(site, device(keys=f"retries: {retries}"), timeout=0.2, mqtt=plant.HEALTH)
    assert mqtt.command("plant/setpoint", "120") == {"ok": True, "value": 120}
    assert mqtt.command("plant/setpoint", {"value": 7, "for": f"{PATIENCE}s"})["ok"]
    site.latest_daemon.wait_for_log("switched back")
    assert [values for _, _, values in simulator.writes()] == [[120], [7], [120]]


@pytest.mark.parametrize("oddity", [("only_read", 0, 8), ("all_coils", 1)], ids=["only 0-7", "always all"])
@pytest.mark.parametrize("enabled", [8, 3])
def test_a_command_reads_with_the_polls_own_request(site, oddity, enabled):
    simulator = site.simulate_on("rtu", plant.MODEL)
    simulator.stimulate(1, *oddity)
    simulator.set(1, 0, 1, table="coil")
    coils = dict(list(COILS.items())[-enabled:])
    mqtt = site.bridge(device(coils, "" if enabled == 8 else "fixed_reads: {coil: [0..7]}"))
    mqtt.wait_for_values("plant", relay5=False)
    assert mqtt.command("plant/relay5", "TOGGLE") == {"ok": True, "value": True}
    assert mqtt.command("plant/relay5", "OFF") == {"ok": True, "value": False}
    assert {(each["register"], each["count"]) for each in simulator.requests() if each["function"] == 1} == {(0, 8)}


def test_a_board_that_sends_its_coil_bytes_backwards_is_described_by_where_each_is_read(site):
    simulator = site.simulate_on("rtu", plant.MODEL)
    relay = {"relay12": "{table: coil, register: 19, writable: true, write: {register: 11}}"}
    mqtt = site.bridge(device(relay, "fixed_reads: {coil: [0..31]}"))
    mqtt.wait_for_values("plant", relay12=False)
    simulator.fault(1, "patch", function=1, offset=3, bytes=[0, 0, 8, 0])
    assert mqtt.command("plant/relay12", "ON")["ok"]
    assert simulator.writes() == [(5, 11, [1])]


def test_a_gateway_that_puts_the_newest_id_on_a_late_reply_gives_no_wrong_value(site):
    simulator = simulate(site)
    simulator.control("gateway", ms=1000, newest_id=True)
    mqtt = start(site, timeout=DEFAULT_TIMEOUT)
    simulator.fault(1, "late", ms=650, every=10, times=4)
    wait_until(lambda: simulator.counters()["faulted"] == 4, "four late replies")
    simulator.wait_for_requests(9)
    expect_only_true_values(mqtt)


def test_after_exception_0b_a_unit_is_left_alone_while_its_late_reply_may_come(site):
    simulator = simulate(site)
    start(site, timeout=DEFAULT_TIMEOUT)
    simulator.fault(1, "exception", code=0x0B, times=1)
    wait_until(lambda: simulator.counters()["faulted"] == 1, "the exception")
    simulator.wait_for_requests(1)
    requests = simulator.requests()
    (index,) = (index for index, request in enumerate(requests) if request["outcome"] == "faulted")
    assert requests[index + 1]["time"] - requests[index]["time"] > 0.5


def test_devices_that_share_a_reply_address_never_get_each_others_late_reply(site):
    simulator = simulate(site, "rtu", "generic@2")
    simulator.set(2, 0, 33)
    simulator.fault(1, "late", ms=650, every=3, times=3)
    simulator.fault(2, "patch", offset=0, bytes=[1])
    simulator.control("delay", device=2, ms=200)
    points = {"a": POINTS["a"]}
    devices = [device(points), device(points, "reply_address: 1", name="other", address=2)]
    mqtt = site.bridge("\n".join(devices), timeout=DEFAULT_TIMEOUT)
    mqtt.wait_for_values("other", a=33)
    simulator.wait_for_requests(10, address=1)
    mqtt.catch_up()
    assert set(mqtt.values("other/a")) <= {33, None} and set(mqtt.values("plant/a")) <= {11, None}


@pytest.mark.parametrize("code, ms", [(0x0B, 1000), (0, 1000), (0, 2000)], ids=["0B", "silence", "long silence"])
def test_dead_units_behind_a_slow_gateway_cost_the_healthy_one_nothing(site, code, ms):
    simulator = simulate(site)
    simulator.control("gateway", ms=ms, code=code)
    dead = [device({"a": POINTS["a"]}, name=f"dead{n}", address=n, poll="1s") for n in (2, 3)]
    mqtt = start(site, "\n".join([*dead, device(poll="200ms")]), timeout=DEFAULT_TIMEOUT)
    for address in (2, 3):
        mqtt.wait_for_text(f"dead{address}/availability", "offline")
    simulator.wait_for_requests(1, outcome="no_device")
    simulator.wait_for_requests(8, address=1)
    assert mqtt.command("plant/setpoint", "5")["ok"]
    expect_only_true_values(mqtt)
    assert [message.text for message in mqtt.on("plant/availability")][-1:] == ["online"]
    assert "offline" not in [message.text for message in mqtt.on("plant/availability")]
    assert ("exception 0B" in site.latest_daemon.log) == bool(code)
    assert "baud" not in site.latest_daemon.log


@pytest.mark.parametrize("delay", [0, 20])
@pytest.mark.parametrize("transport", ["tcp", "rtu_over_tcp"])
def test_a_device_that_closes_after_each_reply(site, transport, delay):
    simulator = simulate(site, transport)
    simulator.fault(1, "close_after", ms=delay)
    mqtt = start(site, timeout=0.3)
    for value in range(1, 6):
        assert mqtt.command("plant/setpoint", str(value)) == {"ok": True, "value": value}
        assert mqtt.command("plant/flag", "TOGGLE") == {"ok": True, "value": value % 2 == 1}
    assert len(simulator.writes()) == 10
    expect_only_true_values(mqtt)


def test_the_first_action_is_whole_on_a_device_that_closes_after_each_reply(site):
    simulator = simulate(site)
    simulator.fault(1, "close_after", ms=20)
    keys = "actions: {go: {steps: [{write: 1, value: 1}, {write: 2, value: 2}, {write: 3, value: 3}]}}"
    mqtt = site.bridge(device({"a": POINTS["a"]}, keys, poll="1h"))
    wait_until(lambda: simulator.counters()["connections"] == 2, "the second connection")
    assert mqtt.command("plant/go", "PRESS")["ok"]
    assert [register for _, register, _ in simulator.writes()] == [1, 2, 3]


def test_a_write_that_cannot_be_read_back_is_not_repeated_for_a_closed_connection(site):
    simulator = simulate(site)
    mqtt = start(site, device({**POINTS, "dose": "{register: 9, access: write_only, writable: true}"}, "retries: 0"))
    simulator.fault(1, "close", function=6)
    assert mqtt.command("plant/dose", "5")["error"] == "bus_down"
    assert [request["function"] for request in simulator.requests()].count(6) == 1


@pytest.mark.parametrize("retries", [0, 1])
def test_a_device_that_resets_an_idle_connection_at_its_next_request(site, retries):
    simulator = simulate(site)
    keys = f"retries: {retries}, actions: {{go: {{steps: [{{write: 9, value: 1}}]}}}}"
    mqtt = start(site, device(keys=keys, poll="1h"), mqtt=plant.HEALTH)
    mqtt.wait_for_values("plant", setpoint=0, flag=False)
    simulator.control("forget", ms=1000)
    # The second is never repeated, so it depends on what the first has taught.
    for point, payload in [("setpoint", "5"), ("go", "PRESS")]:
        since = mqtt.mark()
        wait_until(lambda: len(mqtt.on("bridge/health", since)) > 7, "the connection to grow idle")
        assert mqtt.command(f"plant/{point}", payload)["ok"]
    assert simulator.writes() == [(6, 0x1388, [5]), (6, 9, [1])]


def test_connect_delay(site):
    simulator = simulate(site)
    simulator.control("deaf", ms=700)
    assert "connect_delay" in complaint(on_line(site, "read", "--address", 1, "--register", 0, wait=0.1))
    assert "000B" in output(on_line(site, "read", "--address", 1, "--register", 0, "--connect-delay", "1500ms"))
    mqtt = start(site, device(keys="connect_delay: 1500ms"))
    simulator.control("disconnect")
    assert mqtt.command("plant/setpoint", "5")["ok"]
    expect_only_true_values(mqtt)


def test_a_transaction_id_that_loses_its_high_byte(site):
    simulator = simulate(site)
    simulator.control("delay", device=1, ms=0)
    simulator.fault(1, "patch", offset=0, bytes=[0])
    mqtt = start(site, device(keys="retries: 0", poll="1ms"))
    simulator.wait_for_requests(600)
    expect_only_true_values(mqtt)


@pytest.mark.parametrize(
    "transport, offset, patch, hint, keys",
    [
        ("tcp", 0, [0, 0], "transaction id is 0", "transaction_id: ignore"),
        ("tcp", 6, [255], "unit id is 255", "reply_address: 255"),
        ("rtu", 0, [0], "unit id is 0", "reply_address: 0"),
        ("ascii", 0, [7], "unit id is 7", "reply_address: 7"),
    ],
)
def test_the_log_names_an_odd_field_and_the_setting_that_takes_it(site, transport, offset, patch, hint, keys):
    simulator = simulate(site, transport, "generic@2")
    simulator.fault(1, "patch", offset=offset, bytes=patch)
    other = "\n" + device(name="other", address=2)
    mqtt = site.bridge(device() + other, timeout=0.2)
    mqtt.wait_for_text("plant/availability", "offline")
    log = site.latest_daemon.log
    assert hint in log and f"'{keys}'" in log and "baud" not in log
    site.restart(mqtt, device(keys=keys) + other)
    mqtt.wait_for_values("plant", a=11, b=22)
    assert mqtt.command("plant/flag", "ON")["ok"]


@pytest.mark.parametrize("kind, ms", [("late", 1.6), ("twice", 0.04)])
def test_with_no_transaction_id_a_stray_reply_still_gives_no_wrong_value(site, kind, ms):
    simulator = simulate(site)
    mqtt = start(site, device(keys="transaction_id: ignore"), timeout=0.2)
    simulator.fault(1, kind, ms=round(200 * ms * (PATIENCE if kind == "late" else 1)), every=3, times=4)
    wait_until(lambda: simulator.counters()["faulted"] == 4, "the stray replies")
    simulator.wait_for_requests(9)
    expect_only_true_values(mqtt, may_be_bad=True)


@pytest.mark.parametrize("unit", [0, 255])
def test_a_device_alone_on_its_bus_may_answer_with_any_unit_id(site, unit):
    simulate(site).fault(1, "patch", offset=6, bytes=[unit])
    assert start(site).command("plant/setpoint", "5")["ok"]


def test_an_exception_with_a_wrong_length_is_that_exception(site):
    simulator = simulate(site)
    simulator.control("remove", device=1, register=0x1388)
    simulator.fault(1, "patch", offset=5, bytes=[4])
    mqtt = start(site)
    mqtt.wait_for_measurement("plant/setpoint", error="device_exception")
    assert "offline" not in [message.text for message in mqtt.on("plant/availability")]


def test_a_reply_with_one_byte_too_many(site):
    simulator = site.simulate_on("tcp", plant.MODEL)
    simulator.set(1, 0, 0x4366, 0x8000)
    simulator.fault(1, "patch", offset=5, bytes=[8], append=[0x5F])
    site.bridge(device({"voltage": "{register: 0, type: f32}"})).wait_for_values("plant", voltage=230.5)


@pytest.mark.parametrize("kind", ["swapped_checksum", "long_count"])
def test_an_odd_rtu_frame_that_still_proves_itself(site, kind):
    simulate(site, "rtu").fault(1, kind)
    mqtt = start(site, timeout=0.2)
    assert mqtt.command("plant/flag", "ON")["ok"]
    expect_only_true_values(mqtt)


def test_a_point_that_must_be_read_alone(site):
    simulator = site.simulate_on("rtu", plant.MODEL)
    simulator.set(1, 10, 0, 2300, 5, 6, 7)
    simulator.stimulate(1, "when_alone", 11, 71)
    simulator.stimulate(1, "never_in_block", 13)
    points = {"voltage": "{register: 10, type: u32}", "before": "{register: 12}", "after": "{register: 14}"}
    points |= {"model": "{register: 11, read_alone: true}", "version": "{register: 13, read_alone: true}"}
    mqtt = site.bridge(device(points, "max_hole: 10"))
    mqtt.wait_for_values("plant", voltage=2300, model=71, before=5, version=6, after=7)
    assert simulator.counters()["refused"] == 0


def test_a_device_that_ships_at_address_255(site):
    site.simulate_on("rtu", "generic@255").set(255, 0, 0x1234)
    assert "1234" in output(on_line(site, "read", "--address", 255, "--register", 0))
