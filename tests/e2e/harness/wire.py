import os
import select
import socket
import time

try:
    from pymodbus.utilities import computeCRC
except ImportError:  # Debian 13's
    from pymodbus.framer import FramerRTU

    computeCRC = FramerRTU.compute_CRC

from .waiting import TIMEOUT

RB01C1_SILENCE = 0.011


def frame(text):
    """Hexadecimal bytes with their CRC added."""
    data = bytes.fromhex(text)
    return data + computeCRC(data).to_bytes(2, "big")


class Wire:
    """A bare master's end of the serial line, or of a connection to a port on loopback."""

    def __init__(self, place):
        if isinstance(place, int):
            self._fd = socket.create_connection(("127.0.0.1", place)).detach()
        else:
            self._fd = os.open(place, os.O_RDWR | os.O_NOCTTY)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self._fd)

    def send(self, request, silence=RB01C1_SILENCE):
        if silence:
            time.sleep(silence)
        os.write(self._fd, request)

    def receive(self, size):
        received = b""
        while len(received) < size and select.select([self._fd], [], [], TIMEOUT)[0]:
            if not (more := os.read(self._fd, size - len(received))):
                break
            received += more
        return received

    def expect(self, request, reply):
        self.send(request)
        assert self.receive(len(reply)).hex(" ") == reply.hex(" ")
