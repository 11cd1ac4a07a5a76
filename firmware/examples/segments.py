"""A stopwatch on four seven-segment digits, two to a TLC5925."""

import time

from tlc59 import TLC5925, Segments

digits = Segments(TLC5925(chips=2, sin=3, sclk=2, latch=5, blank=6))
for tenths in range(16):
    digits.text("%5.1f" % (tenths / 10))
    digits.show()
    time.sleep_ms(100)
digits.text("donE")
digits.show()
