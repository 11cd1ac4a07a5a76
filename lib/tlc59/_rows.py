"""The row pins of a matrix."""

from time import sleep_us

from machine import Pin

from ._gpio import gpio
from ._values import integer, number

if False:  # for the type checker
    from typing import Any


class Rows:
    """The constructor only checks its arguments; `open` drives the pins."""

    def __init__(self, leds: "Any", rows: "Any", active: int, dead_us: float) -> None:
        if isinstance(rows, (int, Pin)) or rows is None:
            raise TypeError("rows must be a list of pins, not %r" % (rows,))
        self.pins = [gpio("rows", row) for row in rows]
        integer("the number of rows", len(self.pins), 1, 32)
        taken = [pin for name, pin in getattr(leds, "_pins", {}).items() if isinstance(name, str)]
        if len(set(self.pins + taken)) < len(self.pins + taken):
            raise ValueError("each row needs a GPIO of its own: %r" % self.pins)
        self.active = integer("row_active", active, 0, 1)
        self.dead_us = number("dead_us", dead_us, 0, 100)
        self._sleep_us = int(self.dead_us) + 7  # an ESP32's sleep_us takes 5 off, and it truncates
        self._drivers: list[Pin] = []
        self._on = 0

    def open(self, leds: "Any") -> None:
        """Turn every row off, and list the pins as the chain's, under their row numbers."""
        leds._pins.update(enumerate(self.pins))
        self._drivers = [Pin(pin, Pin.OUT, value=1 - self.active) for pin in self.pins]

    # These two have no branch: see _ticker.
    def rest(self) -> None:
        """With BLANK high, turn the present row off."""
        sleep_us(self._sleep_us)
        self._drivers[self._on](1 - self.active)

    def select(self, row: int) -> None:
        """With BLANK high, change to a row."""
        self.rest()
        sleep_us(self._sleep_us)
        self._on = row
        self._drivers[row](self.active)
        sleep_us(self._sleep_us)

    def close(self, leds: "Any") -> None:
        """Leave every row driven off, since a floating gate could turn one on."""
        self.open(leds)
        for row in range(len(self.pins)):
            del leds._pins[row]
