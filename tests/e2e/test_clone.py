import os
import shutil
import subprocess

import pytest
from harness import rb01c1
from harness.process import REPOSITORY


@pytest.mark.heavy
@pytest.mark.skipif(not (REPOSITORY / ".git").exists(), reason="this is not a git checkout")
def test_a_binary_built_from_a_clone_works_with_the_clone_gone(site, board, tmp_path):
    clone = tmp_path / "clone"
    subprocess.run(["git", "clone", "--quiet", REPOSITORY.as_uri(), clone], check=True)
    # ./run shares ccache between checkouts, so only files that differ from the last build are compiled.
    subprocess.run([clone / "run", "build"], env={**os.environ, "FIELD2MQTT_BUILD_DIR": "build"}, check=True)
    binary = shutil.copy(clone / "build/field2mqtt", tmp_path)
    shutil.rmtree(clone)

    board.set(rb01c1.BOARD, rb01c1.SUPPLY, 12500)
    site.broker.start()
    mqtt = site.client()
    site.spawn("daemon", binary, "run", "--config", site.config(rb01c1.PUMPS))
    mqtt.wait_for_values("pumps", supply_voltage=12.5, relay1=False)
    assert mqtt.command("pumps/relay1", "ON") == {"ok": True, "value": True}
    assert len(board.writes()) == 1
