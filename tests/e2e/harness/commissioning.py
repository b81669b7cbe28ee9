"""`scan`, `read` and `write`, aimed at a site's simulator."""

import json
import re

from .process import field2mqtt
from .waiting import PATIENCE


def timeout(seconds):
    return "--timeout", f"{round(1000 * seconds * PATIENCE)}ms"


def bus_options(site):
    """The bus `line`, as command-line options."""
    keys = dict(pair.split(": ") for pair in site.bus.replace('"', "").split(", "))
    if "host" in keys:
        keys["tcp_port"] = keys.pop("port")
    return [part for key, value in keys.items() for part in ("--" + key.replace("_", "-"), value)]


def on_line(site, command, *arguments, wait=2):
    return field2mqtt(command, *bus_options(site), *timeout(wait), *arguments)


def output(outcome):
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def parsed(outcome):
    return json.loads(output(outcome))


def complaint(outcome, status=1):
    assert outcome.returncode == status, outcome.stdout + outcome.stderr
    return outcome.stderr


def rows(table):
    return [re.split(r" {2,}", line.strip()) for line in table.splitlines()]
