"""A stand-in for Home Assistant's MQTT integration. Entities are named "device/point"."""

import functools

from paho.mqtt.client import topic_matches_sub

from . import discovery_rules
from .entity import IGNORED, Entity
from .waiting import wait_until


@functools.cache
def _checked(topic, payload):
    entity = Entity(topic, payload)
    discovery_rules.check(topic, entity)
    return entity


class HomeAssistant:
    def __init__(self, site, base="field2mqtt", prefix="homeassistant"):
        self.discovery = site.client(prefix)
        self.mqtt = site.client(base)
        self._base = f"{base}/"

    @property
    def entities(self):
        latest = {message.topic: message.payload for message in self.discovery.messages[:] if message.topic != "status"}
        entities = [_checked(topic, payload) for topic, payload in latest.items() if payload]
        named = {entity["unique_id"]: entity for entity in entities}
        assert len({(entity.platform, entity["unique_id"]) for entity in entities}) == len(entities)
        return {key.removeprefix(self._base): named[key] for key in named if key.startswith(self._base)}

    def __getitem__(self, name):
        return wait_until(lambda: self.entities.get(name), f"the entity {name}")

    def messages(self, topic):
        assert topic.startswith(self._base)
        topic = topic.removeprefix(self._base)
        return [message.text for message in self.mqtt.messages[:] if topic_matches_sub(topic, message.topic)]

    def state(self, name):
        entity = self[name]
        if any(self.messages(each["topic"])[-1:] != ["online"] for each in entity.get("availability", [])):
            assert entity["availability_mode"] == "all"
            return "unavailable"
        states = (entity.state(payload) for payload in reversed(self.messages(entity["state_topic"])) if payload)
        return next((state for state in states if state != IGNORED), "no state yet")

    def wait_for_state(self, name, expected):
        wait_until(lambda: self.state(name) == expected, lambda: f"{expected!r} in {name}; it is {self.state(name)!r}")

    def attributes(self, name):
        return self[name].attributes(self.messages(self[name]["json_attributes_topic"])[-1])

    def operate(self, name, value=None):
        """Uses a control, and gives the daemon's result."""
        assert self[name]["command_topic"] == f"{self._base}{name}/set"
        return self.mqtt.command(name, self[name].command(value))


def start(site, devices, **settings):
    site.bridge(devices, **settings)
    return HomeAssistant(site)


def retained(site, base):
    """The topics that the broker would replay to a new client."""
    client = site.client(base)
    client.close()
    return {message.topic for message in client.messages if message.retained}
