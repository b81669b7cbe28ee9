"""A failure of `scan`, `read` or `write` says what to check."""

import json
import shlex

import pytest
from harness import plant
from harness.commissioning import complaint, on_line, output
from harness.devices import ID5000, RB01C1
from harness.process import field2mqtt

COMMANDS = {
    "raw": ("read", "--address", 1, "--register", 0),
    "points": ("read", "--address", 1, "--profile", ID5000, "filter"),
    "write": ("write", "--address", 1, "--profile", ID5000, "filter", 3),
}
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


@each_command
def test_silence(site, command):
    site.simulate_on("rtu", "generic@2")
    outcome = on_line(site, *command, "--json", wait=0.05)
    assert "check the address, the device's power, that A and B are not swapped" in complaint(outcome)
    assert json.loads(outcome.stdout)["error"] == "timeout"


def test_silence_on_can(site):
    site.simulate_can(f"{RB01C1}@0x81")
    assert "CAN H and L" in complaint(on_line(site, "read", "--address", 130, "--profile", RB01C1, wait=0.05))


@each_command
def test_garbage(site, command):
    site.simulate_on("rtu", f"{ID5000}@1").fault(1, "bad_checksum")
    assert "check the baud rate and parity (tried 19200 8N1)" in complaint(on_line(site, *command, wait=0.6))


@each_command
def test_an_exception(site, command):
    site.simulate_on("rtu", f"{ID5000}@1").fault(1, "exception", code=2)
    assert "register numbering" in complaint(on_line(site, *command))


@each_command
def test_a_gateway_that_cannot_reach_the_device(site, command):
    site.simulate_on("tcp", f"{ID5000}@1").fault(1, "exception", code=11)
    assert "check the address" in complaint(on_line(site, *command))


def test_a_port_that_the_service_holds(site):
    site.simulate_on("rtu", plant.MODEL)
    mqtt = plant.start(site)
    for command in [*COMMANDS.values(), ("scan",)]:
        assert "service" in complaint(on_line(site, *command)), command
    assert mqtt.command("plant/valve", "ON")["ok"]


@pytest.mark.parametrize("command", [*COMMANDS.values(), ("scan",)], ids=[*COMMANDS, "scan"])
def test_a_missing_port(site, command):
    outcome = field2mqtt(*command, "--port", site.port, "--json")
    assert str(site.port) in complaint(outcome)
    assert json.loads(outcome.stdout)["error"] == "bus_down"


def test_a_mistake_in_the_options_exits_with_2(site):
    port = ("--port", site.port)
    for arguments, hint in [
        (("scan",), "--port"),
        (("scan", *port, "--addresses", "0-3"), "from 1 to 255"),
        (("scan", *port, "--parity", "evn"), "even"),
        (("read", *port), "--address"),
        (("read", *port, "--address", 1), "--profile"),
        (("read", *port, "--address", 1, "--profile", "pine-rb01c"), RB01C1),
        (("read", *port, "--address", 1, "--register", 70000), "from 0 to"),
        (("write", *port, "relay1"), "value"),
    ]:
        assert hint in complaint(field2mqtt(*arguments), 2), arguments


@pytest.mark.parametrize("command", ["scan", "read", "write"])
def test_the_help_has_examples_that_parse(site, command):
    examples = output(field2mqtt(command, "--help")).partition("Examples:\n")[2].strip().splitlines()
    assert len(examples) >= 3
    # Each is aimed at a port that does not exist, so one that is understood gets as far as opening it.
    config = site.config(f"pumps: {{profile: {RB01C1}, bus: line, address: 0x81}}")
    swaps = {"config.yaml": config, "/dev/ttyUSB0": site.port, "meter.example": site.port, "can0": site.port}
    swaps |= {"--host": "--port", "--interface": "--port"}
    for example in examples:
        words = [swaps.get(word, word) for word in shlex.split(example.partition(" > ")[0])[1:] if word != "--watch"]
        assert str(site.port) in complaint(field2mqtt(*words)), example
