"""Brokers other than one plain mosquitto."""

import json
from pathlib import Path

from . import npm
from .broker import Broker
from .process import Process
from .waiting import wait_until

AEDES_VERSION = "0.51.3"  # It speaks MQTT 3.1.1 alone, and runs on Debian 12's Node.js 18.
AEDES = """
const aedes = require(process.argv[1])();
require("net").createServer(aedes.handle).listen(process.argv[2], "127.0.0.1", () => console.log("running"));
"""


def use_aedes(site):
    """Starts it on the port of the site's broker, in place of that."""
    folder = npm.install("aedes", AEDES_VERSION)
    aedes = Process(site.folder / "aedes.log", "node", "-e", AEDES, folder, site.broker.port)
    site.callback(aedes.kill)
    aedes.wait_for_log("running")


class Upstream:
    """A second mosquitto, which the site's broker is bridged to. Make it before that one starts."""

    def __init__(self, site, direction="both"):
        self._site = site
        self.broker = Broker(site.folder, "upstream")
        site.callback(self.broker.close)
        self.broker.start()
        self.link = site.proxy(self.broker.port)
        address = f"address 127.0.0.1:{self.link.port}"
        topics = [f"topic field2mqtt/# {direction} 1", "topic probe/# in 1"]
        site.broker.configure("connection upstream", address, "restart_timeout 1", *topics)

    def client(self, base="field2mqtt"):
        return self._site.client(base, port=self.broker.port)

    def catch_up(self):
        """Returns once the bridge stands, and has brought all that waited for it."""
        near, far = self._site.client("probe"), self.client("probe")
        wait_until(lambda: far.publish("through", "", qos=1) or near.on("through"), "the bridge")

    def reconnect(self):
        self.link.cut()
        self.link.restore()
        self.catch_up()


def refuse_subscriptions(site, *filters):
    """Mosquitto's plain access lists accept every subscription, so this takes its plug-in."""
    rules = [{"acltype": "subscribeLiteral", "topic": each, "allow": False} for each in filters]
    everything = dict.fromkeys(["publishClientSend", "publishClientReceive", "subscribe", "unsubscribe"], True)
    security = {"defaultACLAccess": everything, "roles": [{"rolename": "limited", "acls": rules}]}
    security |= {"groups": [{"groupname": "all", "roles": [{"rolename": "limited"}]}], "anonymousGroup": "all"}
    (site.folder / "security.json").write_text(json.dumps(security))
    (plugin,) = Path("/usr/lib").glob("*/mosquitto_dynamic_security.so")
    site.broker.configure(f"plugin {plugin}", f"plugin_opt_config_file {site.folder}/security.json")
