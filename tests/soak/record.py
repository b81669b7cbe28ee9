"""All that happened in a soak. Times are monotonic, in seconds, as the simulator's are."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from layout import Point


@dataclass
class Change:
    """A register took a value between `began` and `ended`. A write that met a fault may not have been carried out."""

    began: float
    ended: float
    value: int
    is_certain: bool = True


@dataclass
class Write:
    time: float
    point: Point | None
    value: int
    request: dict


@dataclass
class Reading:
    time: float
    point: Point
    value: int
    is_history: bool


@dataclass
class Link:
    """One connection from the daemon to the broker, for as long as it carried data."""

    life: int
    opened: float
    broke: float = math.inf


@dataclass
class Command:
    id: str
    point: Point
    value: int
    hold: float | None
    sent: float
    link: Link | None = None
    delivered: float | None = None
    results: list = field(default_factory=list)  # of (time, result)

    @property
    def outcome(self):
        return self.results[0][1].get("error", "ok") if self.results else None


@dataclass
class Record:
    changes: dict = field(default_factory=lambda: defaultdict(list))
    writes: list = field(default_factory=list)
    readings: list = field(default_factory=list)
    commands: dict = field(default_factory=dict)
    stray_results: list = field(default_factory=list)
    links: list = field(default_factory=list)
    final_values: dict = field(default_factory=dict)
    usage: list = field(default_factory=list)  # of (KiB, descriptors), each second since the last restart
    counts: Counter = field(default_factory=Counter)

    def could_hold(self, point, value, start, end):
        """Whether the simulator can have had this value at some time from `start` to `end`."""
        for change in reversed(self.changes[point]):
            if change.began <= end and change.value == value:
                return True
            if change.is_certain and change.ended < start:
                break
        return False
