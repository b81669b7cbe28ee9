import shutil
import subprocess
import sys

import pytest
from harness.package import build_package
from harness.process import BINARY, REPOSITORY, run

UNIT = REPOSITORY / "systemd" / "field2mqtt.service"
needs_systemd = pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")

# The service has a /tmp of its own, so the simulated port's link goes in /run.
IN_GUEST = """
cp -r "$1" /run/site && chmod 755 /run/site && cd /run/site && mount -t tmpfs hidden "$CHECKOUT" &&
exec "$2" -m pytest -q -s --tb=short -p no:cacheprovider service_scenario.py
"""


@needs_systemd
def test_the_unit_is_hardened():
    outcome = run("systemd-analyze", "security", "--offline=true", "--threshold=20", UNIT)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr


@needs_systemd
def test_systemd_understands_every_line(tmp_path):
    unit = tmp_path / UNIT.name
    unit.write_text(UNIT.read_text().replace("=field2mqtt ", f'="{BINARY}" '))
    (tmp_path / f"{UNIT.name}.d").mkdir()
    shutil.copy(UNIT.with_name("can-restart.conf"), tmp_path / f"{UNIT.name}.d")
    outcome = run("systemd-analyze", "verify", "--recursive-errors=no", "--man=no", unit)
    assert (outcome.returncode, outcome.stderr) == (0, "")


@pytest.mark.heavy
def test_the_package_under_real_systemd(tmp_path):
    for revision in 1, 2:
        build_package(tmp_path, revision)
    shutil.copytree(REPOSITORY / "tests/e2e/harness", tmp_path / "harness")
    shutil.copy(REPOSITORY / "tests/e2e/service_scenario.py", tmp_path)
    environment = [
        f"CHECKOUT={REPOSITORY}",
        "FIELD2MQTT_BINARY=/usr/bin/field2mqtt",
        "FIELD2MQTT_PATIENCE=8",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1",
    ]
    command = ["env", *environment, "sh", "-c", IN_GUEST, "sh", tmp_path, sys.executable]
    assert subprocess.run([REPOSITORY / "tests/guest/run", "systemd", *command]).returncode == 0
