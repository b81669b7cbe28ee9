"""Registers become measurements."""

import json
import re

from harness import rb01c1
from harness.rb01c1 import BOARD, NA, NEGATIVE, OR, POSITIVE, UR


def test_a_reading_is_published_and_retained(site, board, pumps):
    board.set(BOARD, rb01c1.SUPPLY, 12345)
    measurement = pumps.wait_for_measurement("pumps/supply_voltage", value=12.345)
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", measurement.pop("time"))
    assert measurement == {"value": 12.345, "unit": "V", "quality": "good", "flags": []}

    latecomer = site.client()
    assert latecomer.wait_for("pumps/supply_voltage").retained
    latecomer.wait_for_text("bridge/state", "online")
    latecomer.wait_for_text("pumps/availability", "online")
    assert json.loads(latecomer.wait_for("pumps/info").payload)["profile"] == "pine-rb01c1"


def test_every_register_of_the_board_reaches_its_point(site, board):
    expected = {}

    def wire_up(pattern, register, numbers, base, divisor, unit):
        for index, number in enumerate(numbers):
            board.set(BOARD, register + 2 * index, base + index)
            expected[pattern.format(number)] = {"value": (base + index) / divisor, **({"unit": unit} if unit else {})}

    wire_up("amps/supply_voltage", rb01c1.SUPPLY, [0], 12001, 1000, "V")
    wire_up("amps/ain{}", rb01c1.AIN_CURRENT, range(5), 4001, 1000, "mA")
    wire_up("amps/ain{}_adc", rb01c1.AIN_ADC, range(5), 5001, 10, None)
    wire_up("amps/ain{}_adc_raw", rb01c1.AIN_ADC_RAW, range(5), 6001, 10, None)
    wire_up("amps/fin{}_frequency", rb01c1.FIN_FREQUENCY, range(2), 100001, 100, "Hz")
    wire_up("amps/fin{}_period", rb01c1.FIN_PERIOD, range(2), 200001, 10000, "ms")
    wire_up("amps/aout{}", rb01c1.AOUT, range(2), 6730, 1000, "V")
    wire_up("amps/relay{}_current_rms", rb01c1.CURRENT_RMS, range(1, 6), 7501, 1000, "A")
    wire_up("amps/relay{}_current_ac", rb01c1.CURRENT_AC, range(1, 6), 2251, 1000, "A")
    wire_up("amps/relay{}_current_dc", rb01c1.CURRENT_DC, range(1, 6), 551, 1000, "A")
    wire_up("amps/relay{}_current_pp", rb01c1.CURRENT_PP, range(1, 6), 9001, 1000, "A")
    wire_up("amps/relay{}_current_frequency", rb01c1.CURRENT_FREQUENCY, range(1, 6), 4991, 100, "Hz")
    inputs, relays = [0, 1, 1, 1, 1, 0, 1, 0], [1, 0, 0, 1, 0]
    board.set(BOARD, rb01c1.DIN, *inputs)
    board.set(BOARD, rb01c1.RELAY, *relays)
    expected |= {f"amps/din{number}": {"value": bool(on)} for number, on in enumerate(inputs)}
    expected |= {f"amps/relay{number}": {"value": bool(on)} for number, on in enumerate(relays, 1)}

    mqtt = site.bridge("""
        amps:
          profile: pine-rb01c1
          bus: line
          address: 0x81
          points:
            "ain*_adc*": {enabled: true}
        """)

    for topic, fields in expected.items():
        mqtt.wait_for_measurement(topic, **fields)
    counters = board.counters()
    assert (counters["refused"], counters["silence_violations"], counters["garbled"]) == (0, 0, 0)
    assert board.writes() == []


def test_options_pick_what_an_input_measures_and_points_can_be_turned_off(site, board):
    board.set(BOARD, rb01c1.AIN_VOLTAGE, 1250)
    board.set(BOARD, rb01c1.AIN_RESISTANCE + 2, 4705)
    mqtt = site.bridge("""
        pumps:
          profile: pine-rb01c1
          bus: line
          address: 0x81
          poll: 200ms
          options: {ain0: voltage, ain1: resistance}
          points:
            fin1_period: {enabled: false}
        """)
    mqtt.wait_for_measurement("pumps/ain0", value=1.25, unit="V")
    mqtt.wait_for_measurement("pumps/ain1", value=470.5, unit="Ω")
    mqtt.wait_for_measurement("pumps/fin0_period", value=8)
    board.wait_for_requests(2, register=rb01c1.SUPPLY - 1)
    assert mqtt.on("pumps/fin1_period") == mqtt.on("pumps/ain0_adc") == []


def test_flags_reach_mqtt(site, board):
    cases = {
        "ain0": (rb01c1.AIN_RESISTANCE, OR | 234000, dict(value=23400, quality="uncertain", flags=["OR"])),
        "ain1": (rb01c1.AIN_RESISTANCE + 2, 0xFFFFFFFF, dict(value=None, quality="bad", flags=["NA", "OR"])),
        "fin0_frequency": (rb01c1.FIN_FREQUENCY, NA | UR, dict(value=None, quality="bad", flags=["NA", "UR"])),
        "fin0_period": (rb01c1.FIN_PERIOD, 0x28FFFFFF, dict(value=None, quality="bad", flags=["NA", "OR"])),
        "relay1_current_rms": (rb01c1.CURRENT_RMS, NA, dict(value=None, quality="bad", flags=["NA"])),
        "relay1_current_dc": (rb01c1.CURRENT_DC, POSITIVE | 550, dict(value=0.55, quality="good", sign="positive")),
        "relay2_current_dc": (rb01c1.CURRENT_DC + 2, NEGATIVE | 550, dict(value=-0.55, sign="negative")),
        "relay3_current_dc": (rb01c1.CURRENT_DC + 4, 0, dict(value=0, quality="good", sign="unknown")),
        "relay4_current_dc": (rb01c1.CURRENT_DC + 6, 550, dict(quality="uncertain", sign="unknown")),
        "relay5_current_dc": (rb01c1.CURRENT_DC + 8, POSITIVE | NEGATIVE | 550, dict(value=None, quality="bad")),
    }
    for register, raw, _ in cases.values():
        board.set(BOARD, register, raw)
    mqtt = site.bridge(
        "pumps: {profile: pine-rb01c1, bus: line, address: 0x81, options: {ain0: resistance, ain1: resistance}}"
    )
    for point, (_, _, fields) in cases.items():
        mqtt.wait_for_measurement(f"pumps/{point}", **fields)


def test_points_written_in_place(site):
    simulator = site.simulate("generic@3")
    simulator.set(3, 0, 2301, 0xCCCD, 0x3DCC, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0, 0, 2, 0x8000, 0x7FC0, 0)
    mqtt = site.bridge("""
        meter:
          bus: line
          address: 3
          points:
            mains: {table: holding, register: 0, type: u16, scale: 0.1, unit: V}
            ratio: {table: holding, register: 1, type: f32, order: CDAB}
            total: {table: holding, register: 3, type: u64}
            mode: {table: holding, register: 9, type: u16, enum: {1: manual, 2: auto}}
            probe: {table: holding, register: 10, type: i16, not_available: [0x8000]}
            broken: {table: holding, register: 11, type: f32}
        """)
    for point, text in {"mains": "230.1", "ratio": "0.1", "total": "18446744073709551615", "mode": '"auto"'}.items():
        assert f'"value":{text},' in mqtt.wait_for(f"meter/{point}").text
    for point in ("probe", "broken"):
        mqtt.wait_for_measurement(f"meter/{point}", value=None, quality="bad", flags=["NA"])


def test_neighbours_share_a_read_and_only_changes_are_published(site):
    simulator = site.simulate("generic@3")
    mqtt = site.bridge("""
        meter:
          bus: line
          address: 3
          poll: 50ms
          points:
            a: {table: holding, register: 10, type: u16}
            b: {table: holding, register: 11, type: u32}
            apart: {table: holding, register: 14, type: u16}
            serial: {table: input, register: 0, type: u16, poll: once}
        """)
    mqtt.wait_for_measurement("meter/a", value=0)
    simulator.wait_for_requests(3, register=10)
    simulator.set(3, 10, 5)
    mqtt.wait_for_measurement("meter/a", value=5)

    assert mqtt.values("meter/a") == [0, 5]
    assert mqtt.values("meter/b") == [0]
    reads = [(request["function"], request["register"], request["count"]) for request in simulator.requests()]
    assert set(reads) == {(3, 10, 3), (3, 14, 1), (4, 0, 1)}
    assert reads.count((4, 0, 1)) == 1


def test_an_overloaded_line_serves_every_device_and_still_takes_commands(site):
    addresses = (0x81, 0x82, 0x83)
    simulator = site.simulate(*(f"pine-rb01c1@{address}" for address in addresses))
    mqtt = site.bridge(
        "\n".join(f"b{at}: {{profile: pine-rb01c1, bus: line, address: {at}, poll: 20ms}}" for at in addresses)
    )
    for address in addresses:
        mqtt.wait_for_measurement(f"b{address}/supply_voltage", value=24)
        simulator.set(address, rb01c1.SUPPLY, 12000)
    for address in addresses:
        mqtt.wait_for_measurement(f"b{address}/supply_voltage", value=12)
        assert mqtt.command(f"b{address}/relay1", "ON")["ok"]
    assert simulator.counters()["silence_violations"] == 0


def test_base_topic(site, board):
    site.broker.start()
    ours, default = site.client("boat"), site.client()
    site.daemon(rb01c1.PUMPS, mqtt="base_topic: boat")
    ours.wait_for_measurement("pumps/relay1", value=False)
    assert ours.command("pumps/relay1", "ON")["ok"]
    assert default.messages == []
