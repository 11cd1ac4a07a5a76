"""A wave of 12-bit levels on chips that can only switch."""

import math
import time
from array import array

from tlc59 import TLC5925, Grayscale

leds = TLC5925(chips=4, sin=3, sclk=2, latch=5, blank=6)
with Grayscale(leds) as gray:
    top = 2**gray.bits - 1
    print("%d bits at %d Hz" % (gray.bits, gray.refresh_hz))
    wave = array("H", [round(top * math.sin(math.pi * n / 32) ** 4) for n in range(96)])
    for step in range(64):
        gray[:] = wave[step % 32 : step % 32 + 64]
        gray.show()
        time.sleep_ms(40)
