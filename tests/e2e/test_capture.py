"""`capture` saves a device's registers, and `simulate` serves them again."""

import os
from pathlib import Path

import pytest
from harness.commissioning import complaint, on_line, output, parsed
from harness.devices import ID5000
from harness.process import field2mqtt

SAMPLES = os.environ.get("FIELD2MQTT_SAMPLES")
CAPTURE = "# A comment\ncoil 3: 0001 0000\nholding 65534: 0001 FFFF\ninput 0: " + " ".join(["00AB"] * 16) + "\ninput 16: 0007\ninput 20: 0008\n"


def capture(site, *arguments, wait=2):
    return on_line(site, "capture", "--address", 1, *arguments, wait=wait)


def serve(site, text, name="my@device.txt"):
    (site.folder / name).write_text(text)
    return site.simulate_on("tcp", f"{site.folder / name}@1")


def registers(text):
    lines = [line.replace(":", "").split() for line in text.splitlines() if line and not line.startswith("#")]
    return {(table, int(first) + n): word for table, first, *words in lines for n, word in enumerate(words)}


def test_what_is_served_is_captured_and_what_is_refused_is_left_out(site):
    simulator = serve(site, CAPTURE)
    captured = output(capture(site, "input:0-199", "coil:0..8", "holding:65530-65535", "discrete:0"))
    assert captured.splitlines()[1:] == CAPTURE.splitlines()[1:]
    assert simulator.writes() == []


def test_a_profiles_capture_reads_as_the_device_did_and_holds_no_secret(site):
    def values():
        shown = parsed(on_line(site, "read", "--address", 1, "--profile", ID5000, "--json"))
        return {point: measurement["value"] for point, measurement in shown.items()}

    device = site.simulate_on("tcp", f"{ID5000}@1")
    live, captured = values(), output(capture(site, "--profile", ID5000))
    assert "takes in a secret" in complaint(capture(site, "--profile", ID5000, "holding:240-250"), 2)
    device.stop()
    serve(site, captured)
    assert values() == live and live["measurement"] == 482.5
    assert ("holding", 243) not in registers(captured)


def test_a_device_that_falls_silent_leaves_an_incomplete_capture(site):
    serve(site, CAPTURE).fault(1, "silent", function=3)
    outcome = capture(site, "input:16", "holding:0-9", wait=0.5)
    assert outcome.returncode == 1 and outcome.stdout.endswith("It is incomplete.\ninput 16: 0007\n")


@pytest.mark.parametrize("arguments, mistake", [((), "give --profile"), (("0-9",), "such as input:0-79"), (("input:65535-65536",), "within 0-65535")])
def test_a_bad_range_is_named(site, arguments, mistake):
    serve(site, CAPTURE)
    assert mistake in complaint(capture(site, *arguments), 2)


@pytest.mark.parametrize(
    "line, mistake",
    [
        ("inputs 0: 0001", "expected a table"),
        ("input 1: 12345", "'12345' is not a word"),
        ("input 65535: 0001 0002", "the addresses end at 65535"),
        ("input 0: 0002", "input 0 is given twice"),
        ("coil 0: 0002", "a bit is 0000 or 0001"),
    ],
)
def test_a_mistake_in_a_file_is_named_with_its_line(tmp_path, line, mistake):
    (tmp_path / "bad.txt").write_text(f"input 0: 0001\n{line}\n")
    outcome = field2mqtt("simulate", "--type", "tcp", "--device", f"{tmp_path}/bad.txt@1")
    assert f"bad.txt:2: {mistake}" in complaint(outcome, 2)


@pytest.mark.skipif(not SAMPLES, reason="FIELD2MQTT_SAMPLES does not name a folder of real captures")
def test_real_captures_are_served_as_they_are(site):
    paths = sorted(Path(SAMPLES, "registers").glob("*.txt"))
    assert paths
    for path in paths:
        simulator, expected = serve(site, path.read_text()), registers(path.read_text())
        runs = [f"{table}:{at}-{at + 15}" for table, at in expected if at % 16 == 0 or (table, at - 1) not in expected]
        assert registers(output(capture(site, *runs))) == expected, path.name
        simulator.stop()
