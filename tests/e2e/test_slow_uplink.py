"""A slow uplink delays measurements, and nothing else."""

import signal

import pytest
from harness import plant
from harness.devices import M7000, event_line, event_text
from harness.waiting import TIMEOUT, wait_until

ATS = f"ats: {{profile: {M7000}, bus: line, address: 2, poll: 1h, points: {{event: {{poll: 50ms}}}}}}"
NOISY = plant.device({f"p{n}": f"{{register: {n}}}" for n in range(100)}, "100ms", "noisy", 3)
DEVICES = "\n".join([plant.PLANT, ATS, NOISY])
NO_DISCOVERY = "homeassistant: {enabled: false}"


@pytest.fixture
def simulator(site):
    return site.simulate_on("tcp", plant.MODEL, f"{M7000}@2", "generic@3")


def log_event(simulator, mqtt):
    simulator.stimulate(2, "events", texts=[event_line(1)])
    mqtt.wait_for_measurement("ats/event", value=event_text(1))


def test_commands_results_and_events_pass_the_measurements(site, simulator):
    site.slow_uplink(bytes_a_second=30_000)
    mqtt = plant.start(site, DEVICES, top=NO_DISCOVERY)
    simulator.stimulate(3, "churn", 1)
    # At 120 kB a second, these alone keep the uplink busy for 25 s.
    simulator.wait_for_requests(60, address=3)
    read = simulator.get(3, 0)
    for _ in range(10):
        assert mqtt.command("plant/valve", "TOGGLE")["ok"]
    log_event(simulator, mqtt)
    assert mqtt.values("noisy/p0")[-1] < read
    assert [function for function, _, _ in simulator.writes()].count(5) == 10 and "broker: lost" not in site.latest_daemon.log


def test_the_bridge_comes_online_on_an_overloaded_link(site, simulator):
    site.slow_uplink(bytes_a_second=30_000)
    simulator.stimulate(3, "churn", 1)
    assert site.bridge(DEVICES).command("plant/valve", "ON")["ok"]


def test_a_new_event_passes_the_backlog(site, simulator):
    uplink = site.proxy(site.slow_uplink(round_trip=0.05).port)
    site.broker_url = f"mqtt://127.0.0.1:{uplink.port}"
    mqtt = plant.start(site, DEVICES, top=NO_DISCOVERY)
    plant.cut_off(site, uplink)
    simulator.stimulate(3, "churn", 1)
    simulator.wait_for_requests(50, address=3)
    simulator.stimulate(3, "churn", 0)
    uplink.restore()
    mqtt.wait_for("noisy/p0/history")
    log_event(simulator, mqtt)
    assert len(mqtt.on("noisy/p0/history")) < 40


def test_offline_and_health_pass_the_measurements_and_the_entities(site, simulator):
    site.slow_uplink(bytes_a_second=30_000)
    simulator.stimulate(3, "churn", 1)
    mqtt = plant.start(site, DEVICES, mqtt="health_interval: 1s", timeout=0.1)
    simulator.wait_for_requests(60, address=3)
    read = simulator.get(3, 0)
    simulator.fault(1, "silent")
    mqtt.wait_for_text("plant/availability", "offline")
    mqtt.wait_for_json("bridge/health", lambda health: health["devices_online"] == 2)
    assert mqtt.values("noisy/p0")[-1] < read


def test_a_reload_on_a_busy_link_drops_no_retained_command(site, simulator):
    site.slow_uplink(round_trip=1)
    mqtt = plant.start(site, top=NO_DISCOVERY)
    site.config(plant.PLANT + "\n" + plant.device(name="other", address=3), top=NO_DISCOVERY)
    site.latest_daemon.signal(signal.SIGHUP)
    site.latest_daemon.wait_for_log("other: online")
    assert mqtt.command("plant/valve", "ON", retain=True)["ok"]


def test_after_a_restart_no_old_value_stands_under_online(site, simulator):
    points = {f"p{n}": f"{{register: {n}}}" for n in range(600)}
    devices = plant.device(points, "100ms", "noisy", 3)
    mqtt = site.bridge(devices, top=NO_DISCOVERY)
    mqtt.wait_for_values("noisy", p599=0)
    site.slow_uplink(bytes_a_second=30_000)
    site.latest_daemon.kill()
    mqtt.wait_for_text("bridge/state", "offline")
    simulator.control("set", device=3, register=0, values=[1] * len(points))
    simulator.stimulate(3, "churn", 1)
    site.daemon(devices, top=NO_DISCOVERY)
    wait_until(lambda: mqtt.texts("bridge/state")[-1] == "online", "online", 4 * TIMEOUT)
    online = max(index for index, message in enumerate(mqtt.messages[:]) if message.topic == "bridge/state")
    latest = {message.topic: message for message in mqtt.messages[:online]}
    assert 0 not in {latest[f"noisy/{point}"].measurement["value"] for point in points}
