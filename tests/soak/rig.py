"""The real processes of a soak. All that is done to them, or seen of them, goes into the record."""

import json
import re
import time
from datetime import datetime
from pathlib import Path

import layout
from harness.broker import Broker
from harness.mqtt import Client
from harness.process import BINARY, Process
from harness.simulator import WRITE_FUNCTIONS, Simulator
from record import Change, Command, Reading, Write
from relay import Relay

BY_TOPIC = {point.topic: point for point in layout.POINTS}
BY_REGISTER = {(point.line, point.address, point.register): point for point in layout.POINTS}


class Daemon(Process):
    def usage(self):
        """KiB of heap and stack, and open descriptors. Pages of the program itself come and go with the page cache."""
        folder = Path("/proc", str(self._child.pid))
        kibibytes = re.search(r"RssAnon:\s+(\d+)", (folder / "status").read_text())[1]
        return int(kibibytes), len(list((folder / "fd").iterdir()))


class Observer(Client):
    def __init__(self, port):
        self.arrivals = []
        super().__init__(port)

    def _record(self, client, data, message):
        super()._record(client, data, message)
        self.arrivals += [time.monotonic()] * (len(self.messages) - len(self.arrivals))


class Rig:
    def __init__(self, folder, record, cleanup):
        self.record = record
        self._folder = folder
        self._wall_offset = time.time() - time.monotonic()
        broker = Broker(folder)
        cleanup.callback(broker.close)
        broker.start()
        self._observer = Observer(broker.port)
        cleanup.callback(self._observer.close)
        self.relay = Relay(broker.port, record)

        self.simulators = {line: self._simulate(line, cleanup) for line in layout.ADDRESSES}
        self._sequences = dict.fromkeys(self.simulators, 0)
        for point in layout.POINTS:
            self.set(point, point.value(0))
        buses = {
            "rtu": {"port": str(folder / "rtu"), "baud": 115200, "parity": "even"},
            "tcp": {"host": "127.0.0.1", "port": self.simulators["tcp"].tcp_port},
            "slcan": {"port": str(folder / "slcan")},
        }
        (folder / "config.yaml").write_text(layout.config(folder, self.relay.port, buses))
        self.start_daemon()
        cleanup.callback(lambda: self.daemon.stop())
        self._observer.wait_for_text("bridge/state", "online")

    def _simulate(self, line, cleanup):
        options = {"rtu": ["--baud", 115200], "tcp": ["--listen", "127.0.0.1:0"], "slcan": []}[line]
        models = [layout.model(line, address) for address in layout.ADDRESSES[line]]
        simulator = Simulator(self._folder / line, models, ["--type", line, "--still", *options])
        cleanup.callback(simulator.stop)
        simulator.connect()
        return simulator

    def start_daemon(self):
        self.relay.life += 1
        self.record.usage.clear()
        log = self._folder / f"daemon-{self.relay.life}.log"
        self.daemon = Daemon(log, BINARY, "run", "--config", self._folder / "config.yaml")

    def set(self, point, value):
        began = time.monotonic()
        self.simulators[point.line].set(point.address, point.register, value)
        self.record.changes[point].append(Change(began, time.monotonic(), value))

    def command(self, point, value, hold):
        command = Command(f"c{len(self.record.commands)}", point, value, hold, time.monotonic())
        self.record.commands[command.id] = command
        extra = {"for": f"{hold * 1000:.0f}ms"} if hold else {}
        self._observer.publish(f"{point.topic}/set", {"value": value, **extra, "id": command.id})

    def sample(self):
        if not self.daemon.killed:
            assert self.daemon.running, f"the daemon ended by itself:\n{self.daemon.log[-2000:]}"
            self.record.usage.append(self.daemon.usage())
        for line, simulator in self.simulators.items():
            for request in simulator.requests(self._sequences[line]):
                self._sequences[line] += 1
                assert request["sequence"] == self._sequences[line], "the simulator's record has a gap"
                self._note_request(line, request)

    def _note_request(self, line, request):
        self.record.counts["requests"] += 1
        self.record.counts["faulted requests"] += request["outcome"] == "faulted"
        if request["function"] not in WRITE_FUNCTIONS:
            return
        point = BY_REGISTER.get((line, request["address"], request["register"]))
        value = sum(word << 16 * place for place, word in enumerate(reversed(request["values"])))
        moment = request["time"]
        self.record.writes.append(Write(moment, point, value, request))
        if request["outcome"] in ("answered", "faulted"):
            self.record.changes[point].append(Change(moment, moment, value, request["outcome"] == "answered"))

    def finish(self):
        """Stops the daemon and completes the record."""
        self.sample()
        for point in layout.POINTS:
            self.record.final_values[point] = self.simulators[point.line].get(point.address, point.register)
        assert self.daemon.stop() == 0, f"the daemon did not stop cleanly:\n{self.daemon.log[-2000:]}"
        self._observer.catch_up()
        for arrival, message in zip(self._observer.arrivals, self._observer.messages):
            self._note_message(arrival, message)

    def _note_message(self, arrival, message):
        if message.topic.endswith("/result"):
            result = json.loads(message.payload)
            command = self.record.commands.get(result.get("id"))
            is_asked = command and message.topic == f"{command.point.topic}/result"
            (command.results if is_asked else self.record.stray_results).append((arrival, result))
        elif measurement := message.measurement:
            moment = datetime.fromisoformat(measurement["time"]).timestamp() - self._wall_offset
            point = BY_TOPIC[message.topic.removesuffix("/history")]
            self.record.readings.append(Reading(moment, point, measurement["value"], point.topic != message.topic))
