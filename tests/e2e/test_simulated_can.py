"""The simulated RB01C1 on CAN, against the frames of its manual."""

import pytest
from harness import rb01c1
from harness.can_bus import Adapter, slcan_line
from harness.process import field2mqtt
from harness.rb01c1 import BOARD, MODEL

READ_DIN0 = "1D048199#0700"


def test_the_manuals_reads(site):
    simulator = site.simulate_can(MODEL)
    simulator.set(BOARD, rb01c1.DIN, 1)
    simulator.set(BOARD, 0x0A88, 2250)
    with Adapter(site.port) as adapter:
        adapter.open()
        adapter.exchange(READ_DIN0, "1D049981#070000000001")
        adapter.exchange("1D048199#0A88", "1D049981#0A88000008CA")


@pytest.mark.parametrize("taken, other", [(0x06, 0x10), (0x10, 0x06)])
def test_the_manuals_write_and_exception(site, taken, other):
    simulator = site.simulate_can("pine-rb01c1@0x95", write_function=f"{taken:#04x}")
    with Adapter(site.port) as adapter:
        adapter.open()
        adapter.exchange("1D1495AB#090000001A4A", "1D94AB95#01")
        adapter.exchange(f"1D{other:02X}95AB#090000001A4A", f"1D{other | 0x80:02X}AB95#01")
        assert simulator.get(0x95, rb01c1.AOUT) == 0
        adapter.exchange(f"1D{taken:02X}95AB#090000001A4A", f"1D{taken:02X}AB95#090000001A4A")
        assert simulator.get(0x95, rb01c1.AOUT) == 6730


def test_the_other_exceptions(site):
    site.simulate_can(MODEL)
    with Adapter(site.port) as adapter:
        adapter.open()
        adapter.exchange("1D048199#0701", "1D849981#02")
        adapter.exchange("1D048199#070000", "1D849981#03")
        adapter.exchange("1D108199#0982", "1D909981#03")
        adapter.exchange("1D108199#040000000001", "1D909981#04")


def test_a_second_request_and_a_broadcast_are_counted(site):
    simulator = site.simulate_can(MODEL)
    simulator.control("delay", device=BOARD, ms=3_600_000)
    with Adapter(site.port) as adapter:
        adapter.open()
        for frame in (READ_DIN0, READ_DIN0, "1C048199#0700", "1D100099#098200000001"):
            adapter.expect(slcan_line(frame), b"Z\r")
    assert [request["outcome"] for request in simulator.requests()] == ["answered", "busy", "unanswered"]
    assert simulator.counters().items() >= {"busy_violations": 1, "broadcasts": 1}.items()
    assert simulator.get(BOARD, rb01c1.RELAY) == 1


def test_frames_pass_only_when_opened_at_250_kbit(site):
    simulator = site.simulate_can(MODEL)
    with Adapter(site.port) as adapter:
        adapter.expect(slcan_line(READ_DIN0), b"\a")
        adapter.open(b"S6")
        adapter.expect(slcan_line(READ_DIN0), b"Z\r")
    assert simulator.requests() == []


def test_a_stalled_adapter_sends_its_queue_later(site):
    simulator = site.simulate_can(MODEL)
    simulator.control("stall", on=True)
    with Adapter(site.port) as adapter:
        adapter.open()
        adapter.expect(slcan_line("1D108199#098200000001"), b"Z\r")
        assert simulator.writes() == []
        simulator.control("stall", on=False)
        assert simulator.writes() == [(0x10, rb01c1.RELAY, [0, 1])]


@pytest.mark.parametrize("option, value", [("--device", "generic@3"), ("--adapter", "loud"), ("--write-function", "5")])
def test_bad_options_are_named(option, value):
    outcome = field2mqtt("simulate", "--type", "slcan", option, value)
    assert outcome.returncode == 2 and value in outcome.stderr
