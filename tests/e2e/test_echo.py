"""Adapters that return what is sent. The echo of a single write is the same as its acknowledgement."""

import pytest
from harness import plant

pytestmark = pytest.mark.parametrize("transport", ["rtu", "ascii", "rtu_over_tcp"])
declared_or_not = pytest.mark.parametrize("declared", [True, False], ids=["declared", "undeclared"])
HINT = "set 'echo: true'"


def echoing_line(site, transport, declared):
    simulator = site.simulate_on(transport, plant.MODEL)
    simulator.control("echo", on=True)
    site.bus += ", echo: true" if declared else ""
    return simulator


@declared_or_not
def test_reads_and_writes_work_and_only_an_undeclared_echo_is_logged(site, transport, declared):
    simulator = echoing_line(site, transport, declared)
    mqtt = plant.start(site, timeout=0.3)
    plant.set_level(simulator, 77)
    mqtt.wait_for_values("plant", level=77)
    assert mqtt.command("plant/valve", "ON") == {"ok": True, "value": True}
    assert plant.valve(simulator) == 1
    assert set(mqtt.values("plant/level")) == {0, 77}
    assert site.latest_daemon.log.count(HINT) == (0 if declared else 1)


@declared_or_not
def test_an_echo_does_not_acknowledge_a_write(site, transport, declared):
    simulator = echoing_line(site, transport, declared)
    mqtt = plant.start(site, timeout=0.2)
    simulator.fault(1, "silent", function=5)
    assert mqtt.command("plant/valve", "ON")["error"] == "timeout"
    assert True not in mqtt.values("plant/valve")


@declared_or_not
def test_an_echo_with_no_device_acknowledges_nothing(site, transport, declared):
    echoing_line(site, transport, declared)
    mqtt = site.bridge(plant.device(address=9), timeout=0.2)
    if not declared:
        site.latest_daemon.wait_for_log(HINT)
    assert mqtt.command("plant/valve", "ON")["error"] == "timeout"
    mqtt.wait_for_text("plant/availability", "offline")
    assert set(mqtt.values("plant/valve") + mqtt.values("plant/level")) <= {None}
