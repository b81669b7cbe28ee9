import json

import pytest

from harness.waiting import wait_until

METER = "meter: {bus: line, address: 3, poll: 50ms, points: {a: {register: 0}, b: {register: 1, writable: true}}}"


def objects(mqtt, since=0):
    polls = [json.loads(message.payload) for message in mqtt.on("meter", since)]
    return [{point: measurement["value"] for point, measurement in poll.items()} for poll in polls]


@pytest.mark.parametrize("layout", ["device", "both"])
def test_a_poll_is_one_object_of_what_changed(site, layout):
    line = site.simulate_on("tcp", "generic@3")
    line.set(3, 0, 5, 6)
    mqtt = site.bridge(METER, mqtt=f"layout: {layout}")
    wait_until(lambda: {"a": 5, "b": 6} in objects(mqtt), "both points")
    assert mqtt.command("meter/b", "7") == {"ok": True, "value": 7}
    assert objects(mqtt)[-1] == {"b": 7}
    assert mqtt.values("meter/b")[-1:] == ([7] if layout == "both" else [])

    retained = {message.topic for message in site.client().messages}
    assert "meter" not in retained and ("meter/b" in retained) == (layout == "both")


def test_the_whole_state_comes_again_on_a_new_connection(site):
    site.simulate_on("tcp", "generic@3").set(3, 0, 5, 6)
    mqtt = site.bridge(METER, mqtt="layout: device\nclient_id: shared")
    wait_until(lambda: objects(mqtt), "the first poll")
    since = mqtt.mark()
    # A client that takes its id makes the broker drop the daemon, and leaves the test's own subscription standing.
    site.spawn("usurper", "mosquitto_pub", "-p", site.broker.port, "-h", "127.0.0.1", "-i", "shared", "-t", "x", "-n").wait()
    mqtt.wait_for_text("bridge/state", "online", since)
    wait_until(lambda: {"a": 5, "b": 6} in objects(mqtt, since), "the state again")
