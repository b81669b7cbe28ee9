"""Proves that each check can fail: a breach is forged into a copy of the real record, and must be found."""

import pickle
from dataclasses import replace

import checks
import layout


def last_reading(record, is_history):
    return [r for r in record.readings if r.value and not r.point.is_output and r.is_history == is_history][-1]


def first_confirmed(record):
    return next(c for c in checks.commands_due_a_result(record) if c.outcome == "ok" and not c.hold)


def neighbours_value(record):
    last_reading(record, is_history=False).value += layout.VALUES_PER_POINT


def history_with_another_time(record):
    reading = last_reading(record, is_history=True)
    reading.time -= 10 if reading.value != reading.point.first_value else -10


def lost_change(record):
    record.final_values[layout.SENSORS[0]] += 1


def replayed_command(record):
    command = first_confirmed(record)
    write = next(write for write in record.writes if checks.carries_out(write, command))
    record.writes.append(replace(write, time=record.writes[-1].time + 60))


def write_elsewhere(record):
    record.writes.append(replace(record.writes[-1], point=None))


def forgotten_for(record):
    command = first_confirmed(record)
    record.commands["forged"] = replace(command, hold=1, value=record.final_values[command.point])


def lost_result(record):
    first_confirmed(record).results.clear()


def second_result(record):
    results = first_confirmed(record).results
    results.append((results[0][0], {"ok": False}))


def success_with_no_write(record):
    first_confirmed(record).value += layout.VALUES_PER_POINT


def slow_leak(record):
    step = 6 * checks.MOST_GROWTH_KIB / len(record.usage)
    record.usage = [(record.usage[0][0] + step * second, 0) for second in range(len(record.usage))]


FORGERIES = {
    neighbours_value: checks.wrong_values,
    history_with_another_time: checks.wrong_values,
    lost_change: checks.stale_values,
    replayed_command: checks.unasked_writes,
    write_elsewhere: checks.unasked_writes,
    forgotten_for: checks.outputs_left_on,
    lost_result: checks.missing_results,
    second_result: checks.extra_results,
    success_with_no_write: checks.false_results,
    slow_leak: checks.leaks,
}


def unnoticed_forgeries(record):
    original = pickle.dumps(record)  # many times faster than deepcopy
    for forge, check in FORGERIES.items():
        forged = pickle.loads(original)
        forge(forged)
        if not set(check(forged)) - set(check(record)):
            yield f"{check.__name__} missed {forge.__name__}"
