"""Runs a private broker, the simulator and the daemon, and shows what appears on MQTT."""

import argparse
import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import paho.mqtt.client as paho

CONFIG = Path(__file__).resolve().parent.parent / "config" / "demo.yaml"
DEVICE = "field2mqtt/pumps"
COLUMNS = ["supply_voltage", "ain0", "ain1", "din0", "fin1_frequency", "relay1", "relay1_current_rms"]
SWITCH_AT_ROW = 2
ROWS_PER_HEADING = 20


class DemoError(Exception):
    pass


class Programs(contextlib.ExitStack):
    """Child processes, stopped last first."""

    def __init__(self, folder):
        super().__init__()
        self._folder = folder
        self._running = {}

    def start(self, name, *command):
        with open(self._folder / f"{name}.log", "wb") as log:
            # In its own session it misses Ctrl-C, so the daemon can say goodbye before the broker goes.
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env={**os.environ, "STATE_DIRECTORY": str(self._folder)},
                start_new_session=True,
            )
        self._running[name] = process
        self.callback(self._stop, process)

    def check(self):
        for name, process in self._running.items():
            if process.poll() is not None:
                raise DemoError(f"the {name} stopped:\n{self.log(name)}")

    def log(self, name):
        return (self._folder / f"{name}.log").read_text(errors="replace")

    def wait_for(self, condition, name, what):
        deadline = time.monotonic() + 20
        while not condition():
            self.check()
            if time.monotonic() > deadline:
                raise DemoError(f"the {name} did not {what}:\n{self.log(name)}")
            time.sleep(0.02)

    @staticmethod
    def _stop(process):
        process.terminate()
        try:
            process.wait(5)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


class Display:
    """The device's latest measurements as rows of a table, and each command's result."""

    def __init__(self, port):
        self.measurements = {}
        self.results = []
        self._results_shown = 0
        self._client = paho.Client()
        self._client.on_connect = lambda client, *_: client.subscribe([(f"{DEVICE}/+", 0), (f"{DEVICE}/+/result", 0)])
        self._client.on_message = self._receive
        self._client.connect("127.0.0.1", port)
        self._client.loop_start()

    def _receive(self, _client, _data, message):
        point, *rest = message.topic.split("/")[2:]
        with contextlib.suppress(ValueError):
            payload = json.loads(message.payload)
            if rest:
                self.results.append((point, payload))
            elif isinstance(payload, dict) and "quality" in payload:
                self.measurements[point] = payload

    def switch_relay(self):
        print(f"  -> publishing ON to {DEVICE}/relay1/set")
        self._client.publish(f"{DEVICE}/relay1/set", "ON")

    def show_results(self):
        for point, result in self.results[self._results_shown :]:
            print(f"  <- {point} {'confirmed' if result.get('ok') else 'failed'}: {json.dumps(result)}")
            self._results_shown += 1

    def show_row(self, number):
        if number % ROWS_PER_HEADING == 0:
            print_cells("time", COLUMNS)
        print_cells(time.strftime("%H:%M:%S"), [describe(self.measurements[point]) for point in COLUMNS])


def print_cells(first, cells):
    print(f"{first:8}", *(cell.rjust(max(len(name), 9)) for name, cell in zip(COLUMNS, cells)), sep="  ")


def describe(measurement):
    value = measurement["value"]
    if isinstance(value, bool):
        return "ON" if value else "off"
    if value is None:
        return measurement.get("error") or " ".join(measurement["flags"])
    return " ".join([str(value), measurement.get("unit", ""), *measurement["flags"]]).strip()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def start_programs(programs, binary, folder, port):
    mosquitto = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
    (folder / "mosquitto.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n")
    programs.start("broker", mosquitto, "-c", folder / "mosquitto.conf")
    programs.wait_for(lambda: " running" in programs.log("broker"), "broker", "start")

    link = folder / "rs485"
    programs.start("simulator", binary, "simulate", "--link", link)
    programs.wait_for(link.exists, "simulator", "open its port")

    config = CONFIG.read_text("utf-8").replace("127.0.0.1:1883", f"127.0.0.1:{port}").replace("/dev/ttyUSB0", str(link))
    (folder / "demo.yaml").write_text(config, "utf-8")
    programs.start("daemon", binary, "run", "--config", folder / "demo.yaml")


def introduce(port):
    broker = f"-h 127.0.0.1 -p {port}"
    print(f"""
A simulated RB01C1 on RS485 is live on a private broker, set up by config/demo.yaml.
Try these in another terminal. Ctrl-C stops everything.

  mosquitto_sub {broker} -v -t 'field2mqtt/#'
  mosquitto_pub {broker} -t {DEVICE}/relay1/set -m TOGGLE
  mosquitto_pub {broker} -t {DEVICE}/relay1/set -m '{{"value":"OFF","for":"3s"}}'
  mosquitto_pub {broker} -t {DEVICE}/aout0/set -m 6.73

Nothing is wired to fin1, so the board flags it: not available (NA), under range (UR).
""")


def show(programs, port, seconds):
    display = Display(port)
    programs.wait_for(lambda: display.measurements.keys() >= set(COLUMNS), "daemon", "publish measurements")
    introduce(port)
    row = 0
    while seconds is None or row < seconds:
        programs.check()
        display.show_results()
        display.show_row(row)
        row += 1
        if row == min(SWITCH_AT_ROW, seconds or SWITCH_AT_ROW):
            display.switch_relay()
            programs.wait_for(lambda: display.results, "daemon", "answer the command")
            display.show_results()
            if not any(result.get("ok") for _, result in display.results):
                raise DemoError(f"the relay did not switch:\n{programs.log('daemon')}")
        time.sleep(1)


def on_stop_signals(handler):
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, handler)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seconds", type=int)
    arguments = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True, errors="replace")
    on_stop_signals(signal.default_int_handler)

    with tempfile.TemporaryDirectory(prefix="field2mqtt-demo-") as folder, Programs(Path(folder)) as programs:
        try:
            port = free_port()
            start_programs(programs, arguments.binary, Path(folder), port)
            show(programs, port, arguments.seconds)
        except KeyboardInterrupt:
            pass
        except DemoError as error:
            sys.exit(f"The demo failed: {error}")
        finally:
            # A second Ctrl-C must not cut the clean-up short.
            on_stop_signals(signal.SIG_IGN)
    print("\nStopped the daemon, the simulator and the broker.")


if __name__ == "__main__":
    main()
