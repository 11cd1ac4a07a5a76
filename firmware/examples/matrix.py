"""Scroll text over a 32 x 8 panel: two TLC5925s sink the columns, and PNPs feed the rows."""

import time

from tlc59 import TLC5925, Matrix

leds = TLC5925(chips=2, sin=3, sclk=2, latch=5, blank=6)
with Matrix(leds, rows=[10, 11, 12, 13, 14, 15, 16, 17]) as panel:
    for left in range(panel.width, -41, -2):
        for x in range(panel.width):
            panel.vline(x, 0, panel.height, 2 * x)
        panel.text("tlc59", left, 0, 255)
        panel.show()
        time.sleep_ms(80)
