import re
import shutil
import signal
import socket

from .process import Process, run
from .waiting import wait_until

MOSQUITTO = shutil.which("mosquitto") or "/usr/sbin/mosquitto"


def mosquitto_version():
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)\.(\d+)", run(MOSQUITTO, "-h").stdout).groups()))


def reserve_port():
    """Bound but never listening: no other test is given the port, even while its server is down."""
    reservation = socket.socket()
    reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    reservation.bind(("127.0.0.1", 0))
    return reservation


class Broker:
    """A stock mosquitto on loopback. It keeps its port, and nothing else, across restarts."""

    def __init__(self, folder, name="mosquitto"):
        self._reservation = reserve_port()
        self.port = self._reservation.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = folder / f"{name}.conf"
        self._config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\n")
        self._process = None

    def start(self):
        self._process = Process(self._config.with_suffix(".log"), MOSQUITTO, "-c", self._config)
        self._process.wait_for_log(" running")

    def configure(self, *settings):
        self._config.write_text("\n".join(["user root", self._config.read_text(), *settings, ""]))

    def keep_messages(self):
        """After a restart it has the retained messages and the sessions of the last `save`."""
        self.configure("persistence true", f"persistence_location {self._config.parent}/")

    def save(self):
        saves = self._process.log.count("Saving in-memory database")
        self.signal(signal.SIGUSR1)
        wait_until(lambda: self._process.log.count("Saving in-memory database") > saves, "the broker to save")

    def add_listener(self, port, *settings):
        # Started as root, mosquitto would become a user who cannot read the test's files.
        lines = ["per_listener_settings true", "user root", self._config.read_text(), f"listener {port} 127.0.0.1"]
        self._config.write_text("\n".join([*lines, *settings, ""]))

    def signal(self, number):
        self._process.signal(number)

    def stop(self):
        if self._process:
            self._process.kill()

    def close(self):
        self.stop()
        self._reservation.close()
