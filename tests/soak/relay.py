"""Stands between the daemon and the broker. It cuts that link alone, so the observer misses nothing."""

import contextlib
import re
import select
import socket
import threading
import time

from record import Link

COMMAND_ID = re.compile(rb'"id": "(c\d+)"')


class Relay:
    def __init__(self, broker_port, record):
        self.life = 0
        self.state = "up"  # or "refusing", or "frozen": the link stays open and carries nothing
        self._broker_port = broker_port
        self._record = record
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        while True:
            threading.Thread(target=self._serve, args=(self._listener.accept()[0],), daemon=True).start()

    def _serve(self, daemon):
        with daemon, socket.create_connection(("127.0.0.1", self._broker_port)) as broker:
            link = Link(self.life, time.monotonic())
            self._record.links.append(link)
            for end in daemon, broker:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with contextlib.suppress(ConnectionError):
                self._carry(daemon, broker, link)
            link.broke = time.monotonic()
            while self.state == "frozen":
                time.sleep(0.05)

    def _carry(self, daemon, broker, link):
        recent = b""
        while self.state == "up":
            for source in select.select([daemon, broker], [], [], 0.05)[0]:
                if not (data := source.recv(65536)) or self.state != "up":
                    return
                (broker if source is daemon else daemon).sendall(data)
                if source is broker:
                    recent = recent[-32:] + data
                    self._note_commands(recent, link)

    def _note_commands(self, data, link):
        for name in COMMAND_ID.findall(data):
            command = self._record.commands[name.decode()]
            if not command.link:
                command.link, command.delivered = link, time.monotonic()
