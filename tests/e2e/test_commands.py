"""Outputs move for fresh commands, and for nothing else."""

import pytest
from harness import rb01c1
from harness.rb01c1 import BOARD
from harness.waiting import wait_until

RELAY1_ON = (16, 0x0981, [0, 1])
RELAY1_OFF = (16, 0x0981, [0, 0])
BOILER = """
    boiler:
      bus: line
      address: 3
      poll: 1h
      points:
        setpoint: {table: holding, register: 10, type: i16, scale: 0.1, writable: true, min: 5, max: 80}
        burner: {table: holding, register: 11, bit: 3, writable: true}
        mode: {table: holding, register: 12, type: u16, enum: {0: idle, 1: eco, 2: comfort}, writable: true}
    """


@pytest.mark.parametrize("own_topic", [False, True], ids=["set topic", "own topic"])
def test_a_relay_switches_and_draws_current(board, pumps, own_topic):
    assert pumps.command("pumps/relay1", "ON", own_topic) == {"ok": True, "value": True}
    pumps.wait_for_measurement("pumps/relay1", value=True, quality="good")
    pumps.wait_for_measurement("pumps/relay1_current_rms", value=4.2)

    result = pumps.command("pumps/relay1", {"value": False, "id": "a1"}, own_topic)
    assert result == {"ok": True, "value": False, "id": "a1"}
    pumps.wait_for_measurement("pumps/relay1", value=False)
    pumps.wait_for_measurement("pumps/relay1_current_rms", value=0)

    assert board.writes() == [RELAY1_ON, RELAY1_OFF]
    assert len(pumps.results("pumps/relay1")) == 2
    assert board.counters()["silence_violations"] == 0


def test_every_spelling_of_on_and_off(board, pumps):
    payloads = ["on", "Off", "TRUE", "false", "1", "0", '"ON"', '{"value":"off"}', "TOGGLE", "toggle"]
    for index, payload in enumerate(payloads):
        on = index % 2 == 0
        assert pumps.command("pumps/relay3", payload) == {"ok": True, "value": on}, payload
        assert board.get(BOARD, rb01c1.RELAY + 4) == on, payload


def test_an_analogue_output_is_written_as_in_the_manual(board, pumps):
    assert pumps.command("pumps/aout0", "6.73") == {"ok": True, "value": 6.73}
    assert board.writes() == [(16, 0x08FF, [0x0000, 0x1A4A])]


def test_an_output_goes_back_after_its_time(board, pumps):
    assert pumps.command("pumps/relay1", {"value": "ON", "for": "500ms"})["ok"]
    wait_until(lambda: pumps.values("pumps/relay1")[-2:] == [True, False], "the relay to go on and back")
    assert board.writes() == [RELAY1_ON, RELAY1_OFF]
    on, off = [request["time"] for request in board.requests() if request["function"] == 16]
    assert off - on > 0.4


def test_commands_keep_their_order_and_each_gets_one_result(board, pumps):
    for number in range(1, 9):
        pumps.publish("pumps/aout1/set", {"value": number, "id": str(number)})
    wait_until(lambda: len(pumps.results("pumps/aout1")) >= 8, "eight results")
    assert pumps.results("pumps/aout1") == [{"ok": True, "value": n, "id": str(n)} for n in range(1, 9)]
    assert board.writes() == [(16, 0x0901, [0, 1000 * n]) for n in range(1, 9)]


def test_a_bit_write_keeps_the_other_fifteen(site):
    simulator = site.simulate("generic@3")
    mqtt = site.bridge(BOILER)
    mqtt.wait_for_measurement("boiler/burner", value=False)

    # The word changes after the only poll, so a remembered copy would be wrong.
    simulator.set(3, 11, 0xA5F1)
    assert mqtt.command("boiler/burner", "ON")["ok"]
    assert simulator.get(3, 11) == 0xA5F9
    assert mqtt.command("boiler/burner", "OFF")["ok"]
    assert simulator.get(3, 11) == 0xA5F1


def test_numbers_round_to_the_nearest_step_and_labels_ignore_case(site):
    simulator = site.simulate("generic@3")
    mqtt = site.bridge(BOILER)
    mqtt.wait_for_measurement("boiler/setpoint", value=0)
    assert mqtt.command("boiler/setpoint", "5.1") == {"ok": True, "value": 5.1}
    assert mqtt.command("boiler/setpoint", "21.26") == {"ok": True, "value": 21.3}
    assert mqtt.command("boiler/mode", "COMFORT") == {"ok": True, "value": "comfort"}
    assert simulator.writes() == [(6, 10, [51]), (6, 10, [213]), (6, 12, [2])]


@pytest.mark.parametrize("topic", ["pumps/relay1/set", "pumps/relay1"])
def test_a_retained_command_is_not_run(site, board, topic):
    site.broker.start()
    mqtt = site.client()
    mqtt.publish(topic, "ON", retain=True)
    mqtt.catch_up()
    site.daemon(rb01c1.PUMPS)
    mqtt.wait_for_measurement("pumps/relay1", value=False)

    # The replay came before this command, and commands keep their order.
    assert mqtt.command("pumps/relay2", "ON")["ok"]
    assert board.writes() == [(16, 0x0983, [0, 1])]


def test_a_measurement_or_nothing_on_the_own_topic_is_no_command(board, pumps):
    pumps.publish("pumps/relay1", {"value": True, "quality": "good"})
    pumps.publish("pumps/relay1", "")
    assert pumps.command("pumps/relay2", "ON")["ok"]
    assert board.writes() == [(16, 0x0983, [0, 1])]
    assert pumps.results("pumps/relay1") == []


def test_a_refused_command_on_the_own_topic_is_followed_by_the_true_state(pumps):
    since = pumps.mark()
    assert pumps.command("pumps/relay1", "maybe", own_topic=True)["error"] == "invalid_payload"
    pumps.wait_for_measurement("pumps/relay1", since, value=False)


def test_bad_commands_get_their_error_and_write_nothing(board, pumps):
    cases = [
        ("aout0", "five", "invalid_payload"),
        ("aout0", "NaN", "invalid_payload"),
        ("aout0", "inf", "invalid_payload"),
        ("aout0", "5,5", "invalid_payload"),
        ("aout0", b"\x00\xff\xfe\x80", "invalid_payload"),
        ("aout0", "5" + " " * 4096, "invalid_payload"),
        ("aout0", '{"value":', "invalid_payload"),
        ("aout0", '{"value":null}', "invalid_payload"),
        ("aout0", "10.5", "out_of_range"),
        ("aout0", "-1", "out_of_range"),
        ("relay1", '{"value":"ON","for":"soon"}', "invalid_payload"),
        ("supply_voltage", "12", "read_only"),
        ("relay9", "ON", "unknown_point"),
    ]
    for point, payload, error in cases:
        result = pumps.command(f"pumps/{point}", payload)
        assert (result["ok"], result.get("error")) == (False, error), payload[:40]
        assert result["message"]
    assert pumps.command("pumps/aout0", {"value": 11, "id": "x7"})["id"] == "x7"

    assert pumps.command("pumps/relay1", "ON")["ok"]
    assert board.writes() == [RELAY1_ON]


def test_a_read_only_device_is_never_written(site, board):
    mqtt = site.bridge("pumps: {profile: pine-rb01c1, bus: line, address: 0x81, read_only: true}")
    mqtt.wait_for_measurement("pumps/relay1", value=False)
    assert mqtt.command("pumps/relay1", "ON")["error"] == "read_only"
    assert board.writes() == []


@pytest.mark.parametrize("fault, error", [("ignore_write", "not_confirmed"), ("exception", "device_exception")])
def test_a_write_that_did_not_take_is_an_error_and_changes_no_state(board, pumps, fault, error):
    board.fault(BOARD, fault, function=16, code=3)
    assert pumps.command("pumps/relay1", "ON")["error"] == error
    assert True not in pumps.values("pumps/relay1")
