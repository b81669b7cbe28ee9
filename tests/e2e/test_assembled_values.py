"""Values that lie in several places, lists of bits, and profiles that fit several models."""

import itertools

import pytest
from harness import plant
from harness.commissioning import on_line, parsed
from harness.fake_device import FakeDevice
from harness.process import field2mqtt
from harness.waiting import wait_until


def serve(site, registers):
    """`registers()` gives the registers for the next request. A read of any other is refused."""

    def answer(first, count):
        now = registers()
        wanted = range(first, first + count)
        return [now[at] for at in wanted] if all(at in now for at in wanted) else 2

    return FakeDevice(site, answer)


def scaled(at):
    return {"power": "{register: 0, exponent_from: sf}", "sf": f"{{register: {at}, type: i16, enabled: false}}"}


@pytest.mark.parametrize(
    "at, between, requests_a_change",
    [(5, range(5), 1), (5, [], 4), (300, [], 4)],
    ids=["one reply", "the gap is refused", "too far apart"],
)
def test_an_exponent_that_keeps_changing_gives_no_wrong_value(site, at, between, requests_a_change):
    ticks = itertools.count()

    def registers():
        exponent = next(ticks) // requests_a_change % 3 - 1
        return dict.fromkeys(between, 0) | {0: round(1230 / 10**exponent), at: exponent}

    device = serve(site, registers)
    mqtt = site.bridge(plant.device(scaled(at), poll="10ms"))
    mqtt.wait_for_values("plant", power=1230)
    wait_until(lambda: len(device.reads) > 100, "many polls")
    mqtt.catch_up()
    assert set(mqtt.values("plant/power")) == {1230}
    assert mqtt.on("plant/sf") == []
    assert set(device.reads[-20:]) == ({(0, 6)} if between else {(0, 1), (at, 1)})


def test_an_exponent_that_is_missing_absurd_or_never_still_gives_no_value(site):
    state = {0: 7, 1: 0x8000}
    ticks = itertools.count()
    serve(site, lambda: state | {300: next(ticks) % 3})
    points = scaled(1) | {
        "sf": "{register: 1, type: i16, not_available: 0x8000}",
        "far": "{register: 0, exponent_from: restless}",
        "restless": "{register: 300, type: i16, enabled: false}",
    }
    mqtt = site.bridge(plant.device(points, poll="1s"))
    mqtt.wait_for_measurement("plant/power", value=None, flags=["NA"])
    mqtt.wait_for_measurement("plant/far", value=None, error="invalid_value")
    state[1] = 99
    mqtt.wait_for_measurement("plant/power", value=None, error="invalid_value")
    site.latest_daemon.wait_for_log("the registers of far keep changing")


@pytest.mark.parametrize("keys", ["register: [690, 625]", "register: [625, 690], order: CDAB"])
def test_a_low_word_that_wraps_between_two_reads_makes_no_spike(site, keys):
    ticks = itertools.count()

    def registers():
        value = -3 if next(ticks) // 5 % 2 else 4
        return {625: value, 690: value >> 16}

    device = serve(site, registers)
    mqtt = site.bridge(plant.device({"grid": f"{{{keys}, type: i32}}"}, poll="10ms"))
    wait_until(lambda: len(mqtt.values("plant/grid")) > 20, "many changes")
    assert set(mqtt.values("plant/grid")) == {4, -3}
    assert set(device.reads) == {(625, 1), (690, 1)}


def test_words_come_in_one_reply_where_the_gap_may_be_read(site):
    device = serve(site, lambda: {10: 2, 11: 0, 12: 1})
    points = "{energy: {register: [12, 10], type: u32}}"
    mqtt = site.bridge(f"plant: {{bus: line, address: 1, max_hole: 1, points: {points}}}")
    mqtt.wait_for_values("plant", energy=65538)
    assert set(device.reads) == {(10, 3)}


def test_a_restless_value_leaves_its_neighbour_good(site):
    ticks = itertools.count()
    serve(site, lambda: {0: 5, 1: 5, 300: 0, 301: next(ticks)})
    points = {"calm": "{register: [300, 0], type: u32}", "restless": "{register: [301, 1], type: u32}"}
    mqtt = site.bridge(plant.device(points, poll="1s"))
    mqtt.wait_for_measurement("plant/restless", value=None)
    mqtt.wait_for_values("plant", calm=5)


def test_an_optional_block_is_not_missing_for_a_refused_gap(site):
    serve(site, lambda: {0: 7, 5: 2})
    points = ", ".join(f"{point}: {keys}" for point, keys in scaled(5).items())
    mqtt = site.bridge(f"plant: {{bus: line, address: 1, groups: [{{optional: true, points: {{{points}}}}}]}}")
    mqtt.wait_for_values("plant", power=700)


def test_a_bit_field_lists_what_is_set(site):
    state = {0: 0}
    serve(site, lambda: state)
    mqtt = site.bridge(plant.device({"faults": "{register: 0, bit_labels: {0: hot, 3: fan_stopped}}"}))
    mqtt.wait_for_values("plant", faults="none")
    state[0] = 0x8009
    mqtt.wait_for_values("plant", faults="hot, fan_stopped, bit_15")


FAMILY = """
options:
  battery: [yes, no]
  voltage: {low: {k: 1}, high: {k: 10}}
points:
  power: {register: 0, scale: <k>}
groups:
  - when: {battery: yes}
    points: {battery_power: {register: 1, scale: <k>}}
  - for: {n: 1..2}
    stride: 2
    optional: true
    points: {pv<n>_voltage: {register: 2}, pv<n>_power: {register: 3, scale: <k>}}
"""


@pytest.fixture
def family(site):
    (site.folder / "family.yaml").write_text(FAMILY)
    return site.folder / "family.yaml"


def test_an_option_changes_many_points(site, family):
    serve(site, lambda: dict.fromkeys(range(6), 5))

    def read(*options):
        shown = parsed(on_line(site, "read", "--address", 1, "--profile", family, "--json", *options))
        return {point: measurement["value"] for point, measurement in shown.items() if point.endswith("power")}

    assert read() == {"power": 5, "battery_power": 5, "pv1_power": 5, "pv2_power": 5}
    assert read("--option", "voltage=high", "--option", "battery=no") == {"power": 50, "pv1_power": 50, "pv2_power": 50}


def test_a_block_that_the_model_lacks_costs_one_request(site, family):
    device = serve(site, lambda: dict.fromkeys(range(4), 5))
    mqtt = site.bridge(f"plant: {{bus: line, address: 1, poll: 20ms, profile: {family}}}")
    mqtt.wait_for_values("plant", power=5, pv1_power=5)
    mqtt.wait_for_measurement("plant/pv2_power", value=None, flags=["NA"])
    wait_until(lambda: len(device.reads) > 50, "many polls")
    assert [read for read in device.reads if sum(read) > 4] == [(4, 2)]
    assert "warning" not in site.latest_daemon.log


@pytest.mark.parametrize(
    "keys, mistake",
    [
        ("register: [1, 2]", "needs a number of several words"),
        ("register: [1, 2, 3], type: u32", "u32 takes 2 registers, not 3"),
        ("register: [1, 1], type: u32", "listed twice"),
        ("register: [1, 5], type: u32, writable: true", "cannot be written"),
        ("register: 1, exponent_from: nothing", "no plain, readable point 'nothing'"),
        ("register: 1, exponent_from: p", "no plain, readable point 'p'"),
        ("register: 1, bit_labels: {16: x}", "there is no bit 16"),
        ("register: 1, bit_labels: {1: x}, scale: 2", "does not apply to a list of bits"),
    ],
)
def test_a_mistake_is_named(site, keys, mistake):
    checked = field2mqtt("check", "--config", site.config(plant.device({"p": f"{{{keys}}}"})))
    assert checked.returncode == 2 and mistake in checked.stderr
