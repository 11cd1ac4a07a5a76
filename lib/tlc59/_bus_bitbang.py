"""The bit-bang bus: viper stores straight to the GPIO registers."""

import machine
import micropython
from machine import Pin
from micropython import const

from ._bus import Bus
from ._gpio import TO_CLEAR, store, ticks

if False:  # for the type checker
    from _viper import ptr8, ptr32

# At least four instructions lie between any two stores below. Counting on no more than that
# keeps `baudrate` a ceiling on every CPU, with no measurement.
_CYCLES_PER_STORE = const(4)


@micropython.viper
def _send(data: ptr8, plan: ptr32):
    sin_high = ptr32(plan[1])
    sin = plan[2]
    sclk_high = ptr32(plan[3])
    sclk = plan[4]
    sclk_low = ptr32(plan[3] + plan[5])
    both = sin | sclk
    left = plan[0]
    while left:
        left -= 1
        byte = data[0] << 1 | 1  # the 1 marks the end, once it has moved up by 8
        data = ptr8(int(data) + 1)
        while plan[6]:
            # The slow loop stretches each half of the clock by repeating a store.
            sclk_low[0] = sclk
            level = int(sin_high) if byte & 0x100 else int(sin_high) + plan[5]
            turns = plan[6]
            while turns:
                ptr32(level)[0] = sin
                turns -= 1
            turns = plan[6]
            while turns:
                sclk_high[0] = sclk
                turns -= 1
            byte <<= 1
            if not byte & 0xFF:
                break
        while byte & 0xFF:
            # The fast loop sends four bits a turn.
            if byte & 0x100:
                sclk_low[0] = sclk
                sin_high[0] = sin
            else:
                sclk_low[0] = both
            sclk_high[0] = sclk
            if byte & 0x80:
                sclk_low[0] = sclk
                sin_high[0] = sin
            else:
                sclk_low[0] = both
            sclk_high[0] = sclk
            if byte & 0x40:
                sclk_low[0] = sclk
                sin_high[0] = sin
            else:
                sclk_low[0] = both
            sclk_high[0] = sclk
            if byte & 0x20:
                sclk_low[0] = sclk
                sin_high[0] = sin
            else:
                sclk_low[0] = both
            sclk_high[0] = sclk
            byte <<= 4
    sclk_low[0] = sclk
    while plan[7]:  # this is poke(plan, 7): a call would take 8 us
        ptr32(plan[7])[0] = plan[8]
        plan = ptr32(int(plan) + 8)


class BitbangBus(Bus):
    def attach(self) -> None:
        sin, sclk = self.pins
        Pin(sin, Pin.OUT, value=0)
        Pin(sclk, Pin.OUT, value=0)
        low = ticks(machine.freq(), *self.limits)[0]
        # The fast loop may spend only one store on each half, and clears both pins with one.
        fast = low <= _CYCLES_PER_STORE and sin >> 5 == sclk >> 5
        repeats = 0 if fast else -(-low // _CYCLES_PER_STORE)
        self.words = store(sin, 1) + store(sclk, 1) + (TO_CLEAR, repeats)
        self.send = _send

    def close(self) -> None:
        pass
