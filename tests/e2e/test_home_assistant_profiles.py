"""Each shipped profile's entities, against Home Assistant's rules."""

import json

import pytest
from harness import home_assistant, rb01c1
from harness.devices import EMB, ID5000, M7000, RB01C1, TWM3IO, event_line, event_text
from harness.entity import IGNORED, UNKNOWN
from harness.waiting import wait_until

MAKERS = {RB01C1: "PINE", EMB: "PROCOEL", M7000: "BTicino", ID5000: "ESAM", TWM3IO: "PEGO"}
GUARDED = {
    M7000: {"mode": "select", "reset_counters": "button", "restore_defaults": "button", "save": "button"},
    ID5000: {"station_address": "number", "baud_rate": "select"},
}
COMMANDS = ["ON", "TOGGLE", "1", "21.5", "true", "null", "auto", '"quality"', "[1]", '{"value":"ON","id":"a"}']


def start(site, profile, keys=""):
    simulator = site.simulate_on("tcp", f"{profile}@17")
    return simulator, home_assistant.start(site, f"unit: {{profile: {profile}, bus: line, address: 17, {keys}}}")


def all_points(ha):
    """Waits for the entity of every point but the secret."""
    info = ha.mqtt.wait_for_json("unit/info", lambda info: info["points"])
    ids = [point if isinstance(point, str) else point["id"] for point in info["points"]]
    return {point: ha[f"unit/{point}"] for point in ids if point != "password"}


def measurement(value, quality="good", flags=()):
    return json.dumps({"value": value, "quality": quality, "flags": flags, "time": "2026-01-05T10:00:00.123Z"})


def samples(entity):
    if entity.platform in ("switch", "binary_sensor"):
        return [True, False]
    if entity.is_numeric:
        return [entity.get("min", 0), entity.get("max", -12.5)]
    return entity.get("options", ["MODALITÀ {{ 1 }}"])


def check_templates(entity):
    for value in samples(entity):
        assert entity.state(measurement(value)) == value
        assert entity.state(measurement(value, "uncertain", ["OR"])) == value
    missing = measurement(None, "bad", ["NA", "OR"])
    assert entity.state(missing) is UNKNOWN
    optional = {"sign": None, "reported": None}
    assert {**optional, **entity.attributes(missing)} == {"quality": "bad", "flags": ["NA", "OR"], **optional}
    # A point's topic is emptied when it is removed.
    assert entity.state("") is (IGNORED if entity.platform in ("switch", "number") else UNKNOWN)
    assert entity.attributes("") == {}


@pytest.mark.parametrize("access", ["default", "read_only"])
@pytest.mark.parametrize("profile", MAKERS)
def test_every_point_has_a_working_entity(site, profile, access):
    _, ha = start(site, profile, "read_only: true" if access == "read_only" else "")
    check_device(ha, profile)
    controls = [entity for entity in ha.entities.values() if "command_topic" in entity]
    assert bool(controls) == (access == "default")
    for name, platform in GUARDED.get(profile, {}).items():
        assert f"unit/{name}" not in ha.entities if platform == "button" else ha[f"unit/{name}"].platform == "sensor"


@pytest.mark.parametrize("profile", GUARDED)
def test_allowing_a_guarded_point_gives_it_a_control(site, profile):
    others = ["password"] if profile == ID5000 else ["write_parameter", "press_key"]
    _, ha = start(site, profile, f"allow: [{', '.join([*GUARDED[profile], *others])}]")
    assert {name: ha[f"unit/{name}"].platform for name in GUARDED[profile]} == GUARDED[profile]
    check_device(ha, profile)
    assert not {f"unit/{name}" for name in [*others, "read_parameter"]} & set(ha.entities)


def check_device(ha, profile):
    ha.mqtt.wait_for_text("unit/availability", "online")
    for point, entity in all_points(ha).items():
        assert entity["device"]["manufacturer"] == MAKERS[profile] and entity["device"]["model"]
        assert [entity["device"]["via_device"]] == ha["bridge/state"]["device"]["identifiers"]
        assert entity["name"] != point
        if entity.platform == "event":
            continue
        check_templates(entity)
        real = ha.mqtt.wait_for(f"unit/{point}")
        assert entity.state(real.text) == real.measurement["value"]
        if "command_topic" in entity:
            for command in COMMANDS:
                assert (entity.state(command), entity.attributes(command)) == (IGNORED, {})


@pytest.mark.parametrize("profile, key", [(M7000, "firmware"), (ID5000, "firmware"), (TWM3IO, "revision")])
def test_a_device_shows_its_firmware(site, profile, key):
    _, ha = start(site, profile)
    firmware = str(ha.mqtt.wait_for_json("unit/info", lambda info: info.get("identity"))["identity"][key])
    names = [f"unit/{point}" for point in all_points(ha)]
    wait_until(lambda: any(ha[name]["device"].get("sw_version") == firmware for name in names), f"version {firmware}")


def test_the_transfer_switchs_page_is_short(site):
    _, ha = start(site, M7000)
    points = all_points(ha)
    enabled = {point for point in points if points[point].get("enabled_by_default", True)}
    main = {point for point in enabled if "entity_category" not in points[point]}
    assert {"mode", "line1_voltage_l1n", "breaker1_closed", "global_alarm", "event"} <= main
    assert len(main) <= 30 and len(enabled) < len(points) / 2
    assert points["alarm_a01"]["entity_category"] == "diagnostic" and "limit1" not in enabled
    assert points["rem1"]["entity_category"] == ha["unit/set_clock"]["entity_category"] == "config"
    assert points["rem1"]["optimistic"] is True


def test_the_transfer_switchs_event_select_and_button(site):
    simulator, ha = start(site, M7000, "allow: [mode, save], points: {event: {poll: 50ms}}")
    simulator.wait_for_requests(3, register=0x502F)
    simulator.stimulate(17, "events", texts=[event_line(1)])
    event = {"event_type": "event", "text": event_text(1), "code": "E1001", "device_time": "2026-01-05T10:00:01"}
    ha.wait_for_state("unit/event", {**event, "time": ha.mqtt.wait_for("unit/event").measurement["time"]})
    assert ha.operate("unit/mode", "manual")["ok"]
    ha.wait_for_state("unit/mode", "manual")
    assert ha.operate("unit/save")["ok"] and ha.operate("unit/set_clock")["ok"]
    assert (6, 0x2F02, [1]) in simulator.writes()


def test_a_relay_that_cannot_be_read_is_assumed(site):
    simulator, ha = start(site, EMB)
    assert ha["unit/relay2"]["optimistic"] is True
    assert ha.operate("unit/relay2", True)["ok"]
    assert simulator.get(17, 8) == 0b10


def test_the_rb01c1s_relay_and_output(site, board, pumps):
    ha = home_assistant.HomeAssistant(site)
    assert not ha["pumps/relay1"].get("optimistic")
    for state in (True, False):
        assert ha.operate("pumps/relay1", state)["ok"]
        assert board.get(rb01c1.BOARD, rb01c1.RELAY) == state
        ha.wait_for_state("pumps/relay1", state)
    assert [ha["pumps/aout0"][key] for key in ("min", "max", "step")] == [0, 10, 0.001]
    assert ha.operate("pumps/aout0", 2.5)["ok"]
    assert board.get(rb01c1.BOARD, rb01c1.AOUT) == 2500

    assert ha.mqtt.command("pumps/relay1", "ON", own_topic=True)["ok"]
    ha.wait_for_state("pumps/relay1", True)
    wait_until(lambda: ha.attributes("pumps/relay1") == {"quality": "good", "flags": []}, "the attributes to return")


def test_flags_and_sign_are_attributes(site, board, pumps):
    ha = home_assistant.HomeAssistant(site)
    board.set(rb01c1.BOARD, rb01c1.CURRENT_DC, rb01c1.NEGATIVE | rb01c1.OR | 550)
    ha.wait_for_state("pumps/relay1_current_dc", -0.55)
    assert ha.attributes("pumps/relay1_current_dc") == {"quality": "uncertain", "flags": ["OR"], "sign": "negative"}
    board.set(rb01c1.BOARD, rb01c1.CURRENT_RMS, rb01c1.NA)
    ha.wait_for_state("pumps/relay1_current_rms", UNKNOWN)
    assert ha.attributes("pumps/relay1_current_rms") == {"quality": "bad", "flags": ["NA"]}
