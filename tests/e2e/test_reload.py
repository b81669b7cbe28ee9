"""SIGHUP takes up a new config, and disturbs only what has changed."""

import json

import pytest
from harness import plant, rb01c1, store
from harness.broker import Broker
from harness.home_assistant import HomeAssistant, retained
from harness.mqtt import Client
from harness.plant import PLANT, POINTS
from harness.reloading import hang_up, reload
from harness.waiting import PATIENCE, wait_until

OTHER = plant.device(name="other", address=2)
SCALED = {**POINTS, "level": "{table: input, register: 0, scale: 10}"}
NO_VALVE = {"level": POINTS["level"]}


@pytest.fixture
def simulator(site):
    simulator = site.simulate_on("tcp", plant.MODEL, "generic@2", "generic@3")
    simulator.set(2, 0, 2, table="input")
    simulator.set(3, 0, 3, table="input")
    return simulator


def start(site, *devices, **settings):
    """Gives a client once all that the start publishes has come."""
    mqtt = plant.start(site, "\n".join(devices), **settings)
    for device in devices:
        mqtt.wait_for_text(f"{device.partition(':')[0]}/availability", "online")
    settle(mqtt)
    return mqtt


def settle(mqtt):
    """A result queues behind all that the daemon has to publish so far."""
    assert mqtt.command("nobody/nothing", "1")["error"] == "unknown_point"


def expect_undisturbed(simulator, mqtt, since):
    simulator.set(1, 0, 77, table="input")
    mqtt.wait_for_values("plant", level=77)
    assert [message.topic for message in mqtt.messages[since:] if message.topic.startswith("plant/")] == ["plant/level"]
    assert mqtt.on("bridge/state", since) == []
    assert simulator.writes() == []


def expect_retained(site, prefix, names, base="field2mqtt"):
    def found():
        return {topic.removeprefix(prefix) for topic in retained(site, base) if topic.startswith(prefix)}

    wait_until(lambda: found() == set(names), lambda: f"{names} under {prefix!r}; there are {found()}")


def expect_entities(ha, prefix, names):
    def found():
        return {name.removeprefix(prefix) for name in ha.entities if name.startswith(prefix)}

    wait_until(lambda: found() == set(names), lambda: f"the entities {names}; there are {found()}")


def open_valve(mqtt, simulator, duration="1h"):
    assert mqtt.command("plant/valve", {"value": "ON", "for": duration})["ok"]
    assert plant.valve(simulator) == 1


REFUSALS = {
    "a misspelt key": (lambda text: text.replace("register", "regster"), "unknown key 'regster'"),
    "broken YAML": (lambda text: text + "\n  }{", "config.yaml:"),
    "an empty file": (lambda text: "", "it has mistakes"),
    "no file": (None, "cannot read the config"),
    "a new base_topic": (lambda text: text.replace("mqtt:\n", "mqtt:\n  base_topic: new\n"), "a new base_topic needs"),
    "a new state_dir": (lambda text: text.replace("/state", "/new"), "a new state_dir needs a restart"),
}


@pytest.mark.parametrize("spoil, reason", REFUSALS.values(), ids=REFUSALS)
def test_a_refused_config_is_reported_and_the_old_one_runs(site, simulator, spoil, reason):
    mqtt = start(site, PLANT)
    since = mqtt.mark()
    config = site.config(plant.device(SCALED))
    config.write_text(spoil(config.read_text())) if spoil else config.unlink()
    hang_up(site, "the old config keeps running")
    assert reason in site.latest_daemon.log
    expect_undisturbed(simulator, mqtt, since)
    reload(site, plant.device(SCALED))
    mqtt.wait_for_values("plant", level=770)


@pytest.mark.parametrize("transport", ["tcp", "rtu_over_tcp", "rtu"])
def test_a_device_is_undisturbed_as_its_neighbour_comes_changes_and_goes(site, transport):
    simulator = site.simulate_on(transport, plant.MODEL, "generic@2")
    simulator.set(2, 0, 2, table="input")
    mqtt = start(site, PLANT)
    since, connections = mqtt.mark(), simulator.counters()["connections"]
    reload(site, PLANT)
    reload(site, PLANT, OTHER)
    mqtt.wait_for_values("other", level=2)
    reload(site, plant.device(SCALED, name="other", address=2), PLANT)
    mqtt.wait_for_values("other", level=20)
    reload(site, PLANT)
    expect_retained(site, "other/", [])
    expect_undisturbed(simulator, mqtt, since)
    assert simulator.counters()["connections"] == connections
    assert site.latest_daemon.log.count("bus line: opened") == 1
    assert {request["address"] for request in simulator.wait_for_requests(9)} == {1}


def test_a_can_board_is_undisturbed_as_its_neighbour_comes_changes_and_goes(site):
    simulator = site.simulate_can(rb01c1.MODEL, "pine-rb01c1@0x82")
    simulator.set(0x82, rb01c1.SUPPLY, 12000)

    def board(name, address, scale=1):
        supply = f"{{table: input, register: {rb01c1.SUPPLY}, type: u32, scale: {scale}}}"
        return plant.device({"supply": supply}, name=name, address=address)

    pumps = board("pumps", rb01c1.BOARD)
    mqtt = site.bridge(pumps)
    mqtt.wait_for_measurement("pumps/supply", quality="good")
    mqtt.wait_for_text("pumps/availability", "online")
    settle(mqtt)
    since = mqtt.mark()
    for scale in (1, 2):
        reload(site, board("fans", 0x82, scale), pumps)
        mqtt.wait_for_values("fans", supply=12000 * scale)
    reload(site, pumps)
    expect_retained(site, "fans/", [])
    simulator.set(rb01c1.BOARD, rb01c1.SUPPLY, 11111)
    mqtt.wait_for_values("pumps", supply=11111)
    assert [message.topic for message in mqtt.messages[since:] if "pumps/" in message.topic] == ["pumps/supply"]
    assert (simulator.counters()["connections"], simulator.writes()) == (1, [])


def test_a_removed_device_leaves_mqtt_and_home_assistant(site, simulator):
    mqtt = start(site, PLANT, OTHER)
    ha = HomeAssistant(site)
    expect_entities(ha, "other/", POINTS)
    reload(site, PLANT)
    expect_entities(ha, "other/", [])
    expect_retained(site, "other/", [])
    expect_entities(ha, "plant/", POINTS)
    assert mqtt.command("other/valve", "ON")["error"] == "unknown_point"
    mqtt.wait_for_json("bridge/health", lambda health: set(health["devices"]) == {"plant"})


def test_points_come_and_go_with_their_topics_entities_and_subscriptions(site, simulator):
    mqtt = start(site, PLANT)
    ha = HomeAssistant(site)
    points = {"level": POINTS["level"], "door": "{table: coil, register: 1, writable: true}", "pump": POINTS["valve"]}
    reload(site, plant.device(points))
    mqtt.wait_for_values("plant", pump=False)
    expect_retained(site, "plant/", [*points, "availability", "info"])
    ha.discovery.catch_up()
    expect_entities(ha, "plant/", points)
    assert ha["plant/door"].platform == "switch"
    assert "pump" in mqtt.wait_for("plant/info").text and "valve" not in mqtt.wait_for("plant/info").text

    mqtt.publish("plant/valve", "ON")
    assert mqtt.command("plant/door", "ON", own_topic=True) == {"ok": True, "value": True}
    assert mqtt.command("plant/pump", "ON", own_topic=True) == {"ok": True, "value": True}
    assert mqtt.results("plant/valve") == []
    assert [register for _, register, _ in simulator.writes()] == [1, 0]


def test_two_devices_swap_addresses(site, simulator):
    mqtt = start(site, PLANT, OTHER)
    reload(site, plant.device(address=2), plant.device(name="other", address=1))
    mqtt.wait_for_values("plant", level=2)
    mqtt.wait_for_values("other", level=0)
    assert mqtt.command("plant/valve", "ON")["ok"]
    assert (simulator.get(1, 0, table="coil"), simulator.get(2, 0, table="coil")) == (0, 1)


def test_a_device_moves_to_a_new_bus_and_back(site, simulator):
    mqtt = start(site, PLANT, OTHER, mqtt=plant.HEALTH)
    ha = HomeAssistant(site)
    since = mqtt.mark()
    moved = plant.device(name="other", address=3).replace("bus: line", "bus: spur")
    reload(site, PLANT, moved, more_buses=f"spur: {{{site.bus}, timeout: 60s}}", mqtt=plant.HEALTH)
    mqtt.wait_for_values("other", level=3)
    expect_entities(ha, "bridge/load_", ["line", "spur"])
    mqtt.wait_for_json("bridge/health", lambda health: set(health["buses"]) == {"line", "spur"})

    reload(site, PLANT, OTHER, mqtt=plant.HEALTH)
    mqtt.wait_for_values("other", level=2)
    expect_entities(ha, "bridge/load_", ["line"])
    mqtt.wait_for_json("bridge/health", lambda health: set(health["buses"]) == {"line"})
    expect_undisturbed(simulator, mqtt, since)
    assert simulator.counters()["connections"] == 2


def test_a_changed_bus_is_opened_anew(site):
    simulator = site.simulate_on("rtu", plant.MODEL, baud=9600)
    right, site.bus = site.bus, site.bus.replace("9600", "19200")
    mqtt = site.bridge(PLANT, timeout=0.1)
    mqtt.wait_for_measurement("plant/level", error="timeout")
    port = str(site.port.resolve())
    handles = site.latest_daemon.open_files().count(port)
    site.bus = right
    reload(site, PLANT)
    mqtt.wait_for_values("plant", level=0)
    mqtt.wait_for_text("plant/availability", "online")
    assert site.latest_daemon.open_files().count(port) == handles
    assert simulator.writes() == []


def test_a_device_that_changes_to_a_dead_address_goes_offline(site):
    site.simulate_on("rtu", plant.MODEL)
    mqtt = start(site, PLANT)
    reload(site, plant.device(address=9).replace("poll:", "timeout: 50ms, poll:"))
    mqtt.wait_for_text("plant/availability", "offline")
    mqtt.wait_for_measurement("plant/level", quality="bad")


@pytest.mark.parametrize("timeout", [None, 3], ids=["same bus", "changed bus"])
def test_a_changed_device_stays_online(site, simulator, timeout):
    mqtt = start(site, PLANT, OTHER)
    since = mqtt.mark()
    reload(site, PLANT, plant.device(SCALED, name="other", address=2), timeout=timeout)
    mqtt.wait_for_values("other", level=20)
    settle(mqtt)
    assert {message.text for message in mqtt.on("other/availability", since)} <= {"online"}
    assert {each["quality"] for each in mqtt.measurements("other/level", since)} == {"good"}


def test_a_new_broker_gets_the_whole_state_and_the_old_one_hears_offline(site, simulator):
    old = start(site, PLANT)
    (site.folder / "second").mkdir()
    broker = Broker(site.folder / "second")
    site.callback(broker.close)
    broker.start()
    new = Client(broker.port)
    site.callback(new.close)
    site.broker_url = broker.url
    reload(site, PLANT)
    new.wait_for_text("bridge/state", "online")
    new.wait_for_text("plant/availability", "online")
    new.wait_for_values("plant", level=0, door=False, valve=False)
    old.wait_for_text("bridge/state", "offline")
    assert new.command("plant/valve", "ON", own_topic=True)["ok"]
    assert simulator.counters()["connections"] == 1


def test_the_layout_changes_and_changes_back(site, simulator):
    mqtt = start(site, PLANT)
    since = mqtt.mark()
    reload(site, PLANT, mqtt="layout: device")
    wait_until(lambda: any(set(json.loads(m.payload)) == set(POINTS) for m in mqtt.on("plant")), "the whole state")
    expect_retained(site, "plant/", ["availability", "info"])
    expect_retained(site, "", [], "homeassistant")
    reload(site, PLANT)
    expect_retained(site, "plant/", [*POINTS, "availability", "info"])
    HomeAssistant(site).wait_for_state("plant/level", 0)
    assert "offline" not in [message.text for message in mqtt.messages[since:]]


def test_discovery_moves_and_is_turned_off(site, simulator):
    start(site, PLANT)
    expect_entities(HomeAssistant(site), "plant/", POINTS)
    reload(site, PLANT, top="homeassistant: {prefix: house}")
    ha = HomeAssistant(site, prefix="house")
    expect_entities(ha, "plant/", POINTS)
    expect_retained(site, "", [], "homeassistant")
    since = ha.discovery.mark()
    ha.discovery.publish("status", "online")
    wait_until(lambda: any(m.topic.endswith("/config") for m in ha.discovery.messages[since:]), "discovery again")
    reload(site, PLANT, top="homeassistant: {enabled: false}")
    expect_retained(site, "", [], "house")
    expect_retained(site, "plant/", [*POINTS, "availability", "info"])


def test_what_is_removed_while_the_broker_is_away_is_cleared_later(site, simulator):
    uplink = site.uplink()
    start(site, PLANT, OTHER)
    plant.cut_off(site, uplink)
    reload(site, PLANT)
    reload(site, plant.device(NO_VALVE))
    uplink.restore()
    expect_retained(site, "other/", [])
    expect_retained(site, "plant/", ["level", "availability", "info"])


@pytest.mark.parametrize("change", ["neighbour", "device", "removal", "bus", "broker"])
def test_each_command_in_flight_gets_one_true_result(site, simulator, change):
    points = {**POINTS, "setpoint": "{register: 0, writable: true}"}
    device, top = plant.device(points), "command_timeout: 10min"
    mqtt = start(site, device, OTHER, top=top)
    simulator.control("delay", device=1, ms=20)
    numbers = list(range(1, 21))
    for number in numbers:
        mqtt.publish("plant/setpoint/set", {"value": number, "id": number})
    settle(mqtt)
    devices = {"neighbour": [device], "device": [plant.device({**points, **SCALED}), OTHER], "removal": [OTHER]}
    settings = {"bus": {"timeout": 3}, "broker": {"mqtt": "ping: 700ms"}}
    reload(site, *devices.get(change, [device, OTHER]), top=top, **settings.get(change, {}))
    wait_until(lambda: {result["id"] for result in mqtt.results("plant/setpoint")} == set(numbers), "every result")
    assert site.latest_daemon.stop() == 0
    mqtt.wait_for_text("bridge/state", "offline")

    results = mqtt.results("plant/setpoint")
    if change == "broker":
        # QoS 1 sends again what a lost connection had not confirmed.
        results = list({json.dumps(result): result for result in results}.values())
    assert sorted(result["id"] for result in results) == numbers
    # A bus that closes waits only briefly for the one command that is on the wire.
    unsure = {result["id"] for result in results if result.get("error", "expired") != "expired"}
    assert len(unsure) <= (change == "bus"), results
    written = [values[0] for _, _, values in simulator.writes() if values[0] not in unsure]
    assert [result["id"] for result in results if result["ok"]] == written
    assert change not in ("neighbour", "broker") or all(result["ok"] for result in results)


@pytest.mark.parametrize("change", ["neighbour", "device", "bus"])
def test_a_timed_output_stays_on_and_owed_while_its_point_stays(site, simulator, change):
    mqtt = start(site, PLANT)
    open_valve(mqtt, simulator)
    devices = [plant.device(SCALED)] if change == "device" else [PLANT, OTHER]
    reload(site, *devices, timeout=3 if change == "bus" else None)
    simulator.set(1, 0, 5, table="input")
    mqtt.wait_for_values("plant", level=50 if change == "device" else 5, valve=True)
    assert len(simulator.writes()) == 1
    assert site.latest_daemon.stop() == 0
    assert (plant.valve(simulator), len(simulator.writes())) == (0, 2)


def test_a_timed_output_goes_back_by_itself_after_its_device_has_changed(site, simulator):
    mqtt = start(site, PLANT)
    open_valve(mqtt, simulator, f"{PATIENCE}s")
    reload(site, plant.device(SCALED))
    site.latest_daemon.wait_for_log("switched back after its time")
    mqtt.wait_for_values("plant", valve=False)
    assert (plant.valve(simulator), len(simulator.writes())) == (0, 2)


DEPARTURES = {
    "the point is removed": plant.device(NO_VALVE),
    "the point moves": plant.device({**POINTS, "valve": "{table: coil, register: 1, writable: true}"}),
    "the device is removed": OTHER,
    "the device moves": plant.device(address=3),
    "the device turns read-only": PLANT.replace("poll:", "read_only: true, poll:"),
}


@pytest.mark.parametrize("timeout", [None, 3], ids=["same bus", "changed bus"])
@pytest.mark.parametrize("devices", DEPARTURES.values(), ids=DEPARTURES)
def test_a_timed_output_goes_back_at_once_when_its_point_leaves(site, simulator, devices, timeout):
    open_valve(start(site, PLANT), simulator)
    reload(site, devices, timeout=timeout)
    wait_until(lambda: plant.valve(simulator) == 0, "the valve to close")
    assert site.latest_daemon.stop() == 0
    assert len(simulator.writes()) == 2
    assert store.query(site.store, "SELECT count(*) FROM facts WHERE key LIKE 'owed/%'") == [0]


def test_many_reloads_in_a_row_lose_no_result_and_leak_nothing(site, simulator):
    mqtt = start(site, PLANT, OTHER)
    daemon = site.latest_daemon

    def sockets_and_bells():
        return sum("socket:" in name or "eventfd" in name for name in daemon.open_files())

    before = sockets_and_bells()
    rounds = range(40)
    for number in rounds:
        mqtt.publish("plant/valve/set", {"value": "TOGGLE", "id": number})
        devices = [plant.device(SCALED if number % 2 else POINTS), *([OTHER] if number % 3 else [])]
        reload(site, *devices, timeout=2 + number // 5 % 2)
    reload(site, plant.device(address=3))
    mqtt.wait_for_values("plant", level=3)
    expect_retained(site, "other/", [])
    wait_until(lambda: len(mqtt.results("plant/valve")) >= len(rounds), "every result")
    results = mqtt.results("plant/valve")
    assert sorted(result["id"] for result in results) == list(rounds)
    sent = [result["ok"] for result in results if result.get("error") != "expired"]
    assert 0 < sum(sent) <= len(simulator.writes()) <= len(sent)
    assert sockets_and_bells() == before
