"""TLC5922: 16 on/off outputs, each with a 7-bit dot correction (DC) of its current."""

from ._chain import Chain
from ._codec import get, put
from ._values import Values, integer

if False:  # for the type checker
    from typing import Any


class _DotCorrection(Values):
    """OUTn is bits 7n+6 to 7n of a frame of its own, sent with MODE high (figure 8)."""

    def __init__(self, chain: "Any") -> None:
        self._leds = chain
        self._range = chain._range
        self._frame = bytearray(b"\xff" * 14 * chain._chips)
        self._plan = chain._bus.plan(len(self._frame), chain._strobe)
        self._changed = True

    def _check(self, value: "Any") -> int:
        return integer("DC", value, 0, 127)

    def _get(self, index: int) -> int:
        return get(self._frame, 7 * index, 127)

    def _put(self, index: int, value: int) -> None:
        self._changed = self._leds._slow = True
        put(self._frame, 7 * index, 127, value)

    def _gain(self, channel: int) -> int:
        return 4 * self._get(channel)

    def _flush(self) -> None:
        if self._changed:
            leds = self._leds
            leds._mode(1)
            leds._send(self._frame, self._plan)
            leds._mode(0)
            self._changed = False


class TLC5922(Chain):
    """A chain of TLC5922s. It needs the `mode` pin."""

    _EXTRA_PIN = "mode"
    _BLANK_TO_LATCH = True
    _CLOCK_HZ = (30_000_000, 25_000_000)  # in a cascade, 30 ns to SOUT plus 10 ns of set-up
    _EDGE_NS = 16
    _PULSE_NS = 100  # judged from the output delays; the datasheet states no minimum
    _MA_OHMS = 49_600  # 40 x 1.24 V, equation 1
    _RANGE_MA = (0.1, 80)  # the datasheet sets no lower limit
    _RANGE_OHMS = (600, 496_000)

    def _equip(self) -> None:
        self._trim = _DotCorrection(self)

    @property
    def dc(self) -> "Any":
        """Each channel's current, in 127ths of the full current."""
        return self._trim
