"""The simulator's ASCII and TCP sides, and devices with rates of their own."""

import socket

import pytest
from harness.process import field2mqtt
from harness.wire import Wire, frame


def tcp_frame(transaction, text):
    body = bytes.fromhex(text)
    return transaction.to_bytes(2, "big") + bytes(2) + len(body).to_bytes(2, "big") + body


def test_ascii_ignores_a_wrong_lrc(site):
    simulator = site.simulate_on("ascii", "generic@1", data_bits=7, parity="even")
    with Wire(site.port) as wire:
        wire.expect(b":010400000008F5\r\n:010400000001FA\r\n", b":0104020000F9\r\n")
    assert simulator.counters()["garbled"] == 1


def test_a_late_tcp_reply_holds_up_no_other(site):
    simulator = site.simulate_on("tcp", "generic@1")
    simulator.stimulate(1, "churn", 1)
    simulator.fault(1, "late", ms=3_600_000, times=1)
    with Wire(simulator.tcp_port) as wire:
        wire.expect(tcp_frame(7, "01 03 0000 0001") + tcp_frame(8, "01 03 0000 0001"), tcp_frame(8, "01 03 02 0002"))


def test_an_unplugged_server_refuses_and_returns_on_its_port(site):
    simulator = site.simulate_on("rtu_over_tcp", "generic@1")
    simulator.control("unplug")
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", simulator.tcp_port))
    simulator.control("replug")
    with Wire(simulator.tcp_port) as wire:
        wire.expect(frame("01 03 0000 0001"), frame("01 03 02 0000"))
        simulator.control("disconnect")
        assert wire.receive(1) == b""


def test_a_device_at_another_rate_stays_silent(site):
    simulator = site.simulate("generic@1:14400:none", "generic@2")
    with Wire(site.port) as wire:
        wire.send(frame("01 03 0000 0001"))
        wire.expect(frame("02 03 0000 0001"), frame("02 03 02 0000"))
    assert [request["outcome"] for request in simulator.requests()] == ["wrong_baud", "answered"]


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("--type udp", "rtu_over_tcp"),
        ("--type tcp --listen 502", "loopback"),
        ("--data-bits 7", "ascii"),
        ("--device esam-id5000@1", "parity none"),
        ("--device pego-twm3io@248", "247"),
        ("--device generic@1:fast", "BAUD"),
    ],
)
def test_bad_usage(arguments, cause):
    outcome = field2mqtt("simulate", *arguments.split())
    assert outcome.returncode == 2
    assert cause in outcome.stderr
