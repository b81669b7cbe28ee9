"""Real Node-RED on loopback, running the shipped flow."""

import http.client
import json

from . import npm
from .broker import reserve_port
from .process import REPOSITORY
from .waiting import TIMEOUT, wait_until

VERSION = "4.0.9"  # It runs on Debian 12's Node.js 18 as well as on 20.
FLOW = REPOSITORY / "config" / "node-red-flow.json"
HISTORY_FLOW = FLOW.with_name("node-red-history.json")


def install():
    """Gives the path of red.js."""
    return npm.install("node-red", VERSION) / "red.js"


def tapped_flow(flow, broker_port):
    """A shipped flow, in which all that reaches a debug node is also published to flow/<its name>."""
    nodes = json.loads(flow.read_text())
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
    def __init__(self, site, flow=FLOW):
        self._port = site.enter_context(reserve_port()).getsockname()[1]
        self._taps = site.client("flow")
        self._nodes = tapped_flow(flow, site.broker.port)
        self.home = home = site.folder / "node-red"
        home.mkdir()
        settings = {
            "uiHost": "127.0.0.1",
            "uiPort": self._port,
            "flowFile": "flow.json",
            "fileWorkingDirectory": str(home),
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
