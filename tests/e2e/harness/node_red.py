"""Real Node-RED on loopback, running the shipped flow."""

import fcntl
import http.client
import json
import os
import subprocess
from pathlib import Path

from .broker import reserve_port
from .process import REPOSITORY
from .waiting import PATIENCE, TIMEOUT, wait_until

VERSION = "4.0.9"  # It runs on Debian 12's Node.js 18 as well as on 20.
FLOW = REPOSITORY / "config" / "node-red-flow.json"


def install():
    """Gives the path of red.js, fetching Node-RED into the build folder the first time."""
    folder = Path(os.environ.get("FIELD2MQTT_BUILD_DIR", REPOSITORY / "build")).resolve() / f"node-red-{VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "install.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "installed").exists():
            command = ["npm", "install", "--prefix", str(folder), "--no-audit", "--no-fund", "--no-package-lock"]
            command += ["--no-update-notifier", "--ignore-scripts", "--omit=optional", f"node-red@{VERSION}"]
            npm = subprocess.run(command, capture_output=True, text=True, timeout=900 * PATIENCE)
            assert npm.returncode == 0, npm.stderr
            (folder / "installed").touch()
    return folder / "node_modules" / "node-red" / "red.js"


def tapped_flow(broker_port):
    """The shipped flow, in which all that reaches a debug node is also published to flow/<its name>."""
    nodes = json.loads(FLOW.read_text())
    (broker,) = (node for node in nodes if node["type"] == "mqtt-broker")
    broker["port"] = broker_port
    for debug in [node for node in nodes if node["type"] == "debug"]:
        tap, out = f"{debug['id']}-tap", f"{debug['id']}-out"
        for wires in (wires for node in nodes for wires in node.get("wires", []) if debug["id"] in wires):
            wires.append(tap)
        code = "return {payload: {topic: msg.topic, payload: msg.payload}};"
        place = {"z": debug["z"], "x": 0, "y": 0}
        nodes.append({"id": tap, "type": "function", "func": code, "outputs": 1, "wires": [[out]], **place})
        topic = f"flow/{debug['name']}"
        nodes.append({"id": out, "type": "mqtt out", "topic": topic, "broker": broker["id"], "wires": [], **place})
    return nodes


class NodeRed:
    def __init__(self, site):
        self._port = site.enter_context(reserve_port()).getsockname()[1]
        self._taps = site.client("flow")
        self._nodes = tapped_flow(site.broker.port)
        home = site.folder / "node-red"
        home.mkdir()
        settings = {
            "uiHost": "127.0.0.1",
            "uiPort": self._port,
            "flowFile": "flow.json",
            "credentialSecret": False,
            "telemetry": {"enabled": False, "updateNotification": False},
            "externalModules": {"autoInstall": False, "palette": {"allowInstall": False, "allowUpdate": False}},
            "editorTheme": {"palette": {"catalogues": []}},
        }
        (home / "settings.js").write_text(f"module.exports = {json.dumps(settings)};")
        (home / "flow.json").write_text(json.dumps(self._nodes))
        self.process = site.spawn("node-red", "node", install(), "--userDir", home, "--settings", home / "settings.js")
        wait_until(lambda: "Started flows" in self.process.log or not self.process.running, "Node-RED", 10 * TIMEOUT)
        self.process.wait_for_log("Connected to broker")

    def press(self, name):
        """Presses an inject node's button, as the editor does."""
        (node,) = (node for node in self._nodes if node.get("name") == name)
        connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=TIMEOUT)
        connection.request("POST", f"/inject/{node['id']}")
        assert connection.getresponse().status == 200
        connection.close()

    def seen(self, debug, topic):
        """The payloads from this topic that have reached the debug node."""
        messages = [json.loads(message.payload) for message in self._taps.on(debug)]
        return [message["payload"] for message in messages if message["topic"] == f"field2mqtt/{topic}"]

    def wait_for(self, debug, topic, count=1):
        wait_until(lambda: len(self.seen(debug, topic)) >= count, f"{count} from {topic} at {debug}", 2 * TIMEOUT)
        return self.seen(debug, topic)[count - 1]
