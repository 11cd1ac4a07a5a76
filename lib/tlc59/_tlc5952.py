"""TLC5952: 8 RGB outputs, a 7-bit brightness control (BC) for each colour, and fault reports."""

from io import BytesIO

from ._chain import Chain
from ._codec import get, put
from ._values import Values, integer

if False:  # for the type checker
    from collections.abc import Iterable
    from typing import Any

    from ._diagnose import Report


class _BrightnessControl(Values):
    """A control word has bit 24 set, and red, green and blue from bits 0, 7 and 14."""

    def __init__(self, chain: "Any") -> None:
        self._leds = chain
        self._range = range(chain._chips)
        self._frame = bytearray(len(chain._frame))
        self._shown = BytesIO()
        self._shown.write(self._frame)
        for chip in self._range:
            put(self._frame, 25 * chip + 24, 1, 1)
            self._put(chip, (127, 127, 127))

    def _check(self, value: "Any") -> "Any":
        listed = type(value) is tuple or type(value) is list
        if not listed or len(value) != 3:
            raise (ValueError if listed else TypeError)(
                "BC is (red, green, blue), not %r" % (value,)
            )
        for part in value:
            integer("BC", part, 0, 127)
        return value

    def _get(self, index: int) -> "tuple[int, ...]":
        frame, at = self._frame, 25 * index
        return get(frame, at, 127), get(frame, at + 7, 127), get(frame, at + 14, 127)

    def _put(self, index: int, value: "Any") -> None:
        self._changed = self._leds._slow = True
        put(self._frame, 25 * index, 127, value[0])
        put(self._frame, 25 * index + 7, 127, value[1])
        put(self._frame, 25 * index + 14, 127, value[2])

    def _gain(self, channel: int) -> int:
        colour = channel % 3
        return (4 - colour // 2) * get(self._frame, channel // 24 * 25 + 7 * colour, 127)

    def _flush(self) -> None:
        if self._changed:
            self._leds._send(self._frame, self._leds._plan)
            self._shown.seek(0)
            self._shown.write(self._frame)
            self._changed = False


class TLC5952(Chain):
    """A chain of TLC5952s. Channels 3n, 3n+1 and 3n+2 of a chip are its Rn, Gn and Bn."""

    _OUTPUTS = 24
    _WORD_BITS = 25
    _CLOCK_HZ = (35_000_000, 35_000_000)
    _EDGE_NS = 10
    _PULSE_NS = 20  # 15 ns at least, and the output may fall 11 ns short
    _MA_OHMS = 48_000  # 40 x 1.20 V for red and green; blue gets 3/4 of that
    _RANGE_MA = (2, 35)
    _RANGE_OHMS = (1370, 24_000)  # table 1

    def _equip(self) -> None:
        self._trim = _BrightnessControl(self)

    @property
    def bc(self) -> "Any":
        """Each chip's (red, green, blue) currents, in 127ths of the full current."""
        return self._trim

    def diagnose(
        self,
        channels: "Iterable[int] | None" = None,
        *,
        open_volts: float = 0.3,
        short_percent: "int | None" = 90,
    ) -> "Report":
        """Light the channels briefly to find open LEDs, shorted LEDs and overheated chips.

        An output below `open_volts` is open. One above `short_percent` of VCC is shorted;
        None leaves that test out.
        """
        from ._diagnose import read_status

        return read_status(self, channels, open_volts, short_percent)
