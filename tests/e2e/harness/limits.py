"""What the daemon may use, and launchers that take things away from it."""

import contextlib
import ctypes
import os
import time
from pathlib import Path

import pytest

PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 0x4206, 0x4207
WAIT_FOR_THREADS = 0x40000000
_OVERRIDES = "-dac_override,-dac_read_search"
# Root keeps its user id, and so its way to the binary, but must obey file modes.
UNPRIVILEGED = ("setpriv", f"--bounding-set={_OVERRIDES}", f"--inh-caps={_OVERRIDES}") if os.geteuid() == 0 else ()


def files_limited_to(size):
    """Stands in for a full disk, which would take a mount: writes past `size` bytes fail."""
    return ("env", "--ignore-signal=XFSZ", "prlimit", f"--fsize={size}")


@contextlib.contextmanager
def staying_calm(daemon, most_lines=12):
    """Expects no flood in the log and no spinning, which would take a whole core."""
    lines, cpu, started = len(daemon.log.splitlines()), daemon.cpu_seconds, time.monotonic()
    yield
    assert len(daemon.log.splitlines()) - lines <= most_lines, daemon.log
    assert daemon.cpu_seconds - cpu < 0.2 + (time.monotonic() - started) / 2


@contextlib.contextmanager
def frozen(daemon, thread_name):
    """Stops one thread of the daemon, as a hung driver would. SIGSTOP would stop them all."""
    tasks = Path(f"/proc/{daemon.pid}/task").iterdir()
    [thread] = [int(task.name) for task in tasks if (task / "comm").read_text().strip() == thread_name]
    ptrace = ctypes.CDLL(None, use_errno=True).ptrace
    ptrace.argtypes = [ctypes.c_int, ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p]
    if ptrace(PTRACE_SEIZE, thread, None, None) != 0:
        pytest.skip(f"ptrace is not permitted here: {os.strerror(ctypes.get_errno())}")
    try:
        assert ptrace(PTRACE_INTERRUPT, thread, None, None) == 0
        os.waitpid(thread, WAIT_FOR_THREADS)
        yield
    finally:
        ptrace(PTRACE_DETACH, thread, None, None)


def expect_bounded_growth(growth_mib, most_mib):
    """Call it last, since it may skip."""
    if os.environ.get("FIELD2MQTT_SANITIZED") == "1":
        pytest.skip("all but the memory bound passed: a sanitizer's own memory would hide the daemon's")
    assert growth_mib < most_mib
