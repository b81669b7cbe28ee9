"""A store that cannot be used is reported, and the bridge goes on."""

import pytest
from harness import plant, store
from harness.devices import EMB
from harness.limits import UNPRIVILEGED, files_limited_to, staying_calm


@pytest.fixture
def simulator(site):
    return site.simulate_on("tcp", plant.MODEL)


def expect_an_outage_to_lose_nothing(site, simulator, complaint):
    uplink = site.uplink()
    mqtt = plant.start(site, mqtt=plant.HEALTH)
    with staying_calm(site.latest_daemon):
        plant.cut_off(site, uplink)
        plant.set_level(simulator, 1, 2, 3)
        site.latest_daemon.wait_for_log(complaint)
        uplink.restore()
        assert plant.history(mqtt, "level", 3) == [1, 2, 3]
    assert mqtt.command("plant/valve", {"value": "ON", "for": "100ms"})["ok"]
    mqtt.wait_for_values("plant", valve=False)
    return mqtt


def test_a_read_only_state_dir(site, simulator):
    site.store.parent.mkdir(mode=0o555)
    site.launcher = UNPRIVILEGED
    mqtt = expect_an_outage_to_lose_nothing(site, simulator, "check state_dir")
    mqtt.wait_for_json("bridge/health", lambda health: health.get("store_fault"))


def test_a_full_disk(site, simulator):
    site.launcher = files_limited_to(8192)
    mqtt = expect_an_outage_to_lose_nothing(site, simulator, "check state_dir")
    mqtt.wait_for_json("bridge/health", lambda health: health.get("store_fault"))
    assert list(site.store.parent.glob("*damaged*")) == []


@pytest.mark.parametrize("intact_bytes", [0, 4096], ids=["no database", "torn pages"])
def test_a_damaged_store_is_set_aside(site, simulator, intact_bytes):
    store.create(site.store, "CREATE TABLE facts (key, value); PRAGMA user_version = 1")
    damaged = site.store.read_bytes()[:intact_bytes].ljust(8192, b"\xa5")
    site.store.write_bytes(damaged)
    expect_an_outage_to_lose_nothing(site, simulator, "is set aside")
    assert [path.read_bytes() for path in site.store.parent.glob("*.damaged-*[0-9]")] == [damaged]
    assert store.query(site.store, "PRAGMA integrity_check") == ["ok"]


def test_a_store_from_a_later_release_is_left_alone(site, simulator):
    store.create(site.store, "CREATE TABLE unknown (x); PRAGMA user_version = 1000")
    before = site.store.read_bytes()
    expect_an_outage_to_lose_nothing(site, simulator, "from a later field2mqtt")
    assert site.store.read_bytes() == before


RELAYS = f"io: {{profile: {EMB}, bus: line, address: 1}}"
EMB_OUTPUTS = 8


def two_relays_on(site):
    board = site.simulate_on("tcp", f"{EMB}@1")
    mqtt = site.bridge(RELAYS)
    assert [mqtt.command(f"io/relay{n}", "ON")["ok"] for n in (1, 2)] == [True, True]
    return board, mqtt


@pytest.mark.parametrize("kill", [False, True], ids=["restart", "kill -9"])
@pytest.mark.parametrize("disk", ["read-only", "full"])
def test_the_relay_word_is_read_from_a_disk_that_takes_no_write(site, disk, kill):
    def spoil_disk():
        if disk == "full":
            site.launcher = files_limited_to(4096)
            return
        site.launcher = UNPRIVILEGED
        for path in [*site.store.parent.iterdir(), site.store.parent]:
            path.chmod(0o555)

    board, mqtt = two_relays_on(site)
    site.restart(mqtt, RELAYS, kill, meanwhile=spoil_disk)
    assert mqtt.command("io/relay3", "ON")["ok"]
    assert board.get(1, EMB_OUTPUTS) == 0b111
    site.latest_daemon.wait_for_log("check state_dir")


@pytest.mark.parametrize("loss", ["damaged", "emptied", "unreadable"])
def test_a_lost_relay_word_takes_no_bit_until_it_is_written_whole(site, loss):
    def lose_store():
        if loss != "unreadable":
            site.store.write_bytes(b"\xa5" * 8192 if loss == "damaged" else b"")
        else:
            site.store.chmod(0)
            site.launcher = UNPRIVILEGED

    board, mqtt = two_relays_on(site)
    for meanwhile in (lose_store, lambda: None):
        since = site.restart(mqtt, RELAYS, meanwhile=meanwhile)
        mqtt.wait_for_measurement("io/relay1", since, quality="bad", error="not_readable")
        result = mqtt.command("io/relay3", "ON")
        assert (result["error"], "whole word" in result["message"]) == ("not_allowed", True)
    assert board.get(1, EMB_OUTPUTS) == 0b011
    assert mqtt.command("io/outputs", "1")["ok"]
    assert mqtt.command("io/relay3", "ON")["ok"]
    assert board.get(1, EMB_OUTPUTS) == 0b101
