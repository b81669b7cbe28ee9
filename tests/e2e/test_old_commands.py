"""A command that a broker has kept or held up never switches anything later."""

import json
from datetime import datetime, timedelta, timezone

import pytest
from harness import brokers, plant
from harness.broker import mosquitto_version
from harness.home_assistant import retained
from harness.waiting import wait_until

REFUSE = "retained_commands: refuse"


@pytest.fixture
def simulator(site):
    return site.simulate_on("tcp", plant.MODEL)


def written(simulator, mqtt):
    """Once all that came before this is done."""
    mqtt.publish("plant/valve/set", {"value": "OFF", "id": "last"})
    wait_until(lambda: {"ok": True, "value": False, "id": "last"} in mqtt.results("plant/valve"), "the last result")
    return [values[0] for _, _, values in simulator.writes()][:-1]


def in_seconds(seconds, zone=timezone.utc):
    return (datetime.now(zone) + timedelta(seconds=seconds)).isoformat()


@pytest.mark.parametrize("layout", ["point", "device"])
@pytest.mark.parametrize("own_topic", [False, True])
def test_a_live_retained_command_is_run_once_and_cleared(site, simulator, own_topic, layout):
    mqtt = site.bridge(plant.PLANT, mqtt=f"layout: {layout}")
    for state in ("ON", "OFF", "ON", "ON"):
        assert mqtt.command("plant/valve", state, own_topic, retain=True)["ok"]
    assert written(simulator, mqtt) == [1, 0, 1, 1]
    assert len(mqtt.results("plant/valve")) == 5
    assert [each.topic for each in site.client().messages if each.text == "ON"] == []


def test_refuse_runs_no_retained_command(site, simulator):
    mqtt = plant.start(site, mqtt=REFUSE)
    result = mqtt.command("plant/valve", "ON", retain=True)
    assert result["error"] == "not_allowed" and "retain flag" in result["message"]
    assert written(simulator, mqtt) == []


@pytest.mark.parametrize("settings, direction, runs", [("", "both", [1]), (REFUSE, "both", []), (REFUSE, "in", [])])
def test_a_bridge_that_reconnects_switches_nothing(site, simulator, settings, direction, runs):
    upstream = brokers.Upstream(site, direction)
    mqtt, far = plant.start(site, mqtt=settings), upstream.client()
    upstream.catch_up()
    far.publish("plant/valve/set", "ON", retain=True)
    wait_until(lambda: mqtt.results("plant/valve"), "its result")
    if not settings:
        far.wait_for_text("plant/valve/set", "")
    far.publish("plant/valve/set", "OFF")
    wait_until(lambda: len(simulator.writes()) > len(runs), "the plain command")
    for _ in range(2):
        upstream.reconnect()
    assert written(simulator, mqtt) == [*runs, 0]


def test_a_command_that_was_retained_before_the_start_is_cleared_unrun(site, simulator):
    upstream = brokers.Upstream(site)
    site.broker.start()
    mqtt, far = site.client(), upstream.client()
    far.publish("plant/valve/set", "ON", retain=True)
    mqtt.wait_for_text("plant/valve/set", "ON")
    site.daemon(plant.PLANT).wait_for_log("holds a retained command")
    far.wait_for_text("plant/valve/set", "")
    upstream.reconnect()
    assert written(simulator, mqtt) == []
    assert "plant/valve/set" not in retained(site, "field2mqtt")


def test_expires_stops_a_command_that_waited_in_a_bridge(site, simulator):
    upstream = brokers.Upstream(site)
    mqtt, far = plant.start(site), upstream.client()
    upstream.catch_up()
    upstream.link.cut()
    expires = in_seconds(0.5)
    far.publish("plant/valve/set", {"value": "ON", "expires": expires}, qos=1)
    wait_until(lambda: in_seconds(0) > expires, "its time to pass")
    upstream.link.restore()
    assert wait_until(lambda: mqtt.results("plant/valve"), "its result")[0]["error"] == "expired"
    assert written(simulator, mqtt) == []


def test_expires(site, simulator):
    mqtt = plant.start(site, plant.PLANT.replace("points:", "actions: {go: {steps: [{write: 1, value: 7}]}}, points:"))
    east = timezone(timedelta(hours=5, minutes=30))
    for expires, error in [(in_seconds(60, east), None), (in_seconds(-1, east), "expired"), ("soon", "invalid_payload")]:
        assert mqtt.command("plant/valve", {"value": "ON", "expires": expires}).get("error") == error
        assert mqtt.command("plant/go", {"expires": expires}).get("error") == error
    assert written(simulator, mqtt) == [1, 7]


@pytest.mark.parametrize("by", ["expires", "message expiry"])
def test_a_command_expires_while_it_waits_for_the_line(site, simulator, by):
    site.broker.start()
    mqtt = site.client(version_5=True)
    site.daemon(plant.PLANT, top="command_timeout: 1min", timeout=5)
    mqtt.wait_for_text("bridge/state", "online")
    simulator.fault(1, "late", ms=3000, function=5, times=1)
    mqtt.publish("plant/valve/set", "OFF")
    if by == "expires":
        mqtt.publish("plant/valve/set", {"value": "ON", "expires": in_seconds(1.5)})
    else:
        mqtt.publish("plant/valve/set", "ON", MessageExpiryInterval=2)
    wait_until(lambda: len(mqtt.results("plant/valve")) == 2, "both results")
    assert mqtt.results("plant/valve")[1]["error"] == "expired"
    assert written(simulator, mqtt) == [0]


def test_a_result_also_goes_to_the_response_topic(site, simulator):
    plant.start(site)
    mqtt, mine = site.client(version_5=True), site.client("mine", version_5=True)
    for payload in ("ON", "nonsense"):
        since = mine.mark()
        result = mqtt.command("plant/valve", payload, ResponseTopic="mine/answers", CorrelationData=b"\x00\xff7")
        answer = mine.wait_for("answers", since)
        assert (json.loads(answer.payload), answer.correlation) == (result, b"\x00\xff7")
    since = mqtt.mark()
    mqtt.command("plant/valve", "OFF", ResponseTopic="field2mqtt/plant/valve/result", CorrelationData=b"a")
    assert mqtt.command("plant/valve", "OFF")["ok"]
    assert [message.correlation for message in mqtt.on("plant/valve/result", since)] == [b"a", None]


@pytest.mark.parametrize("topic", ["plant/level", "plant/valve/set", "bridge/state", "plant/level/history", "x/" * 250 + "y"], ids=lambda topic: topic[:20])
def test_a_response_never_poses_as_something_else(site, simulator, topic):
    if topic.count("/") > 200 and mosquitto_version() >= (2, 0, 21):
        pytest.skip("this mosquitto refuses such a response topic itself")
    plant.start(site)
    mqtt = site.client(version_5=True)
    assert mqtt.command("plant/valve", "ON", ResponseTopic=f"field2mqtt/{topic}")["ok"]
    assert written(simulator, mqtt) == [1]
    assert not any('"ok"' in text for text in mqtt.texts(topic))
    assert "broker: lost" not in site.latest_daemon.log
