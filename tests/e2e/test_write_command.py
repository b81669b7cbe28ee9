"""`write` sets a point under the checks and guards of MQTT."""

import json
import signal

import pytest
from harness.commissioning import bus_options, complaint, on_line, output, parsed, timeout
from harness.devices import EMB, ID5000, M7000, RB01C1
from harness.process import BINARY, field2mqtt

BOARD = ("--address", "0x81", "--profile", RB01C1)
EMB_OUTPUTS = 8


@pytest.fixture(params=["rtu", "tcp", "can"])
def line(site, request):
    model = f"{RB01C1}@0x81"
    return site.simulate_can(model) if request.param == "can" else site.simulate_on(request.param, model, parity="even")


def value_of(site, point):
    return parsed(on_line(site, "read", *BOARD, "--json", point))[point]["value"]


def test_sets_a_point_and_gives_the_result(site, line):
    assert output(on_line(site, "write", *BOARD, "relay1", "ON")) == "relay1: true\n"
    assert value_of(site, "relay1") is True
    assert parsed(on_line(site, "write", *BOARD, "--json", "relay1", "TOGGLE")) == {"ok": True, "value": False}
    assert value_of(site, "relay1") is False


def test_for_switches_back(site, line):
    output(on_line(site, "write", *BOARD, "relay1", '{"value":"ON","for":"200ms"}'))
    assert [any(values) for _, _, values in line.writes()] == [True, False]


def test_ctrl_c_switches_back_early(site):
    line = site.simulate_on("rtu", f"{RB01C1}@0x81", parity="even")
    hold = ("relay1", '{"value":"ON","for":"10min"}')
    writing = site.spawn("write", BINARY, "write", *bus_options(site), *timeout(2), *BOARD, *hold)
    writing.wait_for_log("relay1: true")
    writing.signal(signal.SIGINT)
    assert writing.wait() == 0
    assert [any(values) for _, _, values in line.writes()] == [True, False]


def test_a_bad_command_sends_nothing(site):
    line = site.simulate_on("tcp", f"{RB01C1}@0x81")
    for point, value, error in [
        ("aout0", "99", "out_of_range"),
        ("supply_voltage", "1", "read_only"),
        ("relay9", "ON", "unknown_point"),
    ]:
        outcome = on_line(site, "write", *BOARD, "--json", point, value)
        assert error in complaint(outcome)
        assert json.loads(outcome.stdout)["error"] == error
    assert line.requests() == []


def test_a_negative_number_is_a_value(site):
    line = site.simulate_on("tcp", "generic@1")
    config = site.config("meter: {bus: line, address: 1, points: {trim: {register: 0, type: i16, writable: true}}}")
    assert output(field2mqtt("write", "--config", config, "trim", "-5")) == "trim: -5\n"
    assert line.get(1, 0) == 0xFFFB


def test_a_write_that_does_not_take_is_a_failure(site):
    site.simulate_on("tcp", f"{RB01C1}@0x81").fault(0x81, "ignore_write")
    assert "not_confirmed" in complaint(on_line(site, "write", *BOARD, "relay1", "ON"))


def test_guarded_points_and_actions_need_allow(site):
    line = site.simulate_on("tcp", f"{M7000}@5")
    switch = ("--address", 5, "--profile", M7000)
    assert "not_allowed" in complaint(on_line(site, "write", *switch, "mode", "manual"))
    assert "not_allowed" in complaint(on_line(site, "write", *switch, "--allow", "mode", "save", "PRESS"))
    config = site.config(f"ats: {{profile: {M7000}, bus: line, address: 5}}")
    assert "from there" in complaint(field2mqtt("write", "--config", config, "--allow", "mode", "mode", "manual"), 2)
    assert line.writes() == []

    assert output(on_line(site, "write", *switch, "--allow", "mode", "mode", "manual")) == 'mode: "manual"\n'
    assert output(on_line(site, "write", *switch, "--allow", "save", "save", "PRESS")) == "save: done\n"
    assert len(line.writes()) == 2
    assert line.writes()[1] == (6, 0x2F02, [1])


def test_without_the_store_only_a_whole_shadowed_word_is_written(site):
    line = site.simulate_on("rtu", f"{EMB}@1")
    board = ("--address", 1, "--profile", EMB)
    assert "write the whole word" in complaint(on_line(site, "write", *board, "relay1", "ON"))
    assert line.writes() == []
    output(on_line(site, "write", *board, "outputs", "5"))
    assert line.writes() == [(16, EMB_OUTPUTS, [5])]


def test_a_shadowed_word_is_shared_with_the_service(site):
    line = site.simulate_on("rtu", f"{EMB}@1")
    devices = f"io: {{profile: {EMB}, bus: line, address: 1}}"
    mqtt = site.bridge(devices)
    assert mqtt.command("io/relay1", "ON")["ok"]

    def write_meanwhile():
        output(field2mqtt("write", "--config", site.folder / "config.yaml", "relay3", "ON"))
        assert line.get(1, EMB_OUTPUTS) == 0b101

    site.restart(mqtt, devices, meanwhile=write_meanwhile)
    assert mqtt.command("io/relay2", "ON")["ok"]
    assert line.get(1, EMB_OUTPUTS) == 0b111


@pytest.mark.parametrize(
    "arguments, sent",
    [
        (("--register", "0x4000", 7), (6, 0x4000, [7])),
        (("--register", 20, "0x4000", -1), (16, 20, [0x4000, 0xFFFF])),
        (("--register", 20, "--function", 16, 7), (16, 20, [7])),
        (("--register", 3, "--table", "coil", "on"), (5, 3, [1])),
    ],
)
def test_a_raw_write_is_sent_once_and_not_read_back(site, arguments, sent):
    line = site.simulate_on("rtu", "generic@1")
    assert "written" in output(on_line(site, "write", "--address", 1, *arguments))
    assert (line.writes(), len(line.requests())) == ([sent], 1)


def test_a_raw_write_with_no_reply_says_that_it_may_have_worked(site):
    line = site.simulate_on("rtu", "generic@1")
    line.fault(1, "lost_reply")
    assert "may have been carried out" in complaint(on_line(site, "write", "-a", 1, "--register", 0, 7, wait=0.1))
    assert len(line.writes()) == 1


def test_a_raw_write_keeps_the_guards_of_a_profile(site):
    line = site.simulate_on("tcp", f"{ID5000}@1")
    esam = ("write", "--address", 1, "--profile", ID5000, "--register")
    for arguments, reason in [
        ((*esam, 500, 7), "station_address, which is guarded"),
        ((*esam, 246, 11), "the highest value is 10"),
        ((*esam, 100, 1), "cannot be written"),
        (("write", "--address", 1, "--profile", M7000, "--register", "0x2F07", 0), "guarded"),
        (("write", "--address", 1, "--profile", EMB, "--register", 8, 1), "by that name"),
    ]:
        assert reason in complaint(on_line(site, *arguments))
    assert "whole number" in complaint(on_line(site, *esam, 246, "1.5"), 2)
    assert line.writes() == []
    output(on_line(site, *esam, 500, 7, "--allow", "station_address"))
    assert line.writes() == [(6, 499, [7])]


def test_a_raw_write_is_no_way_around_a_step_or_a_range(site):
    line = site.simulate_on("tcp", "generic@1")
    config = site.config("""
        plant:
          bus: line
          address: 1
          points:
            limit: {register: 0, writable: true, valid: {max: 9}}
            pump: {register: 1, writable: true, values: {on: 0xAA, off: 0x55}}
          actions:
            select: {steps: [{write: 40, value: 1}]}
            reset: {guarded: true, steps: [{write: 40, value: 255}, {write: 50, type: f32, value: 1.5}]}
    """)
    for register, value, reason in [(40, 255, "guarded"), (51, 0, "guarded"), (0, 10, "bad"), (1, 7, "bad")]:
        assert reason in complaint(field2mqtt("write", "--config", config, "--register", register, value))
    output(field2mqtt("write", "--config", config, "--register", 1, "0xAA"))
    assert line.writes() == [(6, 1, [0xAA])]
