"""Grayscale refresh from a timer callback, for the buses that have no PIO.

Each callback lights every plane once. A pulse is a counted loop with interrupts off, so a late
callback lengthens only the dark. `PIORefresh` has the same methods.
"""

from array import array
from time import ticks_diff, ticks_us

import micropython
from machine import disable_irq, enable_irq
from micropython import const

from ._gpio import TO_CLEAR, store
from ._ticker import HZ, assign

if False:  # for the type checker
    from collections.abc import Callable
    from typing import Any

    from _viper import object, ptr32

# How the 10 ms of a refresh are spent. The rest is the program's.
_LIT_US = const(2500)
_SHIFT_US = const(3500)  # at most
_REST_US = const(2000)  # at least, even when callbacks have queued up
_TRIAL_TURNS = const(2000)


@micropython.viper
def _pulse(blank: ptr32, turns: int, disable: object, enable: object):
    """Hold BLANK low for `turns` of a loop that has no branch but its own."""
    at = 0 - turns
    high = ptr32(blank[0])
    to_low = blank[1]
    mask = blank[2]
    state = disable()  # passed in, because a global would cost viper 130 bytes
    while at - 1:
        high[at >> 30 & to_low] = mask
        at += 1
    enable(state)


def _quickest_us(call: "Callable[..., None]", *args: "Any") -> int:
    times = []
    for _ in range(3):
        start = ticks_us()
        call(*args)
        times.append(ticks_diff(ticks_us(), start))
    return min(times)


class SoftRefresh:
    def __init__(self, leds: "Any", rows: "Any") -> None:
        self._leds, self._rows = leds, rows
        self._row_count = len(rows.pins) if rows else 1
        self.running = False
        self._front = 0
        high, mask = store(leds._pins["blank"], 1)
        self._blank = array("I", (high, TO_CLEAR // 4, 0))
        # Trial runs that change nothing: pulses on no pin, and a shift with no latch.
        call_us = _quickest_us(_pulse, self._blank, 0, disable_irq, enable_irq)
        loop_us = _quickest_us(_pulse, self._blank, _TRIAL_TURNS, disable_irq, enable_irq) - call_us
        self._turn_ns = max(1, loop_us) * 1000 / _TRIAL_TURNS
        self._blank[2] = mask
        self._least = int(1.1 * leds._PULSE_NS / self._turn_ns) + 1
        if leds._stale:
            leds._bus.attach()
        plan = leds._bus.plan(len(leds._frame))
        self._plane_us = _quickest_us(leds._send, leds._frame, plan) + 3 * call_us

    def _unit_turns(self, bits: int) -> float:
        return 1000 * _LIT_US / (self._row_count * ((1 << bits) - 1) * self._turn_ns)

    def fits(self, bits: int) -> bool:
        changing = 3 * self._rows.dead_us + 60 if self._rows else 0
        shifting = self._row_count * (bits * self._plane_us + changing)
        return shifting <= _SHIFT_US and self._unit_turns(bits) >= self._least

    def open(self, bits: int) -> None:
        """Allocate everything, and end paused."""
        self._unit = round(self._unit_turns(bits))
        self.hz = HZ
        self.duty = self._unit * ((1 << bits) - 1) * self._turn_ns * HZ / 1e9  # of one row
        size = len(self._leds._frame)
        total = self._row_count * bits * size
        room = total + 3 * size  # see transpose()
        self._buffers = bytearray(room), bytearray(room)
        self._planes = [
            [memoryview(buffer)[at : at + size] for at in range(0, total, size)]
            for buffer in self._buffers
        ]
        self._turns = [0] * bits
        scan: Any = (self._light,) * bits
        if self._rows:
            scan = ((self._select,) + scan) * self._row_count + (self._rows.rest,)
        self._steps = (), (self._begin,) + scan + (self._end,)
        self._ended: Any = 0
        self._plane = 0
        assign(self, self._job)

    # From here to dim() there is no branch: see _ticker.

    def _job(self) -> "Any":
        return self._steps[self.running & (abs(ticks_diff(ticks_us(), self._ended)) >= _REST_US)]

    def _begin(self) -> None:
        self.running = False  # so that a bus error is raised once, not a hundred times a second
        self._plane = 0

    def _select(self) -> None:
        self._rows.select(self._plane // len(self._turns))

    def _light(self) -> None:
        leds, plane = self._leds, self._plane
        leds._send(self._planes[self._front][plane], leds._bare_plan)
        _pulse(self._blank, self._turns[plane % len(self._turns)], disable_irq, enable_irq)
        self._plane = plane + 1

    def _end(self) -> None:
        self._ended = ticks_us()
        self.running = True

    def dim(self, level: float) -> None:
        """Shorten the pulses. One that the chip cannot follow is left out."""
        counts = [round((self._unit << bit) * level) for bit in range(len(self._turns))]
        self._turns = [count if count >= self._least else 0 for count in reversed(counts)]

    def spare(self) -> bytearray:
        return self._buffers[1 - self._front]

    def swap(self) -> None:
        self._front = 1 - self._front

    def pause(self) -> None:
        self.running = False

    def resume(self) -> None:
        self.running = True

    def close(self) -> None:
        self.pause()
        assign(self, None)
