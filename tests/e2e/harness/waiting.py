import os
import time

PATIENCE = float(os.environ.get("FIELD2MQTT_PATIENCE", "1"))
TIMEOUT = 15 * PATIENCE


def wait_until(condition, what, timeout=TIMEOUT):
    """Gives the first true result of `condition`. `what` names it in a failure, and may be a function."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout:g} s for {what() if callable(what) else what}")
        time.sleep(0.01)
    return result
