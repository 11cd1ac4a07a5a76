"""One 100 Hz timer for all background work, because an ESP32 has as few as two."""

import micropython
from machine import Timer
from micropython import const

from ._gpio import MCU, RP2

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

HZ = const(100)

_jobs: "dict[object, Callable[[], None]]" = {}
_calls: "tuple[Callable[[], None], ...]" = ()
_timer: "Any" = None


# Native code does not look for Ctrl-C, which a callback would swallow.
@micropython.native
def _tick(_: "Any") -> None:
    for call in _calls:
        call()


def assign(owner: object, job: "Callable[[], None] | None") -> None:
    """Set an owner's job, or end it with None. The timer runs only while there is one."""
    global _calls, _timer
    _jobs.pop(owner, None)
    if job:
        _jobs[owner] = job
    _calls = tuple(_jobs.values())
    if _calls and not _timer:
        timer = Timer(-1 if RP2 else 1 if "C" in MCU else 3)  # programs start from timer 0
        timer.init(mode=Timer.PERIODIC, period=1000 // HZ, callback=_tick)
        _timer = timer
    elif _timer and not _calls:
        _timer.deinit()
        _timer = None
