"""Finding open LEDs, shorted LEDs and overheated chips."""

from time import sleep_us

from machine import Pin
from micropython import const

from ._codec import put
from ._control import clear, dim, mend, need, take_pins
from ._current import locate
from ._describe import output_name
from ._probe import MARKER, Paused, exchange, no_echo, sout_pin

if False:  # for the type checker
    from collections.abc import Callable, Iterable
    from typing import Any

_SETTLE_US = const(20)  # the detectors need 1 us; XDOWN's pull-up needs longer
_OPEN_VOLTS = (0.3, 0.6, 0.9, 1.2)  # TLC5952 table 4, codes 0 to 3
_SHORT_PERCENT = const((60, 70, 80, 90))  # codes 4 to 7


class Report:
    """Sorted lists of channels (`open`, `shorted`) and of chips (`overheated`)."""

    def __init__(self, outputs: int) -> None:
        self._outputs = outputs
        self.open: list[int] = []
        self.shorted: list[int] = []
        self.overheated: list[int] = []

    @property
    def ok(self) -> bool:
        """Whether nothing was found."""
        return not (self.open or self.shorted or self.overheated)

    def __repr__(self) -> str:
        lines = ["chip %d: overheated" % chip for chip in self.overheated]
        for channel in sorted(set(self.open + self.shorted)):
            for fault in ("open", "shorted"):
                if channel in getattr(self, fault):
                    lines.append("%s: %s" % (output_name(self._outputs, channel), fault))
        return "\n".join(lines) or "no faults"


def _light(leds: "Any", channels: "Iterable[int]") -> None:
    frame = bytearray(len(leds._frame))
    for channel in channels:
        put(frame, leds._position(channel), 1, 1)
    leds._send(frame, leds._bare_plan)
    sleep_us(_SETTLE_US)


def read_xdown(leds: "Any", channels: "Any") -> Report:
    """TLC5921: XDOWN is low while a lit LED is open, or once any chip has overheated."""
    pin = need(leds, "xdown", "diagnose()")

    def test(wanted: "list[int]", report: Report) -> None:
        xdown = Pin(pin, Pin.IN, Pin.PULL_UP)
        for channel in wanted:
            _light(leds, (channel,))
            if not xdown():
                report.open.append(channel)
        _light(leds, ())
        if not xdown():
            report.overheated.extend(range(leds._chips))

    return _run(leds, channels, test)


def read_status(
    leds: "Any", channels: "Any", open_volts: float, short_percent: "int | None"
) -> Report:
    """TLC5952: an on/off latch loads each chip's status word into the shift register."""
    open_code = _code("open_volts", open_volts, _OPEN_VOLTS)
    short_code = (
        short_percent is not None and _code("short_percent", short_percent, _SHORT_PERCENT) + 4
    )
    if leds._bus.pins:
        need(leds, "sout", "diagnose()")
    elif not hasattr(leds._bus.spi, "write_readinto"):
        raise ValueError("diagnose() reads SOUT, but this spi= has no write_readinto()")

    def test(wanted: "list[int]", report: Report) -> None:
        passes = (open_code, report.open), (short_code, report.shorted)
        for code, found in passes if short_code else passes[:1]:
            control = bytearray(b"\xff" * len(leds._frame))  # full BC: at 0 all look shorted
            for chip in range(leds._chips):
                put(control, 25 * chip + 21, 7, code)
            leds._send(control, leds._bare_plan)
            words = _status(leds, wanted)
            if words != _status(leds, wanted):
                raise no_echo(leds, "two readings differ, unless a fault comes and goes")
            for chip, word in enumerate(words):
                if word >> 24:
                    report.overheated.append(chip)
                for bit in range(24 if word else 0):
                    if word >> bit & 1:
                        if 24 * chip + bit not in wanted:
                            raise no_echo(leds, "an output that is off reports a fault")
                        found.append(24 * chip + bit)

    return _run(leds, channels, test)


def _status(leds: "Any", channels: "Iterable[int]") -> "list[int]":
    """Return each chip's status word. An overheated chip's other bits mean nothing: drop them."""
    sout = sout_pin(leds)
    size = len(leds._frame)
    # The latch that puts the LEDs out reports on them, so they need not burn while it is read.
    _light(leds, channels)
    _light(leds, ())
    first = sout() if sout else None
    # The marker follows the status out. Only a sound wire and the right length bring it back.
    echo = int.from_bytes(exchange(leds, MARKER + bytes(size)), "big")
    marker = int.from_bytes(MARKER, "big")
    bits = 25 * leds._chips
    echo >>= 8 * size - bits
    if echo & 0xFFFFFFFF != marker:
        echo >>= 1
        if echo & 0xFFFFFFFF != marker:
            raise no_echo(leds, "no echo after chips=%d (try count_chips())" % leds._chips)
        if first is None:
            raise ValueError("this spi= samples late, as SoftSPI does: add sout=")
        echo |= first << bits + 31
    return [min(echo >> at & 0x1FFFFFF, 1 << 24) for at in range(32, 32 + bits, 25)]


def _code(name: str, value: float, allowed: "tuple[float, ...]") -> int:
    for code, choice in enumerate(allowed):
        if isinstance(value, (int, float)) and choice - 0.001 < value < choice + 0.001:
            return code
    raise ValueError("%s must be one of %r, not %r" % (name, allowed, value))


def _run(leds: "Any", channels: "Any", test: "Callable[[list[int], Report], None]") -> Report:
    """Run a test at full brightness, once for each row of a matrix, then put everything back."""
    if isinstance(channels, int):
        raise TypeError("channels must be a list or a range, such as [%d]" % channels)
    wanted = leds._range if channels is None else [locate(leds, at) for at in channels]
    report = Report(leds._OUTPUTS)
    rows = leds._owner._rows if leds._owner else None
    trim = leds._trim
    with Paused(leds):
        lit, changed = leds._lit, trim and trim._changed
        try:
            # Should the clean-up itself be interrupted, these make the next show() finish it.
            leds._stale = leds._slow = True
            if trim:
                trim._changed = True
            for row in range(len(rows.pins) if rows else 1):
                dim(leds, 0)
                clear(leds)
                if rows:
                    rows.select(row)
                leds._lit = True
                dim(leds, 1)
                test(wanted, report)
        finally:
            leds._lit = lit
            dim(leds, 0)
            if rows:
                rows.rest()
            take_pins(leds)
            clear(leds)
            if trim:
                leds._send(trim._shown.getvalue(), leds._bare_plan)
                trim._changed = changed
            leds._send(leds._shown.getvalue(), leds._bare_plan)
            mend(leds)
    hot = report.overheated = sorted(set(report.overheated))
    for found in (report.open, report.shorted):
        # A chip that has shut down says nothing true about its LEDs.
        found[:] = sorted(at for at in set(found) if at // leds._OUTPUTS not in hot)
    return report
