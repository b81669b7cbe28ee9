"""An output that was switched with "for" goes back, whatever happens to the daemon."""

import pytest
from harness import plant, store
from harness.waiting import PATIENCE, wait_until

SOON = f"{round(1500 * PATIENCE)}ms"


@pytest.fixture
def simulator(site):
    return site.simulate_on("tcp", plant.MODEL)


def open_valve(site, simulator, duration):
    mqtt = plant.start(site)
    assert mqtt.command("plant/valve", {"value": "ON", "for": duration})["ok"]
    assert plant.valve(simulator) == 1
    return mqtt


def test_a_stop_switches_it_back_at_once_and_only_once(site, simulator):
    mqtt = open_valve(site, simulator, "1h")
    assert store.query(site.store, "SELECT count(*) FROM facts WHERE key LIKE 'owed/%'") == [1]
    assert site.latest_daemon.stop() == 0
    assert plant.valve(simulator) == 0
    assert store.query(site.store, "SELECT count(*) FROM facts WHERE key LIKE 'owed/%'") == [0]
    mqtt.wait_for_text("bridge/state", "offline")
    assert len(simulator.writes()) == 2


def test_it_goes_back_after_a_kill(site, simulator):
    mqtt = open_valve(site, simulator, SOON)
    since = site.restart(mqtt, plant.PLANT, kill=True)
    mqtt.wait_for_measurement("plant/valve", since, value=False)
    assert plant.valve(simulator) == 0
    assert len(simulator.writes()) == 2


def test_a_restart_after_a_kill_does_not_cut_its_time_short(site, simulator):
    mqtt = open_valve(site, simulator, "1h")
    since = site.restart(mqtt, plant.PLANT, kill=True)
    mqtt.wait_for_measurement("plant/valve", since, value=True)
    simulator.wait_for_requests(6)
    assert plant.valve(simulator) == 1
    assert site.latest_daemon.stop() == 0
    assert plant.valve(simulator) == 0


def test_a_stop_while_the_line_is_down_leaves_it_owed(site, simulator):
    mqtt = open_valve(site, simulator, SOON)
    simulator.control("unplug")
    site.restart(mqtt, plant.PLANT, meanwhile=lambda: simulator.control("replug"))
    wait_until(lambda: plant.valve(simulator) == 0, "the valve to close")


def test_it_is_forgotten_once_the_point_has_left_the_config(site, simulator):
    mqtt = open_valve(site, simulator, "1h")
    site.restart(mqtt, plant.device({"level": plant.POINTS["level"]}), kill=True)
    site.latest_daemon.wait_for_log("it stays as it is")
    since = site.restart(mqtt, plant.PLANT)
    mqtt.wait_for_measurement("plant/valve", since, value=True)
    # A stop would run anything that is still owed.
    assert site.latest_daemon.stop() == 0
    assert len(simulator.writes()) == 1
