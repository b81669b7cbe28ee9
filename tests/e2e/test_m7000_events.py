"""The transfer switch's event log: each event once, oldest first."""

import pytest
from harness.devices import M7000, event_line, event_text
from harness.waiting import wait_until

DEVICES = f"ats: {{profile: {M7000}, bus: line, address: 1, poll: 1h, points: {{event: {{poll: 50ms}}}}}}"
EVENT_STATUS = 0x502F


@pytest.fixture(params=[0, 1], ids=["oldest first", "newest first"])
def controller(site, request):
    simulator = site.simulate_on("tcp", f"{M7000}@1")
    simulator.stimulate(1, "newest_first", request.param)
    return simulator


def log(controller, numbers):
    controller.stimulate(1, "events", texts=[event_line(number) for number in numbers])


def settle(controller):
    """Waits until the daemon only watches the log's status."""
    after = controller.counters()["requests"]
    wait_until(
        lambda: [request["register"] for request in controller.requests(after)[-3:]] == [EVENT_STATUS] * 3,
        "three reads of the status in a row",
    )


def start(site, controller):
    mqtt = site.bridge(DEVICES)
    settle(controller)
    return mqtt


def expect_events(mqtt, controller, numbers):
    expected = [event_text(number) for number in numbers]
    wait_until(lambda: len(mqtt.values("ats/event")) >= len(expected), f"the events {expected}")
    settle(controller)
    mqtt.catch_up()
    assert mqtt.values("ats/event") == expected
    assert controller.counters()["refused"] == 0


@pytest.mark.parametrize("backlog", [0, 1, 5])
def test_new_events_come_oldest_first_with_no_backlog(site, controller, backlog):
    log(controller, range(backlog))
    mqtt = start(site, controller)
    log(controller, [10, 11, 12])
    expect_events(mqtt, controller, [10, 11, 12])
    log(controller, [13])
    expect_events(mqtt, controller, [10, 11, 12, 13])


@pytest.mark.parametrize("wrap", [100, 101])
@pytest.mark.parametrize("backlog", [97, 197])
def test_events_pass_the_wrap(site, controller, wrap, backlog):
    controller.stimulate(1, "event_wrap", wrap)
    log(controller, range(backlog))
    mqtt = start(site, controller)
    log(controller, range(backlog, backlog + 7))
    expect_events(mqtt, controller, range(backlog, backlog + 7))
    log(controller, [backlog + 7])
    expect_events(mqtt, controller, range(backlog, backlog + 8))


@pytest.mark.parametrize("kill", [False, True], ids=["restart", "kill -9"])
def test_events_logged_while_the_daemon_was_down_come_once(site, controller, kill):
    log(controller, range(98))
    mqtt = start(site, controller)
    log(controller, [98])
    expect_events(mqtt, controller, [98])
    site.restart(mqtt, DEVICES, kill, meanwhile=lambda: log(controller, [99, 100, 101]))
    expect_events(mqtt, controller, range(98, 102))


def test_events_of_one_second_keep_their_order(site, controller):
    log(controller, range(3))
    mqtt = start(site, controller)
    controller.stimulate(1, "events", texts=[f"2026/01/05;11:00:00;E1100,{event_text(n)}" for n in (7, 7, 8)])
    expect_events(mqtt, controller, [7, 7, 8])


def test_read_events_gives_the_latest_oldest_first(site, controller):
    log(controller, range(105))
    result = start(site, controller).command("ats/read_events", {"count": 3})
    assert [event["value"] for event in result["value"]] == [event_text(number) for number in (102, 103, 104)]


def test_an_event_has_its_code_and_time_and_is_not_retained(site, controller):
    mqtt = start(site, controller)
    controller.stimulate(1, "events", texts=["2012/07/18;09:34:52;E1100,CAMBIO MODALITÀ IN: MODALITÀ OFF"])
    event = mqtt.wait_for_measurement("ats/event", value="CAMBIO MODALITÀ IN: MODALITÀ OFF", quality="good")
    assert (event["code"], event["device_time"]) == ("E1100", "2012-07-18T09:34:52")
    assert site.client().on("ats/event") == []
