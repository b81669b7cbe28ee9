"""TLS, logins, and gateways that share a broker."""

import pytest
from harness import certificates, plant
from harness.broker import reserve_port
from harness.process import BINARY, run
from harness.waiting import wait_until

PASSWORD = "correct horse #7"
WRONG_PASSWORD = "battery staple"
GOOD = {"ca_file": "ca.pem", "cert_file": "gateway.pem", "key_file": "gateway.key", "password_file": "good.password"}


def start_secured(site, host="localhost", certified="DNS:localhost", **changes):
    folder = site.folder
    for authority, client in (("ca", "gateway"), ("other-ca", "stranger")):
        certificates.issue(folder, authority)
        certificates.issue(folder, client, authority)
    certificates.issue(folder, "broker", "ca", certified)
    (folder / "good.password").write_text(PASSWORD + "\n")
    (folder / "bad.password").write_text(WRONG_PASSWORD + "\n")
    assert run("mosquitto_passwd", "-b", "-c", folder / "logins", "gateway", PASSWORD).returncode == 0

    port = site.enter_context(reserve_port()).getsockname()[1]
    files = {"cafile": "ca.pem", "certfile": "broker.pem", "keyfile": "broker.key", "password_file": "logins"}
    site.broker.add_listener(port, "require_certificate true", *(f"{key} {folder / files[key]}" for key in files))
    site.broker_url = f"mqtts://{host}:{port}"
    site.broker.start()
    mqtt = site.client()
    settings = {"username": "gateway", **GOOD, **changes}
    site.daemon(plant.PLANT, mqtt="\n".join(f"{key}: {value}" for key, value in settings.items() if value))
    return mqtt


def expect_no_password(site, mqtt):
    seen = site.latest_daemon.log + "".join(message.text for message in mqtt.messages)
    assert PASSWORD not in seen and WRONG_PASSWORD not in seen


@pytest.mark.parametrize("host, certified", [("localhost", "DNS:localhost"), ("127.0.0.1", "IP:127.0.0.1")])
def test_good_certificates_and_password(site, host, certified):
    site.simulate_on("tcp", plant.MODEL)
    mqtt = start_secured(site, host, certified)
    mqtt.wait_for_values("plant", level=0)
    assert mqtt.command("plant/valve", "ON") == {"ok": True, "value": True}
    expect_no_password(site, mqtt)


REFUSALS = {
    "another authority": ({"ca_file": "other-ca.pem"}, "signed by 'ca_file'"),
    "the system's authorities": ({"ca_file": None}, "set 'ca_file'"),
    "another host name": ({"certified": "DNS:other.invalid"}, "certificate is for localhost"),
    "another address": ({"host": "127.0.0.1", "certified": "IP:127.0.0.2"}, "certificate is for 127.0.0.1"),
    "no client certificate": ({"cert_file": None, "key_file": None}, "client certificate"),
    "a stranger's certificate": ({"cert_file": "stranger.pem", "key_file": "stranger.key"}, "'cert_file'"),
    "a wrong password": ({"password_file": "bad.password"}, "refuses the login"),
}


@pytest.mark.parametrize("changes, advice", REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_is_explained_and_polling_goes_on(site, changes, advice):
    simulator = site.simulate_on("tcp", plant.MODEL)
    mqtt = start_secured(site, **changes)
    site.latest_daemon.wait_for_log(advice)
    simulator.wait_for_requests(6)
    mqtt.catch_up()
    assert mqtt.messages == []
    expect_no_password(site, mqtt)


def test_two_gateways_share_a_broker_and_a_state_dir(site):
    simulator = site.simulate_on("tcp", "generic@1", "generic@2")
    site.broker.start()
    clients, daemons = {}, {}
    for address, base in ((1, "site/north"), (2, "site/south")):
        simulator.set(address, 0, address * 11, table="input")
        clients[address] = site.client(base)
        config = site.config(plant.device(address=address), mqtt=f"base_topic: {base}")
        config = config.rename(site.folder / f"{address}.yaml")
        daemons[address] = site.spawn(f"gateway{address}", BINARY, "run", "--config", config)
    for address, mqtt in clients.items():
        mqtt.wait_for_values("plant", level=address * 11)
        assert mqtt.command("plant/valve", {"value": "ON", "for": "1h"})["ok"]
    assert len(list(site.store.parent.glob("*.sqlite"))) == 2

    assert daemons[1].stop() == 0
    wait_until(lambda: simulator.get(1, 0, table="coil") == 0, "the first valve to close")
    assert simulator.get(2, 0, table="coil") == 1
    assert [message.text for message in clients[2].on("bridge/state")] == ["online"]
    assert daemons[2].stop() == 0
    assert not any("broker: lost" in daemon.log for daemon in daemons.values())
