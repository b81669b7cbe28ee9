"""An MQTT client that hears one topic only. One that heard everything would be too busy to be timed by."""

import json
import queue
import socket
import time

from rig import paho_client


class Commander:
    def __init__(self, site, topic="+/+/result", base="field2mqtt"):
        self._base = base
        self._inbox = queue.Queue()
        self._client = paho_client()
        self._client.on_message = lambda _client, _data, message: self._inbox.put(message)
        self._client.connect("127.0.0.1", site.broker.port)
        self._client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._client.subscribe([(f"{base}/{topic}", 0), (f"echo/{id(self)}", 0)])
        self._client.loop_start()
        site.callback(self._client.loop_stop)
        site.callback(self._client.disconnect)
        self.round_trip()

    def next(self):
        """The next message's topic, without the base, and its payload."""
        message = self._inbox.get(timeout=60)
        return message.topic.removeprefix(f"{self._base}/"), message.payload.decode()

    def skip_all(self):
        self._inbox = queue.Queue()

    def command(self, point, payload):
        self._client.publish(f"{self._base}/{point}/set", payload)
        return json.loads(self.next()[1])

    def round_trip(self):
        sent = time.monotonic()
        self._client.publish(f"echo/{id(self)}")
        self.next()
        return time.monotonic() - sent
