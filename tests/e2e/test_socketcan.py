import subprocess
import sys

import pytest
from harness.process import BINARY, REPOSITORY


@pytest.mark.heavy
def test_on_real_socketcan():
    environment = [f"FIELD2MQTT_BINARY={BINARY}", "FIELD2MQTT_PATIENCE=5", "PYTHONDONTWRITEBYTECODE=1"]
    scenarios = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/e2e/socketcan_scenarios.py"]
    outcome = subprocess.run(
        [REPOSITORY / "tests/guest/with-vcan", "env", *environment, *scenarios],
        cwd=REPOSITORY,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    print(outcome.stdout)
    assert outcome.returncode == 0
