"""The entities of points that are written in place."""

import json

import pytest
from harness import home_assistant, plant
from harness.entity import IGNORED, UNKNOWN
from harness.process import field2mqtt

LOOK = ("device_class", "state_class", "suggested_display_precision")
SENSORS = {
    "unit: V, scale: 0.1": ("voltage", "measurement", 1),
    "unit: mA, scale: 0.001": ("current", "measurement", 3),
    "unit: °C, type: f32": ("temperature", "measurement", 2),
    "unit: Hz": ("frequency", "measurement", 0),
    "unit: Ω": (None, "measurement", 0),
    "unit: '%'": (None, "measurement", 0),
    "unit: kWh, type: u32, scale: 0.01": ("energy", "total_increasing", 2),
    "unit: Wh, type: i32": ("energy", "total", 0),
    "unit: MWh, total: true": ("energy", "total_increasing", 0),
    "unit: '%', ha: {device_class: humidity, precision: 2}": ("humidity", "measurement", 2),
    "unit: m³, ha: {device_class: water}": ("water", "total_increasing", 0),
    "unit: V, ha: {device_class: none, state_class: none}": (None, None, 0),
    "unit: kWh, ha: {state_class: total}": ("energy", "total", 0),
}
NUMBERS = {
    "type: u16": (0, 65535, 1),
    "type: i16, scale: 0.1": (-3276.8, 3276.7, 0.1),
    "type: i16, scale: 0.5, min: 5, max: 80": (5, 80, 0.5),
    "scale: 0.0001, max: 2": (0, 2, 0.001),
    "scale: -1, offset: 10": (-65525, 10, 1),
    "bits: 4..7": (0, 15, 1),
    "type: f32, min: -1, max: 1": (-1, 1, 0.001),
    "map: {from: [4, 20], to: [0, 100]}": (0, 100, 0.001),
}
ODD_NAMES = ['Say "hi" \\ it\'s', "{{ 1 + 1 }} {% if %} {# #}", "Modalità è", "ポンプ مضخة 🚰"]


def device(points):
    return plant.device({f"p{n}": f"{{register: {2 * n}, {keys}}}" for n, keys in enumerate(points)})


def start(site, points):
    simulator = site.simulate(plant.MODEL)
    return simulator, home_assistant.start(site, device(points))


def test_classes_and_precision_follow_the_unit_unless_overridden(site):
    _, ha = start(site, SENSORS)
    assert {keys: tuple(map(ha[f"plant/p{n}"].get, LOOK)) for n, keys in enumerate(SENSORS)} == SENSORS


def test_numbers_carry_their_range_and_both_ends_can_be_set(site):
    simulator = site.simulate(plant.MODEL)
    simulator.set(1, 4, 10)  # p2 and p7 start in their ranges.
    simulator.set(1, 14, 10)
    ha = home_assistant.start(site, device([f"writable: true, {keys}" for keys in NUMBERS]))
    for n, expected in enumerate(NUMBERS.values()):
        assert tuple(ha[f"plant/p{n}"][key] for key in ("min", "max", "step")) == expected
        for end in expected[:2]:
            assert ha.operate(f"plant/p{n}", end)["ok"]
            ha.wait_for_state(f"plant/p{n}", end)


def test_a_number_outside_its_range_is_unknown(site):
    """Home Assistant would drop the value with an error, and go on showing the one before."""
    _, ha = start(site, ["writable: true, min: 5, max: 80"])
    ha.wait_for_state("plant/p0", UNKNOWN)


def test_categories_icons_and_disabled_points(site):
    look = "ha: {category: config, icon: 'mdi:pump', enabled: false}"
    _, ha = start(site, ["enabled: false", f"writable: true, {look}", f"writable: true, guarded: true, {look}"])
    control, locked = ha["plant/p1"], ha["plant/p2"]
    assert (control.platform, control["entity_category"], control["icon"]) == ("number", "config", "mdi:pump")
    assert (locked.platform, locked["entity_category"]) == ("sensor", "diagnostic")
    assert control["enabled_by_default"] is False and "plant/p0" not in ha.entities
    assert locked.state("5") == IGNORED


@pytest.mark.parametrize(
    "keys",
    [
        "unit: V, ha: {device_class: temperature}",
        "unit: V, ha: {device_class: water}",
        "unit: V, ha: {device_class: voltge}",
        "bit: 0, ha: {device_class: voltage}",
        "unit: kWh, ha: {state_class: measurement}",
        "ha: {icon: pump}",
        "writable: true, min: 5, max: 5",
    ],
)
def test_a_setting_that_home_assistant_would_refuse_is_an_error_or_left_out(site, keys):
    checked = field2mqtt("check", "--config", site.config(device([keys])))
    if checked.returncode == 0:
        assert start(site, [keys])[1]["plant/p0"]["name"] == "p0"
    else:
        assert "config.yaml:" in checked.stderr


def test_odd_names_stay_text(site):
    quoted = [json.dumps(name, ensure_ascii=False) for name in ODD_NAMES]
    site.simulate(plant.MODEL)
    points = device([f"name: {name}" for name in quoted])
    ha = home_assistant.start(site, points.replace("bus: line", f"name: {quoted[1]}, bus: line"))
    for n, name in enumerate(ODD_NAMES):
        assert (ha[f"plant/p{n}"]["name"], ha[f"plant/p{n}"]["device"]["name"]) == (name, ODD_NAMES[1])
        ha.wait_for_state(f"plant/p{n}", 0)


def test_every_option_can_be_selected_however_odd(site):
    labels = [*ODD_NAMES, "none", '"quoted"', "1200"]
    enum = ", ".join(f"{raw}: {json.dumps(label, ensure_ascii=False)}" for raw, label in enumerate(labels))
    simulator, ha = start(site, [f"writable: true, enum: {{{enum}}}"])
    assert ha["plant/p0"]["options"] == [label.replace("none", "(none)") for label in labels]
    for raw, option in enumerate(ha["plant/p0"]["options"]):
        assert ha.operate("plant/p0", option)["ok"], option
        assert simulator.get(1, 0) == raw
        ha.wait_for_state("plant/p0", option)
    simulator.set(1, 0, 99)
    ha.wait_for_state("plant/p0", UNKNOWN)


def test_text_is_cut_to_what_a_state_holds(site):
    simulator, ha = start(site, ["type: string, words: 2"])
    simulator.set(1, 0, 0x7B7B, 0x2241)
    ha.wait_for_state("plant/p0", '{{"A')
    assert ha["plant/p0"].state(json.dumps({"value": "x" * 300, "quality": "good"})) == "x" * 255
