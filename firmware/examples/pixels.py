"""32 RGB LEDs on four TLC5952s, used like NeoPixels."""

import time

from tlc59 import TLC5952, Grayscale, Pixels, effects

with TLC5952(chips=4, sin=3, sclk=2, latch=5, blank=6) as leds:
    pixels = Pixels(Grayscale(leds))
    pixels.fill((0, 0, 64))
    pixels[0] = 0xFF8000
    pixels.write()
    time.sleep_ms(500)

    rainbow = effects.rainbow(pixels, steps=50)
    for _ in range(50):
        next(rainbow)
        time.sleep_ms(40)
