"""One 100 Hz timer for all background work, because an ESP32 has as few as two.

A job is a function that returns the steps to run now. Ctrl-C is taken only at a branch in
bytecode, and a callback would swallow it. So the loops are here, in native code, and a job that
runs for much of the time has no branch in itself or in its steps.
"""

import sys

import micropython
from machine import Timer
from micropython import const

from ._gpio import MCU, RP2

if False:  # for the type checker
    from collections.abc import Callable, Iterable
    from typing import Any

    Job = Callable[[], "Iterable[Callable[[], None]]"]

HZ = const(100)

_jobs: "dict[object, Job]" = {}
_due: "tuple[Job, ...]" = ()  # the same, in a form that a callback can safely loop over
_timer: "Any" = None


@micropython.native
def _tick(_: "Any") -> None:
    for job in _due:
        for step in job():
            step()


def assign(owner: object, job: "Job | None") -> None:
    """Set an owner's job, or end it with None. The timer runs only while there is one."""
    global _due, _timer
    if job and MCU == "ESP32C6" and sys.implementation.version < (1, 26):
        raise OSError("the C6's timers need MicroPython 1.26")
    _jobs.pop(owner, None)
    if job:
        _jobs[owner] = job
    _due = tuple(_jobs.values())
    if _due and not _timer:
        timer = Timer(-1 if RP2 else 1 if "C" in MCU else 3)  # programs start from timer 0
        timer.init(mode=Timer.PERIODIC, period=1000 // HZ, callback=_tick)
        _timer = timer
    elif _timer and not _due:
        _timer.deinit()
        _timer = None
