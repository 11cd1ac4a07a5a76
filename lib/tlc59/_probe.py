"""Reading a chain back through its last SOUT."""

from time import sleep_us

from machine import Pin
from micropython import const

from ._control import mend, need

if False:  # for the type checker
    from typing import Any

MARKER = b"\xa6\x3c\x59\xe2"  # no shifted copy of it looks like it

_LONGEST = const(801)  # bytes that flush 256 chips of 25 bits
_HALF_US = const(10)  # half a period of the lowest baudrate, and the 5 that an ESP32 takes off


class Paused:
    """A `with` block that has the chain's pins to itself."""

    def __init__(self, leds: "Any") -> None:
        leds._check_open()
        self._leds = leds

    def __enter__(self) -> None:
        if self._leds._owner:
            self._leds._owner._refresh.pause()
        mend(self._leds)

    def __exit__(self, *_: object) -> None:
        if self._leds._owner and not self._leds._stale:
            self._leds._owner._resume()


def no_echo(leds: "Any", detail: str) -> OSError:
    pin = "GPIO %d" % leds._pins["sout"] if "sout" in leds._pins else "the SPI's miso"
    return OSError(
        "%s: check the wire from the last chip's SOUT to %s, the links between chips, and power"
        % (detail, pin)
    )


def sout_pin(leds: "Any") -> "Pin | None":
    """Return SOUT as an input, leaving it as it is if the user's SPI may have it for MISO."""
    if "sout" not in leds._pins:
        return None
    bus, pin = leds._bus, leds._pins["sout"]
    if not bus.pins and hasattr(bus.spi, "write_readinto") and bus.setting("miso") in (pin, None):
        return Pin(pin)
    return Pin(pin, Pin.IN, Pin.PULL_UP)  # so that a loose wire reads steadily


def exchange(leds: "Any", data: bytes) -> bytearray:
    """Shift `data` in without a latch, and return what comes out."""
    echo = bytearray(len(data))
    bus = leds._bus
    if not bus.pins:
        bus.spi.write_readinto(data, echo)
        return echo
    # Slow but the same on every bus, and on any pin. The caller has marked the chain stale.
    sin, sclk = (Pin(pin, Pin.OUT, value=0) for pin in bus.pins)
    sout: Any = sout_pin(leds)
    for at, byte in enumerate(data):
        for bit in range(7, -1, -1):
            sin(byte >> bit & 1)
            sleep_us(_HALF_US)
            echo[at] |= sout() << bit
            sclk(1)
            sleep_us(_HALF_US)
            sclk(0)
    bus.attach()
    return echo


def count_chips(leds: "Any") -> int:
    bus = leds._bus
    if bus.pins or not hasattr(bus.spi, "write_readinto"):
        need(leds, "sout", "count_chips()")
    with Paused(leds):
        sout = sout_pin(leds)
        plan = bus.plan(1)

        def step(level: int) -> int:
            """Return the level on SOUT, then shift in eight bits of `level`."""
            data = b"\xff" if level else b"\x00"
            if sout is None:
                return exchange(leds, data)[0] >> 7
            found = sout()
            bus.send(data, plan)
            return found

        bus.send(bytes(_LONGEST), bus.plan(_LONGEST))
        delay = 0
        while delay <= _LONGEST and not step(1):
            delay += 1
        if not 0 < delay <= _LONGEST:
            raise no_echo(leds, "no echo, SOUT stays %s" % ("low" if delay else "high"))
        # Noise could have ended that count, so prove the delay with a pattern.
        pattern = [byte >> bit & 1 for byte in MARKER for bit in range(8)]
        if [step(level) for level in pattern + [0] * delay] != [1] * delay + pattern:
            raise no_echo(leds, "the echo is garbled")
    # SoftSPI samples one bit late, hence the 1.
    chips, spare = divmod(8 * delay + 1, leds._WORD_BITS)
    if not chips or spare > 8:
        raise no_echo(leds, "%d bytes are no chain of %ss" % (delay, type(leds).__name__))
    return chips
