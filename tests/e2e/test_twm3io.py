"""The Pego module: signed settings, the masked write and its identity."""


import pytest
from harness.devices import TWM3IO

DEVICES = f"door: {{profile: {TWM3IO}, bus: line, address: 1, poll: 20ms}}"
OUTPUT_MODE = 771


@pytest.fixture
def module(site):
    return site.simulate_on("rtu", f"{TWM3IO}@1", baud=9600)


def test_inputs_and_alarms(site, module):
    module.stimulate(1, "inputs", 0b101)
    mqtt = site.bridge(DEVICES)
    mqtt.wait_for_values("door", input1=True, input2=False, input3=True, alarm_delay=0)
    alarms = ["alarm_e0", "alarm_e1", "alarm_e2", "alarm_e3", "alarm_eeprom"]
    for bit, raised in enumerate(alarms):
        module.set(1, 1280, 1 << bit)
        mqtt.wait_for_values("door", **{alarm: alarm == raised for alarm in alarms})


def test_a_negative_mode_is_written_and_read_back(site, module):
    mqtt = site.bridge(DEVICES)
    mqtt.wait_for_values("door", input2=False)
    result = mqtt.command("door/input2_mode", "-2")
    assert module.writes() == [(6, 769, [0xFFFE])]
    assert isinstance(result["value"], str)
    mqtt.wait_for_values("door", input2_mode=result["value"], input2=True, alarm_e2=True)


def test_the_output_is_written_with_its_mask(site, module):
    mqtt = site.bridge(DEVICES)
    mqtt.wait_for_values("door", output=False)
    assert mqtt.command("door/output", "ON") == {"ok": True, "value": True}
    assert mqtt.command("door/output", "TOGGLE") == {"ok": True, "value": False}
    assert module.writes() == [(6, 1536, [0x0101]), (6, 1536, [0x0100])]


def test_an_output_that_follows_the_alarms_refuses_and_says_why(site, module):
    mqtt = site.bridge(DEVICES)
    mqtt.wait_for_values("door", output=False)
    module.set(1, OUTPUT_MODE, 1)
    result = mqtt.command("door/output", "ON")
    assert not result["ok"]
    assert "output_mode" in result["message"]
    assert True not in mqtt.values("door/output")


def test_the_line_is_left_alone_while_the_module_holds_it(site):
    simulator = site.simulate_on("rtu", f"{TWM3IO}@1", "generic@2", baud=4800)
    site.bridge(DEVICES + "\nplc: {bus: line, address: 2, poll: 20ms, points: {count: {register: 0}}}")
    simulator.wait_for_requests(10, address=2)
    simulator.wait_for_requests(10, address=1)
    assert simulator.counters()["silence_violations"] == 0
