"""Limits of libmodbus and Paho that the daemon must not run into."""

from harness import rb01c1
from harness.waiting import wait_until

TAKE_LOW_DESCRIPTORS = 'ulimit -n 2048; for n in $(seq 3 1100); do eval "exec $n</dev/null"; done; exec "$@"'


def test_descriptors_above_1023_work(site, board):
    site.launcher = ["bash", "-c", TAKE_LOW_DESCRIPTORS, "bash"]
    mqtt = site.bridge(rb01c1.PUMPS)
    assert mqtt.command("pumps/relay1", "ON") == {"ok": True, "value": True}


def test_a_burst_far_past_pahos_buffer_arrives_whole(site):
    simulator = site.simulate_on("tcp", "generic@3")
    group = "{for: {n: 1..1500}, stride: 1, points: {p<n>: {register: 0}}}"
    mqtt = site.bridge(f"plc: {{bus: line, address: 3, groups: [{group}]}}", top="homeassistant: {enabled: false}")
    mqtt.wait_for_values("plc", p1=0, p1500=0)
    since = mqtt.mark()
    simulator.set(3, 0, *[7] * 1500)

    def changed():
        return {message.topic for message in mqtt.messages[since:] if b'"value":7' in message.payload}

    wait_until(lambda: len(changed()) == 1500, lambda: f"1500 changes; saw {len(changed())}")
    assert "lost" not in site.latest_daemon.log
