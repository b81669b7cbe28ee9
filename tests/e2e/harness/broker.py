import shutil
import socket

from .process import Process

MOSQUITTO = shutil.which("mosquitto") or "/usr/sbin/mosquitto"


def reserve_port():
    """Bound but never listening: no other test is given the port, even while its server is down."""
    reservation = socket.socket()
    reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    reservation.bind(("127.0.0.1", 0))
    return reservation


class Broker:
    """A mosquitto on loopback. It keeps its port, and nothing else, across restarts."""

    def __init__(self, folder):
        self._reservation = reserve_port()
        self.port = self._reservation.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = folder / "mosquitto.conf"
        self._config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n")
        self._process = None

    def start(self):
        self._process = Process(self._config.with_suffix(".log"), MOSQUITTO, "-c", self._config)
        self._process.wait_for_log(" running")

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
