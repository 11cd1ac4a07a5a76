"""What the three buses share. A bus moves bytes and pulses pins; it knows no chip.

`bus.send(data, plan)` shifts `data` out in SPI mode 0, high bit first. Once the last bit is out,
it makes the plan's register stores, which pulse the latch. It never allocates, and it returns
true only if it had to give up because its hardware has been stopped.
A plan is an array("I"): the byte count, the bus's own `words`, the stores, and a zero.

A bus's constructor only checks its arguments. `attach()` takes the hardware, or takes the pins
back after they were used as plain GPIOs. `close()` gives back whatever `attach()` took.
"""

from array import array


class Bus:
    words: "tuple[int, ...]" = ()

    def __init__(self, pins: "tuple[int, ...]", baudrate: int, edge_ns: int) -> None:
        self.pins = pins  # (sin, sclk), or none if the user's own SPI drives them
        self.limits = baudrate, edge_ns

    def plan(self, size: int, stores: "tuple[int, ...]" = ()) -> "array[int]":
        """Return the plan for `size` bytes. Viper trusts it, so use it on that size only."""
        return array("I", (size,) + self.words + stores + (0,))
