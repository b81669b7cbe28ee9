"""Ports that vanish, are taken or are forbidden, and connections that only look open."""

import fcntl
import json
import os

import pytest
from harness import plant
from harness.limits import UNPRIVILEGED, staying_calm
from harness.site import TRANSPORTS
from harness.waiting import wait_until


def wait_through_retries(mqtt):
    """Long enough, by the daemon's own clock, for it to try the port twice more."""
    started = json.loads(mqtt.wait_for("bridge/health").payload)["uptime_s"]
    mqtt.wait_for_json("bridge/health", lambda health: health["uptime_s"] >= started + 3)


def expect_one_calm_complaint(site, advice):
    mqtt = site.bridge(plant.PLANT, mqtt=plant.HEALTH)
    mqtt.wait_for_measurement("plant/level", error="bus_down")
    with staying_calm(site.latest_daemon):
        wait_through_retries(mqtt)
    assert site.latest_daemon.log.count(advice) == 1
    return mqtt


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_an_unplugged_line_is_closed_and_reopened(site, transport):
    simulator = site.simulate_on(transport, plant.MODEL)
    mqtt = plant.start(site, mqtt=plant.HEALTH, timeout=0.3)
    with staying_calm(site.latest_daemon):
        simulator.control("unplug")
        mqtt.wait_for_measurement("plant/level", error="bus_down")
        assert [path for path in site.latest_daemon.open_files() if path.startswith("/dev/pts/")] == []
        assert mqtt.command("plant/valve", "ON")["error"] == "bus_down"
        wait_through_retries(mqtt)
    simulator.set(1, 0, 5, table="input")
    simulator.control("replug")
    mqtt.wait_for_values("plant", level=5, valve=False)
    assert simulator.writes() == []


def test_a_held_port_is_left_alone_until_it_is_free(site):
    simulator = site.simulate_on("rtu", plant.MODEL)
    with open(os.open(site.port, os.O_RDWR | os.O_NOCTTY), "rb") as holder:
        fcntl.flock(holder, fcntl.LOCK_EX)
        mqtt = expect_one_calm_complaint(site, "is in use by another program: stop it")
        assert simulator.requests() == []
    mqtt.wait_for_values("plant", level=0)


def test_a_port_that_is_not_permitted_names_the_group(site):
    site.simulate_on("rtu", plant.MODEL)
    site.port.chmod(0)
    site.launcher = UNPRIVILEGED
    mqtt = expect_one_calm_complaint(site, "add this user to the port's group")
    site.port.chmod(0o600)
    mqtt.wait_for_values("plant", level=0)


@pytest.mark.parametrize("transport", ["tcp", "rtu_over_tcp"])
def test_a_half_open_connection_is_replaced(site, transport):
    simulator = site.simulate_on(transport, plant.MODEL)
    link = site.proxy(simulator.tcp_port)
    site.bus = f"type: {transport}, host: 127.0.0.1, port: {link.port}"
    mqtt = plant.start(site, timeout=0.2)
    with staying_calm(site.latest_daemon):
        link.black_hole(admit_new=True)
        simulator.set(1, 0, 5, table="input")
        wait_until(lambda: link.connections > 1, "a new connection")
        mqtt.wait_for_values("plant", level=5)
