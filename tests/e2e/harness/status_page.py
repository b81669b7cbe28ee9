"""A client of a daemon's HTTP server."""

import http.client
import json
import re
import socket

from .waiting import TIMEOUT, wait_until

ANY_PORT = 'http: {listen: "127.0.0.1:0"}'


class StatusPage:
    def __init__(self, process):
        """Waits for the process to name the page's address."""
        self.port = int(wait_until(lambda: re.findall(r"http://127.0.0.1:(\d+)/", process.log), "the page")[-1])
        self.url = f"http://127.0.0.1:{self.port}/"

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), TIMEOUT)

    def request(self, path, method="GET", body=None):
        """Gives the response, with its body as `text`."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT)
        try:
            connection.request(method, path, body)
            response = connection.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            connection.close()

    def text(self, path):
        response = self.request(path)
        assert response.status == 200, response.text
        return response.text

    def json(self, path="/status.json"):
        return json.loads(self.text(path))

    def wait_for_point(self, point, **fields):
        def found():
            rows = self.json(f"/status.json?filter={point}")["points"]
            return [row for row in rows if f"{row['device']}/{row['id']}" == point and fields.items() <= row.items()]

        return wait_until(found, f"{fields} for {point} on the page")[0]

    def metrics(self):
        lines = [line.removeprefix("field2mqtt_") for line in self.text("/metrics").splitlines() if line[0] != "#"]
        return {name: float(value) for name, value in (line.rsplit(" ", 1) for line in lines)}
