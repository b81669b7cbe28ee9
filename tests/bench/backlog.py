"""How fast the backlog reaches a stock mosquitto."""

import time

from rig import Counter, Figure, simulate, site, start_daemon, store, wait_until

MESSAGES = 50_000
POINTS = 1000


def drain():
    with site() as here:
        server = simulate(here, "server", ["generic@1"], "--type", "tcp", "--listen", "127.0.0.1:0")
        devices = ["d:", "  bus: net", "  address: 1", "  poll: 100ms", "  points:"]
        devices += [f"    p{r}: {{register: {r}}}" for r in range(POINTS)]
        here.broker.stop()
        bus = f"net: {{type: tcp, host: 127.0.0.1, port: {server.tcp_port}}}"
        server.stimulate(1, "churn", 1)
        start_daemon(here, [bus], devices, mqtt="replay_delay: 3s")

        def stored():
            return sum(store.query(here.store, "SELECT count(*) FROM backlog"))

        wait_until(lambda: stored() >= MESSAGES, "the backlog to fill", 60)
        server.stimulate(1, "churn", 0)
        time.sleep(2)
        waiting = stored()
        here.broker.start()
        counter = Counter(here, "field2mqtt/+/+/history")
        wait_until(lambda: counter.count, "the replay", 30)
        start, first = time.monotonic(), counter.count
        wait_until(lambda: counter.count >= waiting, "all of the backlog", 300)
        rate = (waiting - first) / (time.monotonic() - start)
        yield Figure("The backlog drains", f"{rate:,.0f} messages a second", f"{waiting:,} waited", "5,000", rate >= 5000)
