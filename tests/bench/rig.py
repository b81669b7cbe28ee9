"""What the benchmark's cases share. The processes come from the end-to-end tests' harness."""

import contextlib
import re
import socket
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import store  # noqa: E402, F401
from harness.mqtt import paho_client  # noqa: E402, F401
from harness.process import BINARY  # noqa: E402
from harness.simulator import Simulator  # noqa: E402
from harness.site import Site  # noqa: E402
from harness.waiting import wait_until  # noqa: E402, F401


@dataclass
class Figure:
    case: str
    measured: str
    baseline: str
    goal: str
    met: bool


@contextlib.contextmanager
def site():
    with tempfile.TemporaryDirectory(prefix="field2mqtt-") as folder, Site(Path(folder)) as made:
        made.broker.start()
        yield made


def simulate(site, name, devices, *options):
    simulator = Simulator(site.folder / name, devices, list(options))
    site.callback(simulator.stop)
    simulator.connect()
    return simulator


def write_config(site, buses, devices, name="daemon", mqtt=""):
    """`buses` and `devices` are lines of YAML. All else is at its default."""
    path = site.folder / f"{name}.yaml"
    lines = [f"mqtt: {{url: '{site.broker.url}', {mqtt}}}", f"state_dir: {site.folder}/state", "buses:"]
    lines += [f"  {line}" for line in buses] + ["devices:"] + [f"  {line}" for line in devices]
    path.write_text("\n".join(lines) + "\n")
    return path


def start_daemon(site, buses, devices, name="daemon", mqtt=""):
    return site.spawn(name, BINARY, "run", "--config", write_config(site, buses, devices, name, mqtt))


def cpu_seconds(process):
    """From the scheduler's own count, since the tick-based one in /proc/PID/stat is too coarse for an idle daemon."""
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def peak_mebibytes(process):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


class Counter:
    """A subscriber that counts live measurements in its stream without parsing it, so that it can keep up."""

    MARK = b'"quality":"'

    def __init__(self, site, topic):
        self.count = 0
        self._socket = site.enter_context(socket.create_connection(("127.0.0.1", site.broker.port)))
        connect = b"\x10\x0c\x00\x04MQTT\x04\x02\x00\x00\x00\x00"
        subscribe = bytes([0x82, len(topic) + 5, 0, 1, 0, len(topic)]) + topic.encode() + b"\x00"
        self._socket.sendall(connect + subscribe)
        self._socket.recv(9, socket.MSG_WAITALL)
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        tail = b""
        with contextlib.suppress(OSError):
            while chunk := self._socket.recv(1 << 20):
                self.count += (tail + chunk).count(self.MARK)
                tail = (tail + chunk)[1 - len(self.MARK) :]
                time.sleep(0.002)

    def settle(self):
        """Waits until nothing has come for two seconds, and gives the count."""
        seen = -1
        while seen != self.count:
            seen = self.count
            time.sleep(2)
        return seen
