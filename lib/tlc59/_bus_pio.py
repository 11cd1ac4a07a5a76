"""The PIO bus."""

import micropython
from micropython import const

from ._bus import Bus

if False:  # for the type checker
    from typing import Any

    from _viper import ptr8, ptr32

_FSTAT = const(1)  # registers of a PIO block, in words
_FDEBUG = const(2)

held: "set[int]" = set()  # our state machines, which are not all active all the time


@micropython.viper
def _send(data: ptr8, plan: ptr32) -> int:
    left = plan[0]
    pio = ptr32(plan[1])
    fifo = ptr32(plan[2])
    empty = plan[3]  # TXEMPTY in FSTAT, and TXSTALL in FDEBUG
    polls = left + 8 << 12  # enough for the lowest baudrate on the fastest CPU
    while polls:
        if pio[_FSTAT] & empty:
            if left >> 2:
                fifo[0] = data[0] << 24
                fifo[0] = data[1] << 24
                fifo[0] = data[2] << 24
                fifo[0] = data[3] << 24
                data = ptr8(int(data) + 4)
                left -= 4
            elif left:
                fifo[0] = data[0] << 24
                data = ptr8(int(data) + 1)
                left -= 1
            else:
                break
        polls -= 1
    pio[_FDEBUG] = empty
    while polls:
        if pio[_FDEBUG] & empty:
            # The last bit is out. This is poke(plan, 4): a call would take 8 us.
            while plan[4]:
                ptr32(plan[4])[0] = plan[5]
                plan = ptr32(int(plan) + 8)
            return 0
        polls -= 1
    return 1


class PIOBus(Bus):
    claim: "Any" = None

    def attach(self) -> None:
        from ._pio import attach

        attach(self)
        self.send = _send

    def close(self) -> None:
        from ._pio import release

        release(self)
