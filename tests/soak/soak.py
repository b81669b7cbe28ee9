"""Random faults, kills and broker cuts on the real binary, checked against the simulator's own record."""

import argparse
import contextlib
import heapq
import pickle
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random, randrange

import checks
import layout
import troubles
from forgeries import unnoticed_forgeries
from record import Record
from rig import Rig

# Long enough to reconnect, to find each device again, and to end every "for".
SETTLING_SECONDS = 20


def sampling(rig):
    while True:
        yield 1
        rig.sample()


def all_troubles(rig, seed, seconds):
    def begin(trouble, *arguments):
        # Each draws its own numbers, so that a seed gives one schedule however the machine is loaded.
        return trouble(rig, Random(f"{seed} {trouble.__name__} {arguments}"), *arguments)

    yield from map(begin, (troubles.moving_sensors, troubles.commands, troubles.broker_cuts))
    yield begin(troubles.kills, seconds / 2)
    for line, addresses in layout.ADDRESSES.items():
        yield begin(troubles.unplugs, line)
        yield from (begin(troubles.reply_faults, line, address) for address in addresses)


def play(actors, seconds):
    start = time.monotonic()
    queue = [(0, index) for index in range(len(actors))]
    try:
        while queue[0][0] < seconds:
            due, index = heapq.heappop(queue)
            time.sleep(max(0, start + due - time.monotonic()))
            if (pause := next(actors[index], None)) is not None:
                heapq.heappush(queue, (due + pause, index))
    finally:
        for actor in actors:
            actor.close()


def describe(record):
    values = Counter(reading.is_history for reading in record.readings if reading.value is not None)
    outcomes = Counter(command.outcome for command in record.commands.values() if command.results)
    (memory, _), (later_memory, _) = checks.usage_by_thirds(record)
    print(", ".join(f"{count} {name}" for name, count in sorted(record.counts.items())))
    print(f"{values[False]} live values, {values[True]} on /history, {len(record.writes)} writes")
    print(f"{len(record.commands)} commands, {len(list(checks.commands_due_a_result(record)))} due a result")
    print("results:", ", ".join(f"{count} {name}" for name, count in outcomes.most_common()))
    print(f"memory in the last {len(record.usage)} s: {memory:g} KiB, then {later_memory:g} KiB")


def passes(check, record):
    breaches = list(check(record))
    print(f"{len(breaches)} {check.__name__.replace('_', ' ')}", *breaches[:5], sep="\n    ")
    return not breaches


def main():
    parser = argparse.ArgumentParser(prog="./run soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=randrange(1_000_000))
    options = parser.parse_args()
    if not options.minutes >= 1:
        parser.error("it takes at least a minute to meet each kind of trouble")
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    folder = Path(tempfile.mkdtemp(prefix="field2mqtt-soak-"))
    print(f"Seed {options.seed}, {options.minutes:g} minutes. If it fails, its logs stay in {folder}", flush=True)
    record, seconds = Record(), options.minutes * 60
    with contextlib.ExitStack() as cleanup:
        rig = Rig(folder, record, cleanup)
        play([sampling(rig), *all_troubles(rig, options.seed, seconds)], seconds)
        play([sampling(rig)], SETTLING_SECONDS)
        rig.finish()
    (folder / "record.pickle").write_bytes(pickle.dumps(record))

    describe(record)
    if not all([passes(check, record) for check in (*checks.CHECKS, unnoticed_forgeries)]):
        return 1
    shutil.rmtree(folder)
    return 0


if __name__ == "__main__":
    sys.exit(main())
