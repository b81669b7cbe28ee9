"""The site under test. All reads of a device have one size, and a value's thousands name its point."""

import itertools
import json
from dataclasses import dataclass

from harness import rb01c1

TIMEOUT = 0.25
COMMAND_TIMEOUT = 3
BROKER_TIMEOUT = 3
VALUES_PER_POINT = 1000

# CAN comes first: its analogue outputs take nothing above 10,000.
ADDRESSES = {"slcan": [0x81], "rtu": [1, 2, 3], "tcp": [1, 2]}


@dataclass(frozen=True)
class Point:
    line: str
    address: int
    register: int
    is_output: bool
    first_value: int

    @property
    def device(self):
        return f"{self.line}{self.address}"

    @property
    def topic(self):
        return f"{self.device}/r{self.register}"

    def value(self, turn):
        return self.first_value + turn % VALUES_PER_POINT


def _points():
    first_values = itertools.count(VALUES_PER_POINT, VALUES_PER_POINT)
    for line, addresses in ADDRESSES.items():
        outputs = [rb01c1.AOUT, rb01c1.AOUT + 2] if line == "slcan" else [100, 110]
        sensors = [rb01c1.AIN_VOLTAGE + 2 * n for n in range(4)] if line == "slcan" else [0, 10, 20, 30]
        for address, register in itertools.product(addresses, outputs + sensors):
            yield Point(line, address, register, register in outputs, next(first_values))


POINTS = list(_points())
OUTPUTS = [point for point in POINTS if point.is_output]
SENSORS = [point for point in POINTS if not point.is_output]


def model(line, address):
    return f"{'pine-rb01c1' if line == 'slcan' else 'generic'}@{address}"


def config(folder, broker_port, buses):
    devices = {}
    for point in POINTS:
        keys = {"bus": point.line, "address": point.address, "poll": "250ms", "points": {}}
        if point.line == "slcan":
            keys |= {"can": {"protocol": "pine"}, "write_function": 16, "defaults": {"table": "input", "type": "u32"}}
        points = devices.setdefault(point.device, keys)["points"]
        points[f"r{point.register}"] = {"register": point.register, "writable": point.is_output}
    site = {
        "mqtt": {"url": f"mqtt://127.0.0.1:{broker_port}", "timeout": f"{BROKER_TIMEOUT}s"},
        "state_dir": str(folder / "state"),
        "command_timeout": f"{COMMAND_TIMEOUT}s",
        "buses": {line: {"type": line, "timeout": f"{TIMEOUT * 1000:.0f}ms", **keys} for line, keys in buses.items()},
        "devices": devices,
    }
    return json.dumps(site, indent=2)
