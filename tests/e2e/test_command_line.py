"""`check`, `profiles`, and what a mistake in a config or on the command line gives."""

import re

import pytest
from harness.process import REPOSITORY, field2mqtt
from harness.rb01c1 import PUMPS

HEAD = """\
mqtt: {url: "mqtt://127.0.0.1:1"}
buses:
  line: {type: rtu, port: /nonexistent, baud: 19200, parity: even}
devices:
"""


def check(path):
    outcome = field2mqtt("check", "--config", path)
    return outcome.returncode, outcome.stdout + outcome.stderr


def write_config(folder, *devices):
    """The first device is on line 5."""
    path = folder / "config.yaml"
    path.write_text(HEAD + "".join(f"  {device}\n" for device in devices))
    return path


def test_version():
    outcome = field2mqtt("--version")
    assert outcome.returncode == 0
    assert re.fullmatch(r"field2mqtt \d+\.\d+\.\d+\n", outcome.stdout)


@pytest.mark.parametrize("arguments", ["", "dance", "run --loud", "check --config /nonexistent.yaml"])
def test_bad_usage_exits_2(arguments):
    outcome = field2mqtt(*arguments.split())
    assert outcome.returncode == 2
    assert outcome.stderr


def test_check_prints_the_plan_and_the_load_of_the_demo():
    status, output = check(REPOSITORY / "config/demo.yaml")
    assert status == 0
    assert "pumps" in output and "panel" in output and "%" in output
    assert "warning" not in output.lower()


@pytest.mark.parametrize(
    "device, parity, cause",
    [
        (PUMPS.replace("200ms", "20ms"), "even", "line"),
        (PUMPS.replace("200ms", "5s"), "none", "parity|8E1"),
        (PUMPS.replace("200ms", "5s").replace("0x81", "0x80"), "even", "address"),
    ],
    ids=["overload", "line settings", "address"],
)
def test_check_warns(site, device, parity, cause):
    status, output = check(site.config(device, parity=parity))
    assert status == 0
    assert re.search(f"(?i)warning.*({cause})", output), output


@pytest.mark.parametrize("subcommand", ["check", "run"])
def test_all_mistakes_are_reported_with_their_place_and_the_nearest_name(tmp_path, subcommand):
    path = write_config(
        tmp_path,
        "a: {profile: pine-rb01c1, bus: line, address: 0x81, pol: 1s}",
        "b: {profile: pine-rb01c, bus: line, address: 0x82}",
        "c: {profile: pine-rb01c1, bus: lime, address: 0x83}",
        "d: {profile: pine-rb01c1, bus: line, address: 0x84, options: {ain0: resistence}}",
    )
    outcome = field2mqtt(subcommand, "--config", path)
    assert outcome.returncode == 2
    for place, name in [("5:55", "poll"), ("6:16", "pine-rb01c1"), ("7:34", "line"), ("8:71", "resistance")]:
        assert re.search(f"config.yaml:{place}: .*'{name}'", outcome.stderr), outcome.stderr


@pytest.mark.parametrize(
    "device, cause",
    [
        ("b: {profile: pine-rb01c1, bus: line, address: 0x82, poll: 1s, poll: 2s}", "poll"),
        ("pumps: {profile: pine-rb01c1, bus: line, address: 0x82}", "pumps"),
        ("b: {profile: pine-rb01c1, bus: line, address: 129}", "address"),
        ("bridge: {profile: pine-rb01c1, bus: line, address: 0x82}", "bridge"),
        ("a/b: {profile: pine-rb01c1, bus: line, address: 0x82}", "a/b"),
        ("b: {bus: line, address: 3, points: {a+: {table: coil, register: 0}}}", "a+"),
        ("b: {bus: line, address: 3, points: {info: {table: coil, register: 0}}}", "info"),
        ("b: {profile: pine-rb01c1, bus: line, address: 0x82, poll: 5}", "unit"),
        ("b: {profile: ]}", ""),
    ],
)
def test_a_mistake_exits_2_and_names_its_line(tmp_path, device, cause):
    status, output = check(write_config(tmp_path, PUMPS, device))
    assert status == 2
    assert re.search(rf"config.yaml:6:\d+: .*{re.escape(cause)}", output), output


def test_profiles_lists_the_shipped_ones():
    outcome = field2mqtt("profiles")
    assert outcome.returncode == 0
    assert "pine-rb01c1" in outcome.stdout


def test_profiles_shows_points_and_options():
    outcome = field2mqtt("profiles", "pine-rb01c1")
    assert outcome.returncode == 0
    for word in ("supply_voltage", "ain4_adc_raw", "relay5_current_frequency", "resistance"):
        assert word in outcome.stdout


def test_a_misspelt_profile_exits_2_with_the_nearest():
    outcome = field2mqtt("profiles", "pine-rb01c")
    assert outcome.returncode == 2
    assert "pine-rb01c1" in outcome.stderr
