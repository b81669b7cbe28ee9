"""The other four models against their manuals."""

import csv

import pytest
from harness.devices import EMB, ID5000, M7000, TWM3IO, event_line
from harness.process import REPOSITORY
from harness.waiting import wait_until
from harness.wire import Wire, frame

with open(REPOSITORY / "tests/data/manual-frames.tsv", encoding="utf-8") as table:
    EXAMPLES = [row for row in csv.DictReader(table, delimiter="\t") if row["device"] != "pine-rb01c1"]

PRINTED_EVENT = "2010/01/01;00:14:01;E0"
PRINTED_RECORD = PRINTED_EVENT.encode().ljust(86, b"\0")
# Where the manual prints no whole reply, or one for a register that its tables do not have.
REPLIES = {
    "function 06 (framing only: the register is not in the table)": frame("08 86 02"),
    "function 16 (framing only: the register is not in the table)": frame("08 90 02"),
    "function 07 (no reply is printed)": frame("08 07 64"),
    "read the event (the reply is printed only in part)": frame("010456" + PRINTED_RECORD.hex()),
}


def wire_bytes(example, column):
    text = example[column]
    return f"{text}\r\n".encode() if example["framing"] == "ascii" else bytes.fromhex(text)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["meaning"])
def test_manual_frames_pass_byte_for_byte(site, example):
    address = int(example["request"].lstrip(":")[:2], 16)
    simulator = site.simulate_on(example["framing"], f"{example['device']}@{address}")
    if example["device"] == M7000:
        simulator.set(address, 0x3A, 7)
        simulator.set(address, 0x0C, 0xA8AE)
        simulator.stimulate(address, "events", texts=[PRINTED_EVENT] * (100 + 0x42))
    with Wire(site.port) as wire:
        if example["meaning"].startswith("write the parameter"):
            for selection in ("01 06 4FFF 0008", "01 06 5000 0001", "01 06 5001 0001"):
                wire.expect(frame(selection), frame(selection))
        wire.expect(wire_bytes(example, "request"), REPLIES.get(example["meaning"]) or wire_bytes(example, "reply"))
    if "does not reply" in example["meaning"]:
        assert wait_until(simulator.requests, "the request")[0]["outcome"] == "unanswered"


@pytest.mark.parametrize("example", [row for row in EXAMPLES if "framing only" in row["meaning"]], ids=["06", "16"])
def test_framing_examples_pass_on_a_device_that_has_the_register(site, example):
    site.simulate("generic@8")
    with Wire(site.port) as wire:
        wire.expect(wire_bytes(example, "request"), wire_bytes(example, "reply"))


REFUSALS = {
    EMB: {"04 0001 0001": 1, "06 0008 0001": 1, "03 0001 0002": 3, "03 0008 0001": 3, "10 0007 0001 02 0001": 3},
    M7000: {
        "01 0000 0001": 1,
        "04 0001 0051": 3,
        "04 0001 0001": 2,
        "04 003F 0004": 2,
        "04 2071 0001": 2,
        "03 28EF 0006": 2,
        "06 2EFF 0003": 3,
        "06 4EFF 0001": 3,
        "06 2FEF 0010": 3,
        "06 28F0 000D": 3,
        "06 502F 0000": 3,
        "04 5031 002B": 4,
    },
    ID5000: {
        "04 0063 0002": 1,
        "03 0063 0008": 2,
        "03 0063 0001": 2,
        "03 0064 0002": 2,
        "03 00F7 0019": 3,
        "06 00C8 0000": 2,
        "06 00D6 0005": 3,
        "10 00D6 0001 02 0001": 2,
        "10 00C8 0004 08 0000 0000 0000 0000": 2,
    },
    TWM3IO: {
        "04 0100 0001": 1,
        "10 0300 0001 02 0001": 1,
        "03 0100 0005": 2,
        "06 0103 0001": 2,
        "06 0300 FFFD": 3,
        "2B 0E 02 00": 3,
    },
}


@pytest.mark.parametrize("model", REFUSALS)
def test_it_refuses_what_its_manual_does_not_offer(site, model):
    site.simulate_on("rtu", f"{model}@1")
    with Wire(site.port) as wire:
        for request, code in REFUSALS[model].items():
            wire.expect(frame(f"01 {request}"), frame(f"01 {int(request[:2], 16) | 0x80:02X} {code:02X}"))


def test_the_emb_stacks_changes_and_reports_a_bad_crc(site):
    simulator = site.simulate(f"{EMB}@1")
    simulator.set(1, 17, 0xFFFF)
    simulator.stimulate(1, "inputs", 1, 3, 3, 2)
    with Wire(site.port) as wire:
        wire.expect(frame("01 03 0001 0011"), frame("01 03 22 0002 0003 0001" + " 0000" * 13 + " 0002"))
        wire.expect(bytes.fromhex("01 03 0001 0001 0000"), frame("01 83 04"))


def test_the_id5000_swaps_floats_on_request(site):
    site.simulate_on("rtu", f"{ID5000}@255")
    with Wire(site.port) as wire:
        wire.expect(frame("FF 03 00CA 0002"), frame("FF 03 04 447A 0000"))
        wire.expect(frame("FF 06 01F6 0001"), frame("FF 06 01F6 0001"))
        wire.expect(frame("FF 03 00CA 0002"), frame("FF 03 04 0000 447A"))


def test_the_twm3io_obeys_only_a_masked_write_in_remote_mode(site):
    simulator = site.simulate(f"{TWM3IO}@1")
    with Wire(site.port) as wire:
        for write, output in [("0600 0001", 0), ("0303 0001", 0), ("0600 0101", 0), ("0303 0000", 0), ("0600 0101", 1)]:
            wire.expect(frame(f"01 06 {write}"), frame(f"01 06 {write}"))
            assert simulator.get(1, 259) == output, write


@pytest.mark.parametrize("newest_first, numbers", [(0, [1, 2]), (1, [100, 99])])
def test_the_m7000_moves_on_to_the_next_event(site, newest_first, numbers):
    simulator = site.simulate(f"{M7000}@1")
    simulator.stimulate(1, "newest_first", newest_first)
    simulator.stimulate(1, "events", texts=[event_line(number) for number in range(101)])
    assert simulator.get(1, 0x5030) == 0x6401
    simulator.stimulate(1, "event_wrap", 101)
    assert simulator.get(1, 0x5030) == 0x6400
    with Wire(site.port) as wire:
        for number in numbers:
            text = event_line(number).encode("latin-1").ljust(86, b"\0")
            wire.expect(frame("01 04 5031 002B"), frame("01 04 56" + text.hex()))


def test_the_m7000_moves_on_to_the_next_parameter(site):
    site.simulate(f"{M7000}@1")
    with Wire(site.port) as wire:
        for selection in ("01 06 4FFF 000E", "01 06 5000 0002", "01 06 5001 0005"):
            wire.expect(frame(selection), frame(selection))
        wire.expect(frame("01 04 5003 0008"), frame("01 04 10" + b"CNT2".ljust(16, b"\0").hex()))
        wire.expect(frame("01 04 5003 0003"), frame("01 04 06" + b"UM2\0\0\0".hex()))
        wire.expect(frame("01 04 4FFF 0003"), frame("01 04 06 000E 0002 0007"))
