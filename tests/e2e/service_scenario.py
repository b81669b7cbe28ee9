"""This installs the package and hides the checkout, so test_service.py runs it in a throwaway guest."""

import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

from harness import rb01c1
from harness.broker import reserve_port
from harness.rb01c1 import BOARD, MODEL
from harness.simulator import Simulator
from harness.site import Site
from harness.waiting import TIMEOUT, wait_until

CONFIG = Path("/etc/field2mqtt/config.yaml")
STORE = Path("/var/lib/field2mqtt/field2mqtt.sqlite")
DROP_INS = Path("/etc/systemd/system/field2mqtt.service.d")
CAP_NET_ADMIN = 1 << 12
# Without the other packages' file lists and triggers, which would take the guest minutes.
DPKG = 'dpkg --admindir "$PWD/dpkg" --no-triggers'


def shell(command, status=0):
    outcome = subprocess.run(command, shell=True, capture_output=True, text=True, timeout=2 * TIMEOUT)
    assert outcome.returncode == status, f"{command}\n{outcome.stdout}{outcome.stderr[-2000:]}"
    return outcome.stdout


def unit(*names):
    shown = dict(line.split("=", 1) for line in shell("systemctl show field2mqtt -p " + ",".join(names)).splitlines())
    return tuple(shown[name] for name in names)


def wait_for_unit(**wanted):
    wait_until(lambda: unit(*wanted) == tuple(wanted.values()), lambda: f"{wanted}; it has {unit(*wanted)}")


def main_pid():
    return int(unit("MainPID")[0])


def process_status(name):
    return re.search(rf"^{name}:\s*(\S+)", Path(f"/proc/{main_pid()}/status").read_text(), re.MULTILINE)[1]


def logged(pattern):
    """Waits for a journal line that starts so, and gives its priority."""

    def priorities():
        entries = map(json.loads, shell("journalctl -u field2mqtt -o json").splitlines())
        return [int(entry["PRIORITY"]) for entry in entries if re.match(pattern, str(entry["MESSAGE"]))]

    return wait_until(priorities, f"{pattern!r} in the journal")[-1]


class Gateway:
    """Each public method is one step in the life of an installed gateway."""

    def __init__(self, site):
        self.site = site

    def install(self):
        assert not os.listdir(os.environ["CHECKOUT"])
        shell("mkdir -p dpkg/info dpkg/updates && echo 1 >dpkg/info/format && cp /var/lib/dpkg/status dpkg")
        shell(f"{DPKG} --install field2mqtt_*-1_*.deb")
        wait_for_unit(
            ActiveState="active", UnitFileState="enabled", StatusText="0 of 0 devices online, broker not connected"
        )
        assert process_status("Uid") != "0"
        assert int(process_status("CapEff"), 16) == 0
        assert process_status("Seccomp") == "2"
        assert unit("WatchdogUSec") == ("30s",)

    def wire_up(self):
        self.serial = self.site.simulate(MODEL)
        # As udev would.
        shutil.chown(self.site.port, group="dialout")
        self.site.port.chmod(0o660)
        shell("ip link add vcan0 up type vcan")
        options = ["--type", "socketcan", "--interface", "vcan0", "--still"]
        self.can = Simulator(self.site.folder / "can", [MODEL], options)
        self.site.callback(self.can.stop)
        self.can.connect()
        self.serial.set(BOARD, rb01c1.SUPPLY, 12500)
        self.can.set(BOARD, rb01c1.SUPPLY, 24250)

        self.port = self.site.enter_context(reserve_port()).getsockname()[1]
        shell("mosquitto_passwd -c -b passwords gateway sesame")
        self.site.broker.add_listener(self.port, "allow_anonymous false", f"password_file {Path.cwd()}/passwords")
        self.site.broker.start()
        self.mqtt = self.site.client()

    def serve_with_a_credential(self):
        shell("mkdir -p -m 700 /etc/credstore && echo sesame >/etc/credstore/mqtt.password")
        CONFIG.write_text(f"""\
mqtt: {{url: "mqtt://localhost:{self.port}", username: gateway, timeout: 60s}}
state_dir: {STORE.parent}
command_timeout: 60s
buses:
  panel: {{type: rtu, port: {self.site.port}, baud: 19200, parity: even, timeout: 2s}}
  engine: {{type: socketcan, interface: vcan0, timeout: 2s}}
  spare: {{type: rtu, port: /dev/ttyUSB9}}
devices:
  pumps: {{profile: pine-rb01c1, bus: panel, address: 0x81, poll: 10s}}
  tanks: {{profile: pine-rb01c1, bus: engine, address: 0x81, poll: 10s}}
""")
        shell("systemctl restart field2mqtt")
        self.mqtt.wait_for_values("pumps", supply_voltage=12.5)
        self.mqtt.wait_for_values("tanks", supply_voltage=24.25)
        wait_for_unit(StatusText="2 of 2 devices online, broker connected")
        assert logged(r"field2mqtt \S+ starts with /etc/field2mqtt/config.yaml$") == 6

    def switch_relays(self):
        for device, board in ("pumps", self.serial), ("tanks", self.can):
            assert self.mqtt.command(f"{device}/relay1", "ON") == {"ok": True, "value": True}
            assert len(board.writes()) == 1

    def reload(self):
        pid, since = main_pid(), self.mqtt.mark()
        self.config = CONFIG.read_text() + "  absent: {profile: esam-id5000, bus: spare, address: 2}\n"
        CONFIG.write_text(self.config)
        shell("systemctl reload field2mqtt")
        wait_for_unit(ActiveState="active", StatusText="2 of 3 devices online, broker connected")

        CONFIG.write_text(self.config + "colour: red\n")
        shell("systemctl reload field2mqtt", status=1)
        assert logged(r"/etc/field2mqtt/config.yaml:\d+:1: .*colour") == 3
        assert unit("ActiveState", "MainPID") == ("active", str(pid))
        self.mqtt.catch_up()
        assert "offline" not in [message.text for message in self.mqtt.on("bridge/state", since)]

    def stay_down_on_a_bad_config(self):
        shell("systemctl restart field2mqtt", status=1)
        # A unit that is to be restarted is "activating" instead.
        assert unit("ActiveState", "ExecMainStatus", "NRestarts") == ("failed", "2", "0")
        CONFIG.write_text(self.config)

    def commission_as_the_services_user(self):
        points = shell("runuser -u field2mqtt -- field2mqtt read --device pumps --json supply_voltage")
        assert json.loads(points)["supply_voltage"]["value"] == 12.5

    def take_the_can_drop_in(self):
        DROP_INS.mkdir()
        shutil.copy("/usr/share/field2mqtt/can-restart.conf", DROP_INS)
        (DROP_INS / "hurry.conf").write_text("[Service]\nWatchdogSec=12\n")
        since = self.mqtt.mark()
        shell("systemctl daemon-reload && systemctl start field2mqtt")
        assert int(process_status("CapEff"), 16) == CAP_NET_ADMIN
        self.mqtt.wait_for_measurement("pumps/relay1", since, value=True)

    def recover_from_a_freeze(self):
        pid = main_pid()
        os.kill(pid, signal.SIGSTOP)
        since = self.mqtt.mark()
        self.serial.set(BOARD, rb01c1.SUPPLY, 13000)
        self.mqtt.wait_for_measurement("pumps/supply_voltage", since, value=13)
        logged(r".*Failed with result 'watchdog'")
        assert main_pid() not in (0, pid)
        (DROP_INS / "hurry.conf").unlink()

    def upgrade(self):
        assert len(self.serial.writes()) == len(self.can.writes()) == 1
        pid, store, since = main_pid(), STORE.stat().st_ino, self.mqtt.mark()
        shell(f"{DPKG} --install field2mqtt_*-2_*.deb")
        self.mqtt.wait_for_text("bridge/state", "online", since)
        wait_for_unit(ActiveState="active", StatusText="2 of 3 devices online, broker connected")
        assert main_pid() != pid
        assert CONFIG.read_text() == self.config
        assert STORE.stat().st_ino == store
        assert len(self.serial.writes()) == len(self.can.writes()) == 1

    def purge(self):
        shell(f"{DPKG} --purge field2mqtt")
        self.mqtt.wait_for_text("bridge/state", "offline")
        assert unit("ActiveState", "LoadState") == ("inactive", "not-found")
        assert not CONFIG.exists() and not STORE.parent.exists()


def test_the_life_of_a_gateway():
    with Site(Path.cwd()) as site:
        gateway = Gateway(site)
        try:
            for name, step in vars(Gateway).items():
                if not name.startswith("_"):
                    print(name, flush=True)
                    step(gateway)
        finally:
            print(shell("journalctl -u field2mqtt -o short-monotonic"))
