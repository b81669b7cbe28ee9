import contextlib
import textwrap

from .broker import Broker
from .mqtt import Client
from .process import BINARY, Process
from .simulator import Simulator
from .waiting import PATIENCE


class Site(contextlib.ExitStack):
    """One test's broker, serial line, daemon and clients. Each is started on request and stopped at the end."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.port = folder / "rs485"
        self.broker = Broker(folder)
        self.callback(self.broker.close)

    def spawn(self, name, *command):
        process = Process(self.folder / f"{name}.log", *command)
        self.callback(process.stop)
        return process

    def simulate(self, *devices, still=True, options=()):
        simulator = Simulator(self.port, devices, [*options, *(["--still"] if still else [])])
        self.callback(self._expect_clean_exit, simulator)
        simulator.connect()
        return simulator

    def client(self, base="field2mqtt"):
        client = Client(self.broker.port, base)
        self.callback(client.close)
        return client

    def config(self, devices, mqtt="", parity="even", timeout=None):
        """Writes a config with these devices and a bus called `line`. `mqtt` is one more line for that section."""
        # Unless a test waits for timeouts, they are long enough that a busy machine cannot cause one.
        milliseconds = round(1000 * (timeout or 2) * PATIENCE)
        head = f"""\
            mqtt:
              url: {self.broker.url}
              {mqtt}
            state_dir: {self.folder}/state
            buses:
              line: {{type: rtu, port: {self.port}, baud: 19200, parity: {parity}, timeout: {milliseconds}ms}}
            devices:
            """
        path = self.folder / "config.yaml"
        path.write_text(textwrap.dedent(head) + textwrap.indent(textwrap.dedent(devices), "  "), "utf-8")
        return path

    def daemon(self, devices, **settings):
        daemon = Process(self.folder / "daemon.log", BINARY, "run", "--config", self.config(devices, **settings))
        self.callback(self._expect_clean_exit, daemon)
        return daemon

    def bridge(self, devices, **settings):
        """Starts the broker, a client and the daemon, and gives the client once the bridge is online."""
        self.broker.start()
        client = self.client()
        self.daemon(devices, **settings)
        client.wait_for_text("bridge/state", "online")
        return client

    @staticmethod
    def _expect_clean_exit(process):
        status = process.stop()
        assert status == 0 or process.killed, f"exit status {status}:\n{process.log}"
