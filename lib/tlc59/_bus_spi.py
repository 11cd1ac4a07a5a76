"""The SPI bus: a hardware block that the chain owns, or the user's own SPI object."""

from machine import SPI, Pin, mem32

from ._bus import Bus
from ._gpio import MCU, RP2, route, ticks
from ._poke import poke

if False:  # for the type checker
    from typing import Any

_owners: "dict[int, SPIBus]" = {}


class UserBus(Bus):
    """Writes to an SPI that may be shared, and never configures it."""

    def __init__(self, spi: "Any", limit_hz: int, edge_ns: int) -> None:
        super().__init__((), limit_hz, edge_ns)
        if not hasattr(spi, "write"):
            raise TypeError("spi= needs an object with write(), not %r" % (spi,))
        self.spi = spi
        rate = self.setting("baudrate")
        if rate and rate > limit_hz:
            raise ValueError("spi= runs at %d Hz; this chain allows %d" % (rate, limit_hz))
        if self.setting("polarity") or self.setting("phase"):
            raise ValueError("spi= must have polarity=0 and phase=0, not %r" % spi)

    def setting(self, name: str) -> "int | None":
        """Return a number from the SPI's printed form, which is all that it tells."""
        text = str(self.spi).partition(name + "=")[2].split(",")[0].rstrip(")")
        return int(text) if text.isdigit() else None

    def send(self, data: "Any", plan: "Any") -> None:  # no branch: see _ticker
        self.spi.write(data)
        poke(plan, 1)

    def attach(self) -> None:
        pass

    close = attach


class SPIBus(UserBus):
    def __init__(self, pins: "tuple[int, ...]", baudrate: int, edge_ns: int) -> None:
        Bus.__init__(self, pins, baudrate, edge_ns)
        self.spi = None
        sin, sclk = pins
        if RP2 and (sclk & 3 != 2 or sin & 3 != 3 or (sin ^ sclk) & 8):
            raise ValueError(
                "SPI cannot use sclk=%d, sin=%d. It takes sclk 2, 6, 18 or 22 with sin 3, 7, 19 or"
                " 23, or sclk 10, 14 or 26 with sin 11, 15 or 27. via='pio' takes any" % (sclk, sin)
            )

    def attach(self) -> None:
        self.close()
        sin, sclk = self.pins
        blocks = (sclk >> 3 & 1,) if RP2 else (1,) if "C" in MCU else (1, 2)
        free = [block for block in blocks if block not in _owners]
        if not free:
            raise OSError("another chain has the hardware SPI; share one with spi=")
        _owners[free[0]] = self
        Pin(sclk, Pin.OUT, value=0)  # so that it cannot float when it is next a GPIO
        # MicroPython 1.24 on RP2040 claims a MISO pin whatever it is told, so put that back.
        misos = range(0, 30 if MCU == "RP2040" else 0, 4)
        routes = [(route(pin), mem32[route(pin)]) for pin in misos]
        self.spi = SPI(
            free[0],
            baudrate=self._rate(),
            polarity=0,
            phase=0,
            sck=Pin(sclk),
            mosi=Pin(sin),
            miso=None,
        )
        for address, value in routes:
            mem32[address] = value

    def _rate(self) -> int:
        if RP2:
            return self.limits[0]  # the port rounds down
        # ESP32 takes the nearest divider, so ask for one that it has: up to 64, times a prescaler.
        clock = 40_000_000 if MCU == "ESP32C6" else 80_000_000
        divider = sum(ticks(clock, *self.limits))
        if divider > 64:
            divider += -divider % 64
        return clock // divider

    def close(self) -> None:
        for block, owner in list(_owners.items()):
            if owner is self:
                if self.spi:
                    self.spi.deinit()
                    self.spi = None
                del _owners[block]
