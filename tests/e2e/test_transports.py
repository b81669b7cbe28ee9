"""Every profile on every transport, and the settings of a line."""

import socket

import pytest
from harness.devices import EMB, ID5000, M7000, RB01C1, TWM3IO
from harness.process import IS_EMULATED, field2mqtt
from harness.site import TRANSPORTS
from harness.waiting import wait_until

# A reading, then a command and what it leaves in which register.
EXERCISES = {
    RB01C1: ({"supply_voltage": 24}, "relay1", "ON", 2434, 1),
    EMB: ({"input8": False}, "relay3", "ON", 8, 4),
    M7000: ({"line1_voltage_l1n": 230}, "rem2", "ON", 0x4F01, 1),
    ID5000: ({"measurement": 482.5}, "filter", "7", 246, 7),
    TWM3IO: ({"input1": False}, "output", "ON", 259, 1),
}
COUNTER = "plc: {bus: line, address: 3, poll: 30ms, points: {count: {register: 0}, other: {register: 9}}}"


def exercise(site, simulator, model, address=17):
    readings, point, payload, register, stored = EXERCISES[model]
    mqtt = site.bridge(f"unit: {{profile: {model}, bus: line, address: {address}}}")
    mqtt.wait_for_values("unit", **readings)
    assert mqtt.command(f"unit/{point}", payload)["ok"]
    assert simulator.get(address, register) == stored
    assert_nothing_refused(simulator)
    return mqtt


def assert_nothing_refused(simulator):
    assert [request for request in simulator.requests() if request["outcome"] != "answered"] == []
    assert simulator.counters()["garbled"] == 0


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("model", EXERCISES)
def test_every_profile_works_on_every_transport(site, model, transport):
    simulator = site.simulate_on(transport, f"{model}@17", parity="even" if model == RB01C1 else "none")
    exercise(site, simulator, model)


def test_ascii_with_seven_data_bits(site):
    exercise(site, site.simulate_on("ascii", f"{M7000}@17", data_bits=7, parity="even"), M7000)


needs_any_rate = pytest.mark.skipif(IS_EMULATED, reason="QEMU can set a port only to the classic rates, not to 14400")


@pytest.mark.parametrize("baud", [300, pytest.param(14400, marks=needs_any_rate)])
def test_an_unusual_rate_is_set_exactly(site, baud):
    simulator = site.simulate_on("rtu", f"{TWM3IO}@17", baud=baud)
    mqtt = site.bridge(f"unit: {{profile: {TWM3IO}, bus: line, address: 17}}")
    mqtt.wait_for_values("unit", input1=False)
    assert_nothing_refused(simulator)


def test_an_address_above_247_where_the_profile_allows_it(site):
    exercise(site, site.simulate_on("rtu", f"{ID5000}@250"), ID5000, address=250)


def test_an_address_above_247_is_otherwise_a_config_error(site):
    outcome = field2mqtt("check", "--config", site.config(f"unit: {{profile: {TWM3IO}, bus: line, address: 250}}"))
    assert outcome.returncode == 2
    assert "248-255" in outcome.stderr


@needs_any_rate
def test_devices_keep_their_own_settings_on_a_shared_line(site):
    simulator = site.simulate(f"{RB01C1}@0x81", f"{ID5000}@5:9600:none", f"{TWM3IO}@6:14400")
    mqtt = site.bridge(
        f"""
        pumps: {{profile: {RB01C1}, bus: line, address: 0x81}}
        speed: {{profile: {ID5000}, bus: line, address: 5, baud: 9600, parity: none}}
        door: {{profile: {TWM3IO}, bus: line, address: 6, baud: 14400}}
        """
    )
    mqtt.wait_for_values("pumps", supply_voltage=24)
    mqtt.wait_for_values("speed", measurement=482.5)
    assert mqtt.command("door/output", "ON") == {"ok": True, "value": True}
    assert_nothing_refused(simulator)


def test_a_slower_device_gets_its_own_silence_after_a_faster_one_that_holds_the_line(site):
    simulator = site.simulate(f"{TWM3IO}@6:14400", "generic@3:1200:even")
    site.bridge(
        f"""
        door: {{profile: {TWM3IO}, bus: line, address: 6, baud: 14400, poll: 1ms}}
        plc: {{bus: line, address: 3, baud: 1200, poll: 1ms, points: {{count: {{register: 0}}}}}}
        """
    )
    simulator.wait_for_requests(10, address=3)
    assert_nothing_refused(simulator)


@pytest.mark.parametrize("host", ["localhost", "::1"])
def test_a_host_name_and_ipv6(site, host):
    if host == "::1":
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError as error:
            pytest.skip(f"no IPv6 on loopback: {error}")
    site.simulate_on("tcp", "generic@3", host=host).set(3, 0, 42)
    site.bridge(COUNTER).wait_for_values("plc", count=42)


@pytest.mark.parametrize("transport", ["tcp", "rtu_over_tcp"])
def test_it_reconnects(site, transport):
    simulator = site.simulate_on(transport, "generic@3")
    simulator.control("unplug")
    mqtt = site.bridge(COUNTER)
    mqtt.wait_for_measurement("plc/count", value=None, error="bus_down")
    simulator.control("replug")
    mqtt.wait_for_values("plc", count=0)
    # Connections that all end at once would be taken for a habit of the device.
    simulator.wait_for_requests(25, register=0)

    simulator.control("disconnect")
    simulator.set(3, 0, 1)
    mqtt.wait_for_values("plc", count=1)

    simulator.control("unplug")
    mqtt.wait_for_text("plc/availability", "offline")
    simulator.set(3, 0, 2)
    simulator.control("replug")
    mqtt.wait_for_values("plc", count=2)
    assert simulator.counters()["connections"] == 3


def test_a_late_tcp_reply_is_not_taken_for_another_request(site):
    simulator = site.simulate_on("tcp", "generic@3")
    simulator.set(3, 0, 111)
    simulator.set(3, 9, 999)
    mqtt = site.bridge(COUNTER, timeout=0.2)
    mqtt.wait_for_values("plc", count=111, other=999)
    # Slow replies keep a request open nearly all the time, so that each late one lands in another's wait.
    simulator.control("delay", device=3, ms=50)
    simulator.fault(3, "late", ms=250, every=3, times=4)
    wait_until(lambda: simulator.counters()["faulted"] == 4, "four late replies")
    simulator.wait_for_requests(10)
    mqtt.catch_up()
    assert set(mqtt.values("plc/count")) - {None} == {111}
    assert set(mqtt.values("plc/other")) - {None} == {999}


@pytest.mark.parametrize("transport", TRANSPORTS[1:])
@pytest.mark.parametrize("fault", ["pieces", "twice", "stray_bytes", "cut_short", "bad_checksum", "wrong_address"])
def test_a_damaged_reply_gives_no_wrong_value(site, transport, fault):
    simulator = site.simulate_on(transport, "generic@3")
    simulator.set(3, 0, 110)
    simulator.set(3, 9, 990)
    mqtt = site.bridge(COUNTER, timeout=0.3)
    mqtt.wait_for_values("plc", count=110, other=990)
    simulator.fault(3, fault, every=3, times=2)
    wait_until(lambda: simulator.counters()["faulted"] == 2, "two damaged replies")
    simulator.set(3, 0, 220)
    mqtt.wait_for_values("plc", count=220, other=990)
    assert set(mqtt.values("plc/count")) - {None} == {110, 220}
    assert set(mqtt.values("plc/other")) - {None} == {990}
