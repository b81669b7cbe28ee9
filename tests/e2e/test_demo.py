"""The demo, short of the installing and building that `./run demo` does first."""

import re
import signal
import sys

from harness.process import BINARY, REPOSITORY

DEMO = (sys.executable, REPOSITORY / "scripts/demo.py", BINARY)


def test_shows_measurements_and_a_confirmed_switch(site):
    demo = site.spawn("demo", *DEMO, "--seconds", 4)
    assert demo.wait() == 0
    assert re.search(r"2\d(\.\d+)? V .* mA .* Ω .* NA UR +off +0 A", demo.log)
    assert "relay1 confirmed" in demo.log
    assert "mosquitto_pub" in demo.log


def test_ctrl_c_leaves_nothing_running(site):
    demo = site.spawn("demo", *DEMO)
    demo.wait_for_log("supply_voltage")
    children = demo.children()
    assert len(children) == 3
    demo.signal(signal.SIGINT)
    assert demo.wait() == 0
    assert [child for child in children if child.exists()] == []
