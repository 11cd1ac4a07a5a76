"""Levels from chips that only switch, by binary code modulation."""

from array import array

from ._chain import Chain
from ._codec_planes import UNITY, repeat, spread, transpose, union, weigh
from ._control import clear, dim, evict, mend, need, take_pins
from ._current import FULL_GAIN, full_ma, gain
from ._values import Values, integer, number

if False:  # for the type checker
    from typing import Any

    from ._rows import Rows


class Grayscale(Values):
    """A sequence of linear levels, 0 to 2**bits - 1, refreshed in the background."""

    def __init__(
        self,
        leds: Chain,
        bits: "int | None" = None,
        max_ma: "float | None" = None,
        *,
        _rows: "Rows | None" = None,
    ) -> None:
        if not isinstance(leds, Chain):
            raise TypeError("leds must be a chain, not %r" % type(leds))
        leds._check_open()
        need(leds, "blank", "grayscale")
        if bits is not None:
            integer("bits", bits, 1, 16)
        if max_ma is not None:
            max_ma = number("max_ma", max_ma, 0, 1_000_000)
            full_ma(leds)
        self._leds = leds
        self._rows = _rows
        kind: Any
        if hasattr(leds._bus, "claim"):
            from ._refresh_pio import PIORefresh as kind
        else:
            from ._refresh_soft import SoftRefresh as kind
        self._refresh = kind(leds, _rows)
        self._bits = self._choose_depth(bits)
        self._top = (1 << self._bits) - 1
        self._max_ma = max_ma
        self._scale = UNITY
        self._started = False

        if leds._owner:
            leds._owner.deinit()
        leds._slow = True
        leds._owner = self
        try:
            self._open()
        except BaseException:
            self.deinit()
            raise

    def _choose_depth(self, bits: "int | None") -> int:
        deepest = 16
        while deepest and not self._refresh.fits(deepest):
            deepest -= 1
        if not deepest:
            raise ValueError("not even 1 bit refreshes at 100 Hz: raise baudrate")
        if bits and bits > deepest:
            raise ValueError(
                "bits=%d would refresh at under 100 Hz; the deepest that fits is %d"
                % (bits, deepest)
            )
        return bits or min(deepest, 8 if self._rows else 12)

    def _open(self) -> None:
        leds = self._leds
        self._go_dark()
        rows = 1
        if self._rows:
            evict(self._rows.pins)
            self._rows.open(leds)
            rows = len(self._rows.pins)
        self._range = range(rows * len(leds))
        self._levels = array("H", bytearray(2 * len(self)))
        self._row_count, self._size = rows, len(leds._frame)
        gap = leds._WORD_BITS - leds._OUTPUTS
        filler = -leds._chips * gap % 8
        self._shape = array("H", (rows, leds._chips, leds._OUTPUTS, 2 * gap, 2 * filler))
        direct = not gap and self._max_ma is None  # then the levels need no copy
        self._wire = self._levels if direct else array("H", bytearray(16 * rows * self._size))
        self._gains: Any = None if self._max_ma is None else array("H", self._range)
        self._refresh.open(self._bits)
        self._refresh.dim(leds._brightness)
        if self._max_ma is not None:
            # In the units of weigh(), where a channel at full level and full gain draws this:
            full = (self._top << 16 - self._bits) * FULL_GAIN / 512
            channels = self._max_ma / (full_ma(leds) * self._refresh.duty)
            self._budget = int(min(channels, len(self) + 1) * full)

    def _go_dark(self) -> None:
        """Leave the chain as a new one is: BLANK high, all outputs off, the pins its own."""
        leds = self._leds
        leds._lit = False
        dim(leds, 0)
        take_pins(leds)
        clear(leds)
        if leds._shown:
            leds._shown.seek(0)
            leds._shown.write(bytes(len(leds._frame)))

    @property
    def bits(self) -> int:
        """The depth of a level."""
        return self._bits

    @property
    def max_ma(self) -> "float | None":
        """The limit that was given. It cannot be changed."""
        return self._max_ma

    @property
    def refresh_hz(self) -> float:
        """How many times a second the whole picture is lit."""
        return self._refresh.hz

    @property
    def brightness(self) -> float:
        """The chain's `brightness`. It shortens every pulse of light, at once."""
        return self._leds.brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._check_open()
        self._leds.brightness = value

    def _check_open(self) -> None:
        if self._leds._owner is not self:
            raise ValueError("this display is closed, or a new one took over")

    def _check(self, value: "Any") -> int:
        return integer("a level", value, 0, self._top)

    def _get(self, index: int) -> int:
        return self._levels[index]

    def _put(self, index: int, value: int) -> None:
        self._levels[index] = value

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        # Only its printed form tells an array's type code.
        if type(value) is array and type(index) is slice and repr(value[:0]) == "array('H')":
            where, count = self._range[index], len(value)
            fits = where.step == 1 and len(where) == count > 0
            if fits and union(value, count >> 1) | value[-1] <= self._top:
                self._levels[index] = value
                return
        Values.__setitem__(self, index, value)

    def fill(self, value: int) -> None:
        """Set every level."""
        self._levels[0] = self._check(value)
        repeat(self._levels, 2, 2 * len(self._levels))

    def show(self) -> None:
        """Show the levels from the next refresh on, and send DC or BC if changed.

        Does not allocate, and waits only if the previous frame has not begun to show.
        """
        leds, refresh = self._leds, self._refresh
        trim = leds._trim
        unsettled = not refresh.running or leds._stale or (trim is not None and trim._changed)
        if unsettled:
            self._check_open()
        wire = self._wire
        if wire is not self._levels:
            if self._gains:
                self._limit(unsettled)
            spread(wire, self._levels, self._shape, self._scale)
        transpose(refresh.spare(), wire, self._size, self._bits, self._row_count)
        if unsettled:
            refresh.pause()
            mend(leds)
            if trim:
                trim._flush()
        refresh.swap()
        if unsettled:
            self._started = True
            refresh.resume()

    def _limit(self, unsettled: bool) -> None:
        """Set the scale that keeps this frame within `max_ma`, using small ints only."""
        leds = self._leds
        if unsettled:
            for channel in range(len(leds)):
                self._gains[channel] = gain(leds, channel)
        budget, total = self._budget, weigh(self._levels, self._gains, len(leds), 16 - self._bits)
        self._scale = UNITY
        if total > budget:
            while total >> 17:
                total = (total >> 1) + 1
                budget >>= 1
            self._scale = budget * UNITY // total

    def _resume(self) -> None:
        if self._started:
            self._refresh.resume()

    def _share(self, channel: int) -> float:
        """Return the part of the time for which a channel is on, at full brightness."""
        levels = sum(self._levels[at] for at in range(channel, len(self), len(self._leds)))
        return levels / self._top * self._scale / UNITY * self._refresh.duty

    def deinit(self) -> None:
        """Stop the refresh and go dark. The chain stays open, for on/off use or a new display."""
        leds = self._leds
        if leds._owner is self:
            leds._stale = True
            self._refresh.close()
            if self._rows:
                self._rows.close(leds)
            leds._owner = None
            self._go_dark()
            mend(leds)

    def __enter__(self) -> "Grayscale":
        return self

    def __exit__(self, *_: "Any") -> None:
        self.deinit()

    def __repr__(self) -> str:
        return "Grayscale(%d levels, %d bits, %d Hz)" % (len(self), self._bits, self.refresh_hz)
