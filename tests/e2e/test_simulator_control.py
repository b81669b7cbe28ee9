"""The simulator's faults, control socket and command line."""

import signal
import time

import pytest
from harness.process import field2mqtt
from harness.waiting import wait_until
from harness.wire import Wire, frame

READ = frame("03 03 000A 0001")
REPLY = frame("03 03 02 1234")


@pytest.fixture
def simulator(site):
    simulator = site.simulate("generic@3")
    simulator.set(3, 10, 0x1234)
    return simulator


@pytest.fixture
def wire(site, simulator):
    with Wire(site.port) as wire:
        yield wire


@pytest.mark.parametrize(
    "kind, arguments, received",
    [
        ("exception", {"code": 6}, frame("03 83 06")),
        ("twice", {}, REPLY + REPLY),
        ("pieces", {}, REPLY),
        ("stray_bytes", {"bytes": [0, 255]}, b"\x00\xff" + REPLY),
        ("cut_short", {}, REPLY[:-3]),
        ("bad_checksum", {}, bytes.fromhex("03 03 02 1235") + REPLY[-2:]),
        ("wrong_address", {}, frame("04 03 02 1234")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_strikes_once_when_asked_to(simulator, wire, kind, arguments, received):
    simulator.fault(3, kind, times=1, **arguments)
    wire.expect(READ, received)
    wire.expect(READ, REPLY)
    assert [request["outcome"] for request in simulator.requests()] == ["faulted", "answered"]


def test_every_nth_until_cleared(simulator, wire):
    simulator.fault(3, "exception", every=2)
    for _ in range(2):
        wire.expect(READ, REPLY)
        wire.expect(READ, frame("03 83 04"))
    simulator.clear(3)
    wire.expect(READ, REPLY)
    wire.expect(READ, REPLY)


def test_a_late_reply(simulator, wire):
    simulator.fault(3, "late", ms=150)
    start = time.monotonic()
    wire.expect(READ, REPLY)
    assert time.monotonic() - start >= 0.150


def test_a_silent_device_neither_acts_nor_replies(simulator, wire):
    simulator.fault(3, "silent", times=1)
    wire.send(frame("03 06 000A 0001"))
    wait_until(simulator.requests, "the write")
    wire.expect(READ, REPLY)


def test_a_write_can_be_acknowledged_and_ignored(simulator, wire):
    simulator.fault(3, "ignore_write", times=1)
    wire.expect(READ, REPLY)
    wire.expect(frame("03 06 000A 0001"), frame("03 06 000A 0001"))
    wire.expect(READ, REPLY)
    assert simulator.writes() == [(6, 10, [1])]


def test_a_removed_register_spoils_any_read_that_covers_it(simulator, wire):
    simulator.control("remove", device=3, register=11)
    wire.expect(frame("03 03 000A 0002"), frame("03 83 02"))
    wire.expect(READ, REPLY)


def test_a_bad_checksum_gets_no_reply(simulator, wire):
    wire.send(bytes.fromhex("03 03 000B 0001 0000"))
    wait_until(lambda: simulator.counters()["garbled"] == 1, "the frame to be dropped")
    wire.expect(READ, REPLY)


def test_echo(simulator, wire):
    simulator.control("echo", on=True)
    wire.expect(READ, READ + REPLY)


def test_unplug_and_replug(site, simulator):
    simulator.control("unplug")
    assert not site.port.is_symlink()
    simulator.control("replug")
    with Wire(site.port) as wire:
        wire.expect(READ, REPLY)


def test_bad_control_commands_are_answered(simulator):
    for line in (
        "{",
        "[]",
        '{"command":"dance"}',
        '{"command":"get","device":9,"register":0}',
        '{"command":"set","device":3,"register":10,"values":[65536]}',
        '{"command":"fault","device":3,"kind":"late","every":0}',
    ):
        assert simulator.ask(line)["ok"] is False, line
    assert simulator.get(3, 10) == 0x1234


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_cleans_up_when_stopped(site, simulator, number):
    simulator.signal(number)
    assert simulator.wait() == 0
    assert not site.port.is_symlink()
    assert not simulator.control_path.exists()


def test_starts_again_after_being_killed(site, simulator):
    simulator.kill()
    assert site.simulate("generic@3").get(3, 10) == 0


def test_leaves_a_file_at_the_link_path_alone(site):
    site.port.write_text("precious")
    assert field2mqtt("simulate", "--link", site.port).returncode == 1
    assert site.port.read_text() == "precious"


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("--device toaster@1", "pine-rb01c1"),
        ("--device generic", "MODEL@ADDRESS"),
        ("--device generic@1 --device generic@1", "two devices"),
        ("--device pine-rb01c1@0x80", "0x11 to 0xF7"),
        ("--parity none", "even parity"),
        ("--baud 0", "300"),
    ],
)
def test_bad_usage(arguments, cause):
    outcome = field2mqtt("simulate", *arguments.split())
    assert outcome.returncode == 2
    assert cause in outcome.stderr
