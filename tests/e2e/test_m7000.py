"""The transfer switch: its points, guards and actions."""

import pytest
from harness.devices import M7000

# Wire addresses.
MENU, SUBMENU, PARAMETER, VALUE = 0x4FFF, 0x5000, 0x5001, 0x5003
SAVE_OR_REBOOT = 0x2F02
NODE_ADDRESS = {"menu": 8, "submenu": 1, "parameter": 1}
SELECT_NODE_ADDRESS = [(6, MENU, [8]), (6, SUBMENU, [1]), (6, PARAMETER, [1])]
MENU_COMMANDS = """
    reset_maintenance_hours1 reset_maintenance_hours2 reset_maintenance_operations1 reset_maintenance_operations2
    reset_counters reset_limits reset_line_hours reset_breaker_hours reset_breaker_operations reset_events
    restore_defaults backup_parameters restore_backup force_io reset_alarms_a03_a04 simulate_line_failure
    """.split()


@pytest.fixture
def controller(site):
    return site.simulate_on("rtu", f"{M7000}@1", baud=115200, parity="even")


def start(site, allow="", **settings):
    mqtt = site.bridge(f"ats: {{profile: {M7000}, bus: line, address: 1, poll: 100ms, allow: [{allow}]}}", **settings)
    mqtt.wait_for_values("ats", line1_frequency=50)
    return mqtt


def test_registers_reach_their_points(site, controller):
    registers = {0x02: 231, 0x18: 398, 0x1E: 271, 0x3A: 7, 0x40: 1 | 1 << 17 | 1 << 21, 0x1D00: 0xFFFFFFFE}
    for register, value in registers.items():
        controller.set(1, register, value)
    mqtt = start(site)
    mqtt.wait_for_values("ats", line1_voltage_l1n=231, line2_voltage_l3l1=398, battery_voltage=27.1, counter1=-2)
    mqtt.wait_for_values("ats", breaker1_alarm_count=7, breaker1_closed=True, breaker2_closed=False, mode="auto")
    mqtt.wait_for_values("ats", alarm_a01=True, alarm_a02=False, alarm_a18=True, alarm_ua1=False, alarm_ua4=True)
    controller.set(1, 0x2F00, 3)
    mqtt.wait_for_values("ats", mode="test")
    assert controller.counters()["refused"] == 0
    assert controller.writes() == []


def test_all_that_moves_power_is_guarded(site, controller):
    mqtt = start(site)
    commands = {"mode": "off", "save": "{}", "reboot": "{}", "press_key": {"key": "off"}}
    commands["write_parameter"] = {**NODE_ADDRESS, "words": 2, "value": 8}
    commands |= {action: "{}" for action in [*MENU_COMMANDS, "reset", "save_and_reset"]}
    for point, payload in commands.items():
        assert mqtt.command(f"ats/{point}", payload)["error"] == "not_allowed", point
    assert controller.writes() == []


def test_each_menu_command_writes_its_number(site, controller):
    mqtt = start(site, ", ".join(MENU_COMMANDS))
    for action in MENU_COMMANDS:
        assert mqtt.command(f"ats/{action}", "{}")["ok"], action
    assert controller.writes() == [(6, 0x2FEF, [number]) for number in range(16)]


def test_the_mode_is_set_but_never_to_test(site, controller):
    mqtt = start(site, "mode")
    assert not mqtt.command("ats/mode", "test")["ok"]
    assert controller.writes() == []
    for number, mode in enumerate(["off", "manual", "auto"]):
        assert mqtt.command("ats/mode", mode) == {"ok": True, "value": mode}
        assert controller.get(1, 0x2F00) == number


def test_remote_variables_need_no_allow(site, controller):
    mqtt = start(site)
    assert mqtt.command("ats/rem1", "ON")["ok"]
    assert mqtt.command("ats/rem8", "OFF")["ok"]
    assert controller.writes() == [(6, 0x4EFF, [0xAA]), (6, 0x4F06, [0xBB])]


def test_a_key_press_is_a_mask_and_is_never_repeated(site, controller):
    mqtt = start(site, "press_key", timeout=0.5)
    controller.fault(1, "silent", function=6, times=1)
    assert mqtt.command("ats/press_key", {"key": "off"})["error"] == "timeout"
    assert controller.writes() == [(6, 0x2F09, [1 << 5])]


def test_the_clock_is_read_and_set(site, controller):
    mqtt = start(site)
    mqtt.wait_for_values("ats", clock="2026-01-05T10:00:00")
    assert mqtt.command("ats/set_clock", {"time": "2031-02-28T23:59:07"})["ok"]
    assert [controller.get(1, 0x28F0 + field) for field in range(6)] == [2031, 2, 28, 23, 59, 7]
    mqtt.wait_for_values("ats", clock="2031-02-28T23:59:07")


def test_a_parameter_is_written_as_in_the_manual_with_nothing_between_the_steps(site, controller):
    mqtt = start(site, "write_parameter")
    controller.control("delay", device=1, ms=40)
    assert mqtt.command("ats/write_parameter", {**NODE_ADDRESS, "words": 2, "value": 8})["ok"]
    assert controller.writes() == [*SELECT_NODE_ADDRESS, (16, VALUE, [0, 8])]
    steps = [request["sequence"] for request in controller.requests() if request["values"]]
    assert steps == list(range(steps[0], steps[0] + 4))


@pytest.mark.parametrize(
    "place, kind, value, words",
    [
        ({"menu": 1, "parameter": 5, "words": 1}, "number", 300, [300]),
        ({"menu": 12, "parameter": 1, "words": 2}, "number", 70000, [1, 4464]),
        ({"menu": 14, "submenu": 1, "parameter": 6, "words": 3}, "text", "kWh", [0x6B57, 0x6800, 0]),
        ({"menu": 8, "submenu": 1, "parameter": 6, "words": 2}, "ip", "192.0.2.44", [0xC000, 0x022C]),
    ],
)
def test_parameters_of_each_kind_are_written_and_read(site, controller, place, kind, value, words):
    mqtt = start(site, "write_parameter")
    assert mqtt.command("ats/write_parameter", {**place, "type": kind, "value": value})["ok"]
    assert controller.writes()[-1] == (16, VALUE, words)
    assert mqtt.command("ats/read_parameter", {**place, "type": kind}) == {"ok": True, "value": value}


def test_reading_a_parameter_needs_no_allow(site, controller):
    assert start(site).command("ats/read_parameter", {**NODE_ADDRESS, "words": 1}) == {"ok": True, "value": 1}


@pytest.mark.parametrize(
    "action, payload",
    [("reboot", "{}"), ("write_parameter", {**NODE_ADDRESS, "words": 2, "value": 8, "apply": True})],
)
def test_a_reboot_succeeds_with_no_reply(site, controller, action, payload):
    mqtt = start(site, action, timeout=0.5)
    assert mqtt.command(f"ats/{action}", payload)["ok"]
    controller.set(1, 0x02, 225)
    mqtt.wait_for_values("ats", line1_voltage_l1n=225)
    assert controller.writes()[-1] == (6, SAVE_OR_REBOOT, [4])
    assert controller.writes().count((6, SAVE_OR_REBOOT, [4])) == 1


def test_a_bad_argument_is_refused_before_the_first_step(site, controller):
    mqtt = start(site, "write_parameter, press_key")
    good = {**NODE_ADDRESS, "words": 1, "value": 8}
    for action, payload in [
        ("write_parameter", {**good, "value": 70000}),
        ("write_parameter", {**good, "value": "far too long"}),
        ("write_parameter", {**good, "words": 0}),
        ("write_parameter", {**good, "menu": -1}),
        ("write_parameter", {**good, "aply": True}),
        ("write_parameter", {**NODE_ADDRESS, "words": 1}),
        ("press_key", {"key": "sideways"}),
        ("set_clock", {"time": "2031-02-30T00:00:00"}),
        ("set_clock", {"time": "1999-12-31T00:00:00"}),
    ]:
        assert mqtt.command(f"ats/{action}", payload).get("error") in ("invalid_payload", "out_of_range"), payload
    assert controller.writes() == []


def test_a_failure_midway_names_its_step_and_ends_the_action(site, controller):
    mqtt = start(site, "write_parameter")
    result = mqtt.command("ats/write_parameter", {**NODE_ADDRESS, "words": 1, "value": 0, "apply": True})
    assert result["error"] == "device_exception"
    assert "step 4" in result["message"]
    assert controller.writes() == [*SELECT_NODE_ADDRESS, (16, VALUE, [0])]


def test_a_busy_device_is_asked_again(site, controller):
    mqtt = start(site, "save")
    controller.fault(1, "exception", code=6, function=6, times=1)
    assert mqtt.command("ats/save", "{}")["ok"]
    assert controller.writes() == [(6, SAVE_OR_REBOOT, [1])] * 2
