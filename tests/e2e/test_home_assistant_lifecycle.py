"""Entities through outages, restarts and changes to the config."""

import pytest
from harness import plant
from harness.home_assistant import HomeAssistant, retained
from harness.process import BINARY
from harness.waiting import wait_until

GATEWAY = {f"bridge/{name}" for name in ("state", "devices_online", "backlog", "load_line", "errors_line")}
REFUSAL = "bridge/refusal_plant"
ENTITIES = GATEWAY | {REFUSAL} | {f"plant/{point}" for point in plant.POINTS}


@pytest.fixture
def simulator(site):
    return site.simulate(plant.MODEL, "generic@2")


@pytest.fixture
def ha(site, simulator):
    site.bridge(plant.PLANT, mqtt=plant.HEALTH)
    return discover(site)


def discover(site, **where):
    ha = HomeAssistant(site, **where)
    expect_entities(ha, ENTITIES)
    ha.wait_for_state("plant/level", 0)
    return ha


def expect_entities(ha, names):
    wait_until(lambda: set(ha.entities) == names, lambda: f"{names}; there are {set(ha.entities)}")


def test_the_gateway_shows_its_health(site, simulator, ha):
    for name, state in {"state": True, "devices_online": 1, "backlog": 0, "errors_line": 0}.items():
        ha.wait_for_state(f"bridge/{name}", state)
    wait_until(lambda: 0 < ha.state("bridge/load_line") <= 100, "some load")
    assert all(ha[name]["entity_category"] == "diagnostic" for name in GATEWAY)
    assert ha["bridge/state"]["device"]["sw_version"]


def test_a_dead_device_is_unavailable(simulator, ha):
    simulator.stop()
    ha.wait_for_state("plant/valve", "unavailable")
    ha.wait_for_state("bridge/devices_online", 0)


def test_a_dead_daemon_is_unavailable_until_it_is_back(site, ha):
    before = ha.entities

    def expect_outage():
        assert ha.state("plant/level") == ha.state("bridge/backlog") == "unavailable"
        assert ha.state("bridge/state") is False

    site.restart(ha.mqtt, plant.PLANT, kill=True, meanwhile=expect_outage)
    ha.wait_for_state("plant/level", 0)
    assert ha.entities == before
    assert all(message.payload for message in ha.discovery.messages)


def test_all_is_sent_again_when_home_assistant_starts(site, ha):
    restarted = discover(site)
    topics = {entity.topic for entity in restarted.entities.values()}
    assert retained(site, "homeassistant") == topics
    configs, states = restarted.discovery.mark(), restarted.mqtt.mark()
    restarted.discovery.publish("status", "online")
    for topic in topics:
        restarted.discovery.wait_for(topic, configs)
    restarted.mqtt.wait_for_measurement("plant/level", states, value=0)


def test_entities_return_to_a_broker_that_lost_them(site, ha):
    before = ha.entities
    site.broker.stop()
    site.broker.start()
    assert discover(site).entities == before


def test_ids_stay_through_a_rename_and_a_move(site, ha):
    def ids():
        return {(e.topic, e["unique_id"], *e["device"]["identifiers"]) for e in map(ha.__getitem__, ENTITIES - GATEWAY)}

    before = ids()
    moved = plant.device({**plant.POINTS, "level": "{table: input, register: 5, name: Depth}"}, address=2)
    config = site.config(moved.replace("bus: line", "name: Cellar, bus: line"))
    assert site.latest_daemon.stop() == 0
    config.write_text(config.read_text().replace(" line", " other"))
    site.spawn("moved", BINARY, "run", "--config", config)
    wait_until(lambda: ha["plant/level"]["name"] == "Depth", "the new name")
    expect_entities(ha, {name.replace("_line", "_other") for name in ENTITIES})
    assert ids() == before and ha["plant/level"]["device"]["name"] == "Cellar"


def test_ids_differ_between_gateways(site, simulator):
    site.broker.start()
    ids = []
    for base in ("site/a", "site_a", "site-a"):
        daemon = site.daemon(plant.PLANT, mqtt=f"base_topic: {base}")
        ha = discover(site, base=base)
        ids += [each for entity in ha.entities.values() for each in (entity.topic, entity["unique_id"])]
        ids += ha["plant/level"]["device"]["identifiers"] + ha["bridge/state"]["device"]["identifiers"]
        assert daemon.stop() == 0
    assert len(set(ids)) == len(ids)
    assert len(retained(site, "homeassistant")) == 3 * len(ENTITIES)


@pytest.mark.parametrize("door", [{}, {"door": "{table: discrete, register: 0, enabled: false}"}])
def test_a_removed_point_is_cleared(site, ha, door):
    ha.wait_for_state("plant/door", False)
    site.restart(ha.mqtt, plant.device({"level": plant.POINTS["level"], **door}), kill=True)
    expect_entities(ha, GATEWAY | {REFUSAL, "plant/level"})
    for point in ("door", "valve"):
        ha.mqtt.wait_for_text(f"plant/{point}", "")
    assert not {"plant/door", "plant/valve"} & retained(site, "field2mqtt")


def test_a_removed_device_is_cleared(site, ha):
    site.restart(ha.mqtt, plant.device(name="other"))
    expect_entities(ha, {name.replace("plant", "other") for name in ENTITIES})
    for topic in ("availability", "info", *plant.POINTS):
        ha.mqtt.wait_for_text(f"plant/{topic}", "")
    assert not [topic for topic in retained(site, "field2mqtt") if topic.startswith("plant")]


def test_a_control_that_is_locked_becomes_a_sensor(site, ha):
    switch = ha["plant/valve"]
    site.restart(ha.mqtt, plant.PLANT.replace("bus: line", "read_only: true, bus: line"))
    ha.discovery.wait_for_text(switch.topic, "")
    assert (ha["plant/valve"].platform, ha["plant/valve"]["unique_id"]) == ("binary_sensor", switch["unique_id"])
    ha.wait_for_state("plant/valve", False)


def test_turning_discovery_off_clears_the_entities_and_keeps_the_points(site, ha):
    since = site.restart(ha.mqtt, plant.PLANT, top="homeassistant: {enabled: false}")
    ha.mqtt.wait_for_measurement("plant/level", since, value=0)
    expect_entities(ha, set())
    assert retained(site, "homeassistant") == set()
    assert "plant/level" in retained(site, "field2mqtt")


def test_a_new_prefix_takes_the_entities_along(site, ha):
    site.restart(ha.mqtt, plant.PLANT, top="homeassistant: {prefix: home/discovery}")
    discover(site, prefix="home/discovery")
    expect_entities(ha, set())
