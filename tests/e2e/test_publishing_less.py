"""`min_interval`, a deadband with a heartbeat, and bare values."""

import pytest
from harness import plant
from harness.home_assistant import retained
from harness.waiting import wait_until


@pytest.fixture
def simulator(site):
    return site.simulate_on("tcp", plant.MODEL)


def level(keys):
    return plant.device({**plant.POINTS, "level": f"{{table: input, register: 0, {keys}}}"})


def test_min_interval_holds_back_numbers_and_nothing_else(site, simulator):
    points = {**plant.POINTS, "limit": "{register: 1, writable: true}"}
    mqtt = plant.start(site, plant.device(points).replace("points:", "min_interval: 1h, points:"))
    plant.set_level(simulator, 1, 2)
    plant.set_door(simulator, True, False, True)
    assert mqtt.command("plant/limit", "5")["ok"]
    simulator.fault(1, "exception", function=4, times=1)
    mqtt.wait_for_values("plant", level=2)
    assert mqtt.values("plant/level") == [0, None, 2]
    assert mqtt.values("plant/door") == [False, True, False, True]
    assert mqtt.values("plant/limit") == [0, 5]


def test_the_last_value_follows_though_no_poll_does(site, simulator):
    points = {"level": "{table: input, register: 0, min_interval: 2s}"}
    devices = plant.device(points, poll="1h").replace("points:", "actions: {go: {steps: [{write: 1, value: 1}]}}, points:")
    mqtt = site.bridge(devices)
    mqtt.wait_for_values("plant", level=0)
    simulator.set(1, 0, 9, table="input")
    # After an action, all is read once more.
    assert mqtt.command("plant/go", "PRESS")["ok"]
    mqtt.wait_for_values("plant", level=9)
    assert [request["function"] for request in simulator.requests()] == [4, 6, 4]


@pytest.mark.parametrize("heartbeat", ["0s", "50ms"])
def test_a_heartbeat_does_not_hide_a_drift_from_the_history(site, simulator, heartbeat):
    uplink = site.uplink()
    mqtt = plant.start(site, level(f"deadband: 5, heartbeat: {heartbeat}"))
    plant.cut_off(site, uplink)
    plant.set_level(simulator, *range(1, 16))
    uplink.restore()
    assert plant.history(mqtt, "level", 15) == [5, 10, 15]


@pytest.mark.parametrize("layout", ["point", "device"])
def test_plain_values(site, simulator, layout):
    points = {**plant.POINTS, "mode": "{register: 1, enum: {0: 'wait \"a\"'}}", "volts": "{register: 2, scale: 0.1}"}
    simulator.set(1, 2, 2305)
    settings = f"layout: {layout}\nplain_values: true"
    mqtt = site.bridge(plant.device(points), mqtt=settings, timeout=0.2)
    for point, text in {"level": "0", "door": "false", "mode": 'wait "a"', "volts": "230.5"}.items():
        mqtt.wait_for_text(f"plant/{point}/value", text)
    assert "plant/volts/value" in retained(site, "field2mqtt")
    simulator.fault(1, "silent")
    mqtt.wait_for_text("plant/volts/value", "")
    simulator.control("clear", device=1)
    mqtt.wait_for_text("plant/volts/value", "230.5")

    site.latest_daemon.kill()
    site.daemon(plant.device(points), mqtt=f"layout: {layout}")
    wait_until(lambda: not [each for each in retained(site, "field2mqtt") if each.endswith("/value")], "none to be left")
