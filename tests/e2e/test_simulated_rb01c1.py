"""The simulated board against its manual."""

import csv
import time

import pytest
from harness import rb01c1
from harness.process import REPOSITORY
from harness.rb01c1 import BOARD
from harness.waiting import wait_until
from harness.wire import Wire, frame

with open(REPOSITORY / "tests/data/manual-frames.tsv", encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))
EXAMPLES = [row for row in ROWS if (row["device"], row["framing"]) == ("pine-rb01c1", "rtu")]

# What each example takes the registers to hold before it, or leaves in them.
BEFORE = {
    "read DIN0, which is on": (rb01c1.DIN, 1),
    "read AIN0 as a voltage: 1.25 V": (rb01c1.AIN_VOLTAGE, 1250),
    "read relay 2 total RMS current: 7.5 A": (rb01c1.CURRENT_RMS + 2, 7500),
    "read 5 coils: relay 1 alone is on": (rb01c1.RELAY, 1),
    "read 8 inputs: 1, 2, 3, 4 and 6 are on": (rb01c1.DIN, 0, 1, 1, 1, 1, 0, 1, 0),
}
AFTER = {
    "set AOUT0 to 6.73 V": (rb01c1.AOUT, 6730),
    "switch relay 2 on": (rb01c1.RELAY + 2, 1),
    "switch relay 1 on as a coil": (rb01c1.RELAY, 1),
}
READ_SUPPLY = frame("81 04 03FF 0002")
SUPPLY_REPLY = frame("81 04 04 0000 5DC0")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["meaning"])
def test_manual_frames_pass_byte_for_byte(site, example):
    request, meaning = bytes.fromhex(example["request"]), example["meaning"]
    address = request[0]
    simulator = site.simulate(f"pine-rb01c1@{address}")
    if meaning in BEFORE:
        simulator.set(address, *BEFORE[meaning])

    with Wire(site.port) as wire:
        wire.expect(request, bytes.fromhex(example["reply"]))

    if meaning in AFTER:
        register, value = AFTER[meaning]
        assert simulator.get(address, register) == value


def test_refuses_what_the_board_refuses(site, board):
    refusals = [
        ("81 03 03FF 0002", "81 83 01"),  # holding registers
        ("81 06 0981 0001", "81 86 01"),  # a single register
        ("81 11", "81 91 01"),  # identity
        ("81 04 03FF 0001", "81 84 02"),  # half a value
        ("81 04 03FF 0000", "81 84 02"),  # nothing
        ("81 04 0400 0002", "81 84 02"),  # the register number as printed
        ("81 04 047F 000C", "81 84 02"),  # a sixth analogue input
        ("81 02 0981 0001", "81 82 02"),  # a relay as an input
        ("81 01 0981 0006", "81 81 02"),  # a sixth relay
        ("81 05 08FF FF00", "81 85 02"),  # an analogue output as a coil
        ("81 05 0981 0001", "81 85 03"),  # neither on nor off
        ("81 10 03FF 0002 04 0000 0001", "81 90 04"),  # a read-only register
        ("81 10 08FF 0002 04 0000 2711", "81 90 03"),  # over 10 V
    ]
    with Wire(site.port) as wire:
        for request, reply in refusals:
            wire.expect(frame(request), frame(reply))
    assert board.counters()["refused"] == len(refusals)


def test_ignores_a_request_inside_the_silence(site, board):
    with Wire(site.port) as wire:
        # A busy machine may stretch the pause to a legal one, so it can take more than one try.
        def hurried_request_is_ignored():
            before = board.counters()["requests"]
            wire.expect(READ_SUPPLY, SUPPLY_REPLY)
            wire.send(READ_SUPPLY, silence=0)
            hurried = wait_until(lambda: board.requests(after=before + 1), "the request")[0]
            if hurried["outcome"] == "answered":
                assert wire.receive(len(SUPPLY_REPLY)) == SUPPLY_REPLY
            return hurried["outcome"] == "too_soon"

        wait_until(hurried_request_is_ignored, "a request to be ignored")
        wire.expect(frame("81 01 0981 0005"), frame("81 01 01 00"))
    assert board.counters()["silence_violations"] == 1


def test_a_reply_is_no_faster_than_the_wire(site, board):
    board.control("delay", device=BOARD, ms=60)
    with Wire(site.port) as wire:
        start = time.monotonic()
        wire.send(READ_SUPPLY, silence=0)
        assert wire.receive(len(SUPPLY_REPLY)) == SUPPLY_REPLY
        assert time.monotonic() - start >= 0.060 + (len(READ_SUPPLY) + len(SUPPLY_REPLY)) * 11 / 19200


def test_a_closed_relay_draws_current(board):
    def readings(relay):
        groups = (rb01c1.CURRENT_RMS, rb01c1.CURRENT_DC, rb01c1.CURRENT_FREQUENCY)
        return [board.get(BOARD, group + 2 * (relay - 1)) for group in groups]

    assert readings(1) == [0, 0, rb01c1.NA]
    board.set(BOARD, rb01c1.RELAY, 1, 0, 0, 1, 1)
    assert readings(1) == [4200, 0, 5000]
    assert readings(4) == [rb01c1.NA, rb01c1.POSITIVE | 2250, rb01c1.NA]
    assert readings(5) == [rb01c1.NA, rb01c1.NEGATIVE | 550, rb01c1.NA]


def test_values_move_unless_they_are_set(site):
    simulator = site.simulate(rb01c1.MODEL, still=False)
    simulator.set(BOARD, rb01c1.SUPPLY, 12000)
    first = simulator.get(BOARD, rb01c1.AIN_CURRENT)
    wait_until(lambda: abs(simulator.get(BOARD, rb01c1.AIN_CURRENT) - first) > 20, "the input to move")
    assert simulator.get(BOARD, rb01c1.SUPPLY) == 12000
