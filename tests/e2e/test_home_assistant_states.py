"""What real Home Assistant has shown to go wrong."""

import json

import pytest
from harness import home_assistant, plant
from harness.devices import EMB, M7000, event_line
from harness.entity import IGNORED, UNKNOWN
from harness.waiting import wait_until

ATS = f"ats: {{profile: {M7000}, bus: line, address: 1, allow: [mode], points: {{event: {{poll: 50ms}}}}}}"


def test_after_a_refusal_an_assumed_switch_is_told_its_state_again(site):
    simulator = site.simulate_on("tcp", f"{EMB}@1")
    ha = home_assistant.start(site, f"io: {{profile: {EMB}, bus: line, address: 1}}")
    assert ha.operate("io/relay1", True)["ok"]
    simulator.fault(1, "exception", code=3, function=16)
    since = ha.mqtt.mark()
    assert ha.operate("io/relay1", False)["error"] == "device_exception"
    assert ha.mqtt.values("io/relay1", since) == [True]


def test_each_device_shows_its_last_refusal(site):
    site.simulate_on("tcp", plant.MODEL)
    ha = home_assistant.start(site, plant.PLANT)
    assert ha["bridge/refusal_plant"]["device"] == ha["plant/valve"]["device"]
    for _ in range(20):
        ha.mqtt.publish("plant/level/set", "1")
    message = ha.mqtt.command("plant/valve", "{{ 1 }}" + "x" * 300)["message"]
    ha.wait_for_state("bridge/refusal_plant", f"valve: {message}"[:255])


def test_the_connection_expires_unless_the_daemon_keeps_speaking(site):
    site.simulate_on("tcp", plant.MODEL)
    ha = home_assistant.start(site, plant.PLANT, mqtt=plant.HEALTH)
    connection = ha["bridge/state"]
    assert 0 < connection["expire_after"] < 45
    wait_until(lambda: len(ha.messages(connection["state_topic"])) > 5, "signs of life")
    assert {connection.state(text) for text in ha.messages(connection["state_topic"])} == {True, IGNORED}
    assert ha.mqtt.texts("bridge/state") == ["online"]


def test_equal_events_differ_for_home_assistant(site):
    simulator = site.simulate_on("tcp", f"{M7000}@1")
    ha = home_assistant.start(site, ATS)
    simulator.wait_for_requests(3, register=0x502F)
    simulator.stimulate(1, "events", texts=[event_line(1)] * 3)
    wait_until(lambda: len(ha.mqtt.on("ats/event")) == 3, "three events")
    assert len({json.dumps(ha["ats/event"].state(text)) for text in ha.mqtt.texts("ats/event")}) == 3


@pytest.mark.parametrize("label", ["test", "it's {{ 1 }} \\ \"ü\"%}"])
def test_a_select_offers_only_what_can_be_set(site, label):
    site.simulate_on("tcp", plant.MODEL)
    keys = f"register: 0, writable: true, enum: {{0: {json.dumps(label)}, 1: auto}}"
    ha = home_assistant.start(site, plant.device({"mode": f"{{{keys}, write: {{register: 1, values: {{auto: 1}}}}}}"}))
    assert ha["plant/mode"]["options"] == ["auto"]
    ha.wait_for_state("plant/mode", UNKNOWN)
    assert ha.attributes("plant/mode")["reported"] == label


def test_the_transfer_switch_does_not_offer_its_test_mode(site):
    site.simulate_on("tcp", f"{M7000}@1")
    assert "test" not in home_assistant.start(site, ATS)["ats/mode"]["options"]


CLASSES = {
    "unit: kwh": ("energy", "kWh", "total_increasing"),
    "unit: VAr": ("reactive_power", "var", "measurement"),
    "unit: ℃": ("temperature", "°C", "measurement"),
    "unit: kV": ("voltage", "kV", "measurement"),
    "unit: kvar": ("reactive_power", "kvar", "measurement"),
    "unit: l/h": ("volume_flow_rate", "L/h", "measurement"),
    "unit: mW": ("power", "mW", "measurement"),
    "unit: MW": ("power", "MW", "measurement"),
    "unit: mw": (None, "mw", "measurement"),
    "unit: ug/m3, ha: {device_class: pm25}": ("pm25", "µg/m³", "measurement"),
    "unit: kVArh, ha: {device_class: reactive_energy}": ("reactive_energy", "kvarh", "total_increasing"),
    "unit: EUR, ha: {device_class: monetary}": ("monetary", "EUR", "total"),
    "unit: W, total: true": (None, "W", "total_increasing"),
    "unit: W, total: true, ha: {device_class: power}": ("power", "W", None),
    "unit: h, total: true": ("duration", "h", "total_increasing"),
}


def test_units_and_classes(site):
    site.simulate_on("tcp", plant.MODEL)
    points = {f"p{n}": f"{{register: {n}, {keys}}}" for n, keys in enumerate(CLASSES)}
    ha = home_assistant.start(site, plant.device(points))
    shown = ("device_class", "unit_of_measurement", "state_class")
    assert {keys: tuple(map(ha[f"plant/p{n}"].get, shown)) for n, keys in enumerate(CLASSES)} == CLASSES
    assert "warning" not in site.latest_daemon.log
