"""Programs that we did not write agree with both of our Modbus sides."""

import re
import sys

import pytest
from harness import pymodbus_server, rb01c1
from harness.process import run
from harness.site import TRANSPORTS
from harness.waiting import PATIENCE, wait_until


def mbpoll(site, options, *values):
    """Gives what it read, by reference. mbpoll numbers from 1, as the RB01C1's manual does."""
    timeout = min(2 * PATIENCE, 10)
    outcome = run("mbpoll", *f"-m rtu -b 19200 -P even -1 -o {timeout} {options}".split(), site.port, *values)
    assert outcome.returncode == 0, outcome.stderr
    return {int(at): int(value) for at, value in re.findall(r"^\[(\d+)\]:\s+(\d+)", outcome.stdout, re.MULTILINE)}


def test_mbpoll_reads_and_switches_the_simulated_board(site, board):
    board.set(rb01c1.BOARD, rb01c1.AIN_RESISTANCE, 99000, 1234)
    assert mbpoll(site, "-a 129 -t 3:int -B -r 1408 -c 2") == {1408: 99000, 1410: 1234}
    mbpoll(site, "-a 129 -t 4:int -B -r 2436", 1)
    assert list(mbpoll(site, "-a 129 -t 0 -r 2434 -c 5").values()) == [0, 1, 0, 0, 0]


def test_mbpoll_uses_every_function_of_the_generic_model(site):
    simulator = site.simulate("generic@3")
    simulator.set(3, 0, 0, 1, table="discrete")
    simulator.set(3, 0, 7, 8, table="input")
    mbpoll(site, "-a 3 -t 0 -r 1", 1)
    mbpoll(site, "-a 3 -t 0 -r 2", 0, 1)
    mbpoll(site, "-a 3 -t 4 -r 1", 100)
    mbpoll(site, "-a 3 -t 4 -r 2", 200, 300)

    assert simulator.writes() == [(5, 0, [1]), (15, 1, [0, 1]), (6, 0, [100]), (16, 1, [200, 300])]
    assert mbpoll(site, "-a 3 -t 0 -r 1 -c 3") == {1: 1, 2: 0, 3: 1}
    assert mbpoll(site, "-a 3 -t 1 -r 1 -c 2") == {1: 0, 2: 1}
    assert mbpoll(site, "-a 3 -t 3 -r 1 -c 2") == {1: 7, 2: 8}
    assert mbpoll(site, "-a 3 -t 4 -r 1 -c 3") == {1: 100, 2: 200, 3: 300}


def start_pymodbus(site, transport):
    command = ("pymodbus", sys.executable, pymodbus_server.__file__, transport)
    if transport.endswith("tcp"):
        server = site.spawn(*command)
        server.wait_for_log("ready")
        port = re.search(r"(\d+) ready", server.log)[1]
        site.bus = f"type: {transport}, host: 127.0.0.1, port: {port}"
        return server
    far_end = site.folder / "far-end"
    site.spawn("socat", "socat", f"pty,rawer,link={site.port}", f"pty,rawer,link={far_end}")
    wait_until(lambda: site.port.exists() and far_end.exists(), "socat's ports")
    server = site.spawn(*command, far_end)
    server.wait_for_log("ready")
    site.bus = f"type: {transport}, port: {site.port}, baud: 19200"
    return server


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("setting, coil_function, word_function", [("", 5, 6), ("write_function: 16", 15, 16)])
def test_daemon_reads_and_writes_a_pymodbus_server(site, transport, setting, coil_function, word_function):
    server = start_pymodbus(site, transport)
    mqtt = site.bridge(
        f"""
        plc:
          bus: line
          address: 7
          poll: 200ms
          {setting}
          points:
            lamp: {{table: coil, register: 0, writable: true}}
            fan: {{table: coil, register: 1}}
            door: {{table: discrete, register: 1}}
            flow: {{table: input, register: 0, type: f32, order: CDAB}}
            setpoint: {{table: holding, register: 0, type: i16, scale: 0.1, writable: true, min: -20, max: 80}}
            limit: {{table: holding, register: 1, type: u32, writable: true}}
        """
    )

    readings = {"lamp": False, "fan": True, "door": True, "flow": 21.5, "setpoint": 21.5, "limit": 65538}
    for point, value in readings.items():
        mqtt.wait_for_measurement(f"plc/{point}", value=value)
    for point, payload, value in [("lamp", "ON", True), ("setpoint", "-5.1", -5.1), ("limit", "196612", 196612)]:
        assert mqtt.command(f"plc/{point}", payload) == {"ok": True, "value": value}
        mqtt.wait_for_measurement(f"plc/{point}", value=value)
    assert re.findall("function .*", server.log) == [
        f"function {coil_function} wrote [1] at 0",
        f"function {word_function} wrote [65485] at 0",
        "function 16 wrote [3, 4] at 1",
    ]
