"""A refused read is split until the missing register stands alone."""

import pytest
from harness import plant

BLOCK = plant.device({f"r{n}": f"{{table: holding, register: {n}, type: u16}}" for n in range(8)})


@pytest.fixture
def simulator(site):
    simulator = site.simulate_on("tcp", plant.MODEL)
    simulator.set(1, 0, *range(100, 108))
    return simulator


def test_only_the_missing_point_is_bad_and_the_split_is_remembered(site, simulator):
    simulator.control("remove", device=1, table="holding", register=5, count=1)
    mqtt = site.bridge(BLOCK)
    neighbours = {f"r{n}": 100 + n for n in range(8) if n != 5}
    mqtt.wait_for_values("plant", **neighbours)
    mqtt.wait_for_measurement("plant/r5", value=None, error="device_exception")

    requests = simulator.wait_for_requests(30)
    assert {(each["register"], each["count"]) for each in requests if each["outcome"] == "refused"} <= {(5, 1)}
    for point, value in neighbours.items():
        assert set(mqtt.values(f"plant/{point}")) == {value}
    assert site.latest_daemon.log.count("exception 02") == 1

    simulator.set(1, 5, 105)
    mqtt.wait_for_values("plant", r5=105)


def test_a_timeout_splits_nothing(site, simulator):
    mqtt = site.bridge(BLOCK, timeout=0.2)
    mqtt.wait_for_values("plant", r7=107)
    simulator.fault(1, "silent")
    mqtt.wait_for_text("plant/availability", "offline")
    simulator.clear(1)
    mqtt.wait_for_values("plant", r0=100, r7=107)
    assert {(each["register"], each["count"]) for each in simulator.wait_for_requests(5)} == {(0, 8)}


def test_a_refused_40001_gets_a_hint_about_numbering(site, simulator):
    simulator.control("remove", device=1, table="holding", register=40001, count=1)
    mqtt = site.bridge(plant.device({"flow": "{table: holding, register: 40001, type: u16}"}))
    mqtt.wait_for_measurement("plant/flow", error="device_exception")
    site.latest_daemon.wait_for_log("set register_base: 40001, or use register 0")
