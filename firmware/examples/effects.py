"""Effects are generators, so a loop, a timer or asyncio can step them."""

import asyncio
import sys
import time

from machine import Timer

from tlc59 import TLC5925, Grayscale, effects

leds = TLC5925(sin=3, sclk=2, latch=5, blank=6)
gray = Grayscale(leds)

chase = effects.chase(gray)
timer = Timer(-1 if sys.platform == "rp2" else 0)
timer.init(period=60, callback=lambda _: next(chase))
time.sleep(1)
timer.deinit()


async def breathe() -> None:
    gray.fill(2**gray.bits - 1)
    breath = effects.breathe(gray, steps=30)
    for _ in range(31):
        next(breath)
        await asyncio.sleep_ms(40)


asyncio.run(breathe())

for _ in effects.fade(gray, 0, steps=20):
    time.sleep_ms(40)
leds.deinit()
