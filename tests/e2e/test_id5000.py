"""The ESAM transducer: floats in the order that it reports, and its guarded settings."""

import pytest
from harness.devices import ID5000, float_bits

WORD_ORDER = 503
PASSWORD = 244


def devices(allow=""):
    return f"speed: {{profile: {ID5000}, bus: line, address: 1, poll: 100ms, allow: [{allow}]}}"


@pytest.fixture
def transducer(site):
    return site.simulate_on("rtu", f"{ID5000}@1")


@pytest.mark.parametrize("order", [0, 1])
def test_floats_are_read_and_written_in_the_reported_order(site, transducer, order):
    transducer.set(1, WORD_ORDER, order)
    floats = {"measurement": 100, "processed_measurement": 102, "range_low": 201, "range_high": 203}
    floats |= {"scale_low": 211, "scale_high": 213} | {f"input{n}_gain": 246 + 3 * n for n in range(1, 6)}
    for register in floats.values():
        transducer.set(1, register, float_bits(register + 0.25))
    mqtt = site.bridge(devices())
    mqtt.wait_for_values("speed", **{point: register + 0.25 for point, register in floats.items()})
    mqtt.wait_for_values("speed", software_version=3.4, decimals=1, filter=2, serial_number="0123456789ABCDEF")
    assert set(mqtt.values("speed/measurement")) == {100.25}

    assert mqtt.command("speed/scale_high", "1234.5") == {"ok": True, "value": 1234.5}
    assert transducer.get(1, 213) == float_bits(1234.5)
    assert mqtt.command("speed/decimals", "3") == {"ok": True, "value": 3}
    assert [write[:2] for write in transducer.writes()] == [(16, 212), (6, 214)]
    assert transducer.counters()["refused"] == 0


def test_writing_the_word_order_garbles_no_float(site, transducer):
    mqtt = site.bridge(devices())
    mqtt.wait_for_values("speed", measurement=482.5)
    assert mqtt.command("speed/word_order", "1")["ok"]
    assert mqtt.command("speed/range_high", "12.3")["ok"]
    assert (transducer.get(1, WORD_ORDER), transducer.get(1, 203)) == (1, float_bits(12.3))
    transducer.set(1, 100, float_bits(50.1))
    mqtt.wait_for_values("speed", measurement=50.1)
    assert set(mqtt.values("speed/measurement")) == {482.5, 50.1}


def test_the_word_order_is_read_again_when_the_device_returns(site, transducer):
    mqtt = site.bridge(devices(), timeout=0.5)
    mqtt.wait_for_values("speed", measurement=482.5)
    transducer.fault(1, "silent")
    mqtt.wait_for_text("speed/availability", "offline")
    transducer.set(1, WORD_ORDER, 1)
    transducer.set(1, 100, float_bits(50.1))
    transducer.clear(1)
    mqtt.wait_for_values("speed", measurement=50.1)
    assert set(mqtt.values("speed/measurement")) == {482.5, None, 50.1}


def test_guards_and_ranges_stop_a_write(site, transducer):
    mqtt = site.bridge(devices())
    mqtt.wait_for_values("speed", measurement=482.5)
    for point in ("station_address", "baud_rate", "password"):
        assert mqtt.command(f"speed/{point}", "2")["error"] == "not_allowed", point
    for point, value in {"decimals": "5", "filter": "11"}.items():
        assert mqtt.command(f"speed/{point}", value)["error"] == "out_of_range", point
    assert transducer.writes() == []


def test_the_password_is_never_read_published_or_logged(site, transducer):
    mqtt = site.bridge(devices("password"))
    mqtt.wait_for_values("speed", measurement=482.5, filter=2, decimals=1)
    assert mqtt.command("speed/password", "54321")["ok"]
    assert transducer.get(1, PASSWORD) == 54321
    transducer.wait_for_requests(3)
    mqtt.catch_up()
    reads = [request for request in transducer.requests() if request["function"] == 3]
    assert [read for read in reads if 0 <= PASSWORD - 1 - read["register"] < read["count"]] == []
    assert [message.topic for message in mqtt.messages if "54321" in message.text] == ["speed/password/set"]
    assert "54321" not in site.latest_daemon.log


def test_settings_stay_slow_when_the_device_is_sped_up(site, transducer):
    site.bridge(devices()).wait_for_values("speed", measurement=482.5, filter=2)
    transducer.wait_for_requests(10, register=99)
    assert len([request for request in transducer.requests() if request["register"] == 245]) == 1
