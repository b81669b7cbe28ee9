import signal

from .waiting import wait_until


def hang_up(site, outcome):
    daemon = site.latest_daemon
    before = daemon.log.count(outcome)
    daemon.signal(signal.SIGHUP)
    wait_until(lambda: daemon.log.count(outcome) > before, f"{outcome!r} in the log")


def reload(site, *devices, more_buses="", **settings):
    config = site.config("\n".join(devices), **settings)
    config.write_text(config.read_text().replace("buses:\n", f"buses:\n  {more_buses}\n"))
    hang_up(site, f"reloaded {config}")
