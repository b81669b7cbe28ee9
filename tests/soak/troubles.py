"""What happens to the site. Each is a generator that acts, and then yields the seconds until its next act."""

import itertools

import layout

# A reply must start within twice the timeout. The rest is left for a busy machine.
LATEST_MS = round(1600 * layout.TIMEOUT)


def moving_sensors(rig, random):
    for turn in itertools.count(1):
        for point in random.sample(layout.SENSORS, len(layout.SENSORS)):
            rig.set(point, point.value(turn))
            yield random.uniform(0, 0.06)


def commands(rig, random):
    turns = {point: itertools.count(1) for point in layout.OUTPUTS}
    while True:
        yield random.expovariate(5)
        point = random.choice(layout.OUTPUTS)
        hold = random.randint(100, 3000) / 1000 if random.random() < 0.3 else None
        rig.command(point, point.value(next(turns[point])), hold)


def reply_faults(rig, random, line, address):
    simulator = rig.simulators[line]
    while True:
        yield random.uniform(1, 6)
        faults = {
            "late": {"ms": random.randint(1, LATEST_MS)},
            "twice": {"ms": random.randint(0, 60)},
            "pieces": {"ms": random.randint(1, 10)},
            "stray_bytes": {"bytes": list(random.randbytes(random.randint(1, 6)))},
            "exception": {"code": random.choice([4, 6])},
            **{kind: {} for kind in ("cut_short", "bad_checksum", "wrong_address", "silent", "ignore_write")},
        }
        kind = random.choice([*faults, "late", "late"])
        simulator.fault(address, kind, every=random.choice([1, 2, 3, 7]), **faults[kind])
        rig.record.counts["spells of faults"] += 1
        try:
            yield random.uniform(0.5, 4)
        finally:
            simulator.clear(address)


def unplugs(rig, random, line):
    while True:
        yield random.uniform(15, 70)
        rig.simulators[line].control("unplug")
        rig.record.counts["unplugs"] += 1
        try:
            yield random.uniform(0.1, 4)
        finally:
            rig.simulators[line].control("replug")


def broker_cuts(rig, random):
    while True:
        yield random.uniform(10, 40)
        rig.relay.state = random.choice(["refusing", "frozen"])
        rig.record.counts["broker cuts"] += 1
        try:
            yield random.uniform(0.5, 3 * layout.BROKER_TIMEOUT)
        finally:
            rig.relay.state = "up"


def kills(rig, random, seconds):
    """Ends after `seconds`, so that the last daemon lives long enough to show a leak."""
    while (seconds := seconds - (life := random.uniform(1, 45))) > 0:
        yield life
        rig.daemon.kill()
        rig.record.counts["kills"] += 1
        try:
            yield random.uniform(0.1, 2)
        finally:
            rig.start_daemon()
