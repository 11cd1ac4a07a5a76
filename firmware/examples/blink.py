"""Blink the first LED of a TLC5925."""

import time

from tlc59 import TLC5925

leds = TLC5925(sin=3, sclk=2, latch=5, blank=6)
for _ in range(6):
    leds[0] = not leds[0]
    leds.show()
    time.sleep_ms(250)
