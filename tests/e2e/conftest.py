import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import rb01c1  # noqa: E402
from harness.site import Site  # noqa: E402


@pytest.fixture
def site():
    # Not pytest's tmp_path, which can be too long for a Unix socket.
    with tempfile.TemporaryDirectory(prefix="field2mqtt-") as folder, Site(Path(folder)) as site:
        yield site


@pytest.fixture
def board(site):
    """A simulated RB01C1 whose values stand still."""
    return site.simulate(rb01c1.MODEL)


@pytest.fixture
def pumps(site, board):
    """An MQTT client, with the daemon serving `board` as the device `pumps`."""
    mqtt = site.bridge(rb01c1.PUMPS)
    mqtt.wait_for_measurement("pumps/relay1", value=False)
    mqtt.wait_for_text("pumps/availability", "online")
    return mqtt


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    if report.when != "teardown" and report.failed and "site" in item.funcargs:
        for log in sorted(item.funcargs["site"].folder.glob("*.log")):
            report.sections.append((log.name, log.read_text(errors="replace")[-3000:]))
