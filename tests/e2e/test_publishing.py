"""What is published when, and the limits on waiting commands."""

from harness.waiting import wait_until

LAMP = """
    plc:
      bus: line
      address: 3
      poll: 100ms
      retries: 0
      points:
        lamp: {table: coil, register: 0, writable: true}
    """


def serve_points(site, *points):
    return site.bridge(f"plc: {{bus: line, address: 3, poll: 30ms, points: {{{', '.join(points)}}}}}")


def test_a_string_is_published_without_its_padding(site):
    site.simulate("generic@3").set(3, 0, 0x5075, 0x6D70, 0x3100, 0)
    serve_points(site, "label: {register: 0, type: string, words: 4}").wait_for_values("plc", label="Pump1")


def test_a_deadband_is_measured_from_the_last_published_value(site):
    simulator = site.simulate("generic@3")
    simulator.set(3, 0, 100)
    mqtt = serve_points(site, "level: {register: 0, deadband: 5}", "raw: {register: 0}")
    for value in (100, 103, 106, 102, 90):
        simulator.set(3, 0, value)
        mqtt.wait_for_values("plc", raw=value)
    mqtt.wait_for_values("plc", level=90)
    assert list(dict.fromkeys(mqtt.values("plc/level"))) == [100, 106, 90]


def test_a_map_scales_and_flags_what_lies_outside_it(site):
    simulator = site.simulate("generic@3")
    simulator.set(3, 0, 12000)
    mqtt = serve_points(site, "level: {register: 0, scale: 0.001, map: {from: [4, 20], to: [0, 100]}}")
    mqtt.wait_for_values("plc", level=50)
    simulator.set(3, 0, 2000)
    mqtt.wait_for_measurement("plc/level", quality="uncertain", flags=["UR"])
    simulator.set(3, 0, 21000)
    mqtt.wait_for_measurement("plc/level", quality="uncertain", flags=["OR"])


def test_publish_always_repeats_an_unchanged_value(site):
    site.simulate("generic@3").set(3, 0, 7, 8)
    mqtt = serve_points(site, "each: {register: 0, publish: always}", "once: {register: 1}")
    mqtt.wait_for_values("plc", once=8)
    since = mqtt.mark()
    wait_until(lambda: len(mqtt.values("plc/each", since)) >= 5, "five repeats")
    assert set(mqtt.values("plc/each")) == {7}
    assert mqtt.values("plc/once", since) == []


def test_a_command_that_waited_too_long_is_never_sent(site):
    simulator = site.simulate("generic@3")
    mqtt = site.bridge(LAMP, top="command_timeout: 1s")
    mqtt.wait_for_values("plc", lamp=False)
    simulator.fault(3, "silent", function=5, times=1)
    mqtt.publish("plc/lamp/set", {"value": "OFF", "id": "blocks"})
    mqtt.publish("plc/lamp/set", {"value": "ON", "id": "waits"})
    wait_until(lambda: len(mqtt.results("plc/lamp")) == 2, "both results")
    errors = {result["id"]: result["error"] for result in mqtt.results("plc/lamp")}
    assert errors == {"blocks": "timeout", "waits": "expired"}
    simulator.wait_for_requests(2, function=1)
    assert simulator.writes() == [(5, 0, [0])]


def test_commands_past_the_queue_are_refused(site):
    simulator = site.simulate("generic@3")
    mqtt = site.bridge(LAMP, timeout=20, top="command_timeout: 1min")
    mqtt.wait_for_values("plc", lamp=False)
    simulator.fault(3, "silent", function=5)
    mqtt.publish("plc/lamp/set", "ON")
    wait_until(simulator.writes, "the write that blocks the line")
    for number in range(1001):
        mqtt.publish("plc/lamp/set", {"value": "ON", "id": str(number)})
        if number % 100 == 0:
            mqtt.catch_up()
    refused = wait_until(lambda: mqtt.results("plc/lamp"), "a refusal")[0]
    assert refused["error"] == "queue_full"
    assert refused["id"] in ("999", "1000")


def test_health_counts_each_kind_of_error(site):
    simulator = site.simulate("generic@3")
    simulator.fault(3, "silent", times=1)
    simulator.fault(3, "exception", code=4, times=1)
    devices = "plc: {bus: line, address: 3, poll: 30ms, points: {level: {register: 0}}}"
    mqtt = site.bridge(devices, mqtt="health_interval: 1s", timeout=1)
    health = mqtt.wait_for_json("bridge/health", lambda health: health["devices"].get("plc", {}).get("requests", 0) > 5)
    plc, line = health["devices"]["plc"], health["buses"]["line"]
    assert (plc["errors"], plc["timeouts"], plc["exceptions"], plc["bad_replies"]) == (2, 1, 1, 0)
    assert (line["open"], line["errors"], health["devices_online"]) == (True, 2, 1)
    assert site.client().wait_for("bridge/health").retained
