"""A chain of one kind of chip: its on/off state, and show().

This is what stays in RAM. Rarer work is in modules that load when a method first needs them.
"""

from ._codec import get, put, respace
from ._values import Values, integer, number

if False:  # for the type checker
    from typing import Any

# Every open chain. It also keeps a running refresh, and the buffers that DMA reads, alive.
chains: "list[Any]" = []


class Chain(Values):
    """A sequence of on/off states. Nothing reaches the chips before `show()`."""

    # Each chip's module sets these from its datasheet.
    _OUTPUTS = 16
    _WORD_BITS = 16
    _EXTRA_PIN: "str | None" = None
    _BLANK_TO_LATCH = False  # whether BLANK must be high while on/off data is latched
    _CLOCK_HZ: "tuple[int, int]"  # the limit for one chip, and for a cascade
    _EDGE_NS: int  # the least time for which the clock is high or low
    _PULSE_NS: int  # the shortest pulse of light
    _MA_OHMS: int  # full current times the resistor
    _RANGE_MA: "tuple[float, float]"
    _RANGE_OHMS: "tuple[float, float]"

    _brightness = 1.0
    _trim: "Any" = None  # DC or BC
    _dimmer: "Any" = None  # PWM on BLANK
    _gate: "Any" = None  # _gate(_duty) lets the light through, and _gate(65535) stops it
    _owner: "Any" = None  # the Grayscale that has the bus
    _shown: "Any" = None  # a BytesIO of the frame on display, if diagnose() must restore it

    # _setup sets these.
    _chips: int
    _pins: "dict[str, int]"
    _bus: "Any"
    _run: int  # channels from one wire bit that is no output to the next
    _frame: bytearray  # the state, as it goes on the wire
    _send: "Any"
    _plan: "Any"
    _duty: int
    _lit: bool  # whether show() has let BLANK go low
    _stale: bool  # whether the pins may not be as the chain set them
    _slow: bool  # whether show() has more to do than send the frame

    def __init__(self, chips: int = 1, **options: object) -> None:
        """Pins: sin, sclk, latch, blank, mode, sout, xdown. Also via, spi, baudrate and rext."""
        from ._setup import build

        build(self, chips, **options)  # type: ignore[arg-type]

    def _equip(self) -> None:
        """Add what this kind of chip has beyond on and off."""

    def _check_open(self) -> None:
        if self not in chains:
            raise ValueError("this chain is closed, or a new one took its pins")

    def _check(self, value: "Any") -> int:
        return integer("an on/off state", value, 0, 1)

    def _position(self, channel: int) -> int:
        return channel + channel // self._run

    def _get(self, index: int) -> int:
        return get(self._frame, self._position(index), 1)

    def _put(self, index: int, value: int) -> None:
        put(self._frame, self._position(index), 1, value)

    def __setitem__(self, index: "Any", value: "Any") -> None:
        # The usual case, five times as fast as through the methods above.
        if type(index) is type(value) is int and 0 <= index < self._range.stop and 0 <= value <= 1:
            frame = self._frame
            index += index // self._run
            at = ~(index >> 3)
            frame[at] ^= (frame[at] >> (index & 7) & 1 ^ value) << (index & 7)
        else:
            Values.__setitem__(self, index, value)

    def fill(self, value: int) -> None:
        """Set every channel on or off."""
        self.bits = (self._check(value) << len(self)) - value

    @property
    def bits(self) -> int:
        """The on/off state as one int: bit i is channel i."""
        wire = int.from_bytes(self._frame, "big")
        return respace(wire, self._chips, self._WORD_BITS, self._OUTPUTS)

    @bits.setter
    def bits(self, value: int) -> None:
        wire = integer("bits", value, 0, (1 << len(self)) - 1)
        wire = respace(wire, self._chips, self._OUTPUTS, self._WORD_BITS)
        self._frame[:] = wire.to_bytes(len(self._frame), "big")

    def show(self) -> None:
        """Send the state, and DC or BC if changed. Does not allocate."""
        if self._slow or self._send(self._frame, self._plan):
            self._show_slowly()

    def _show_slowly(self) -> None:
        self._check_open()
        if self._owner:
            self._owner.show()
            return
        if self._stale:
            from ._control import mend

            mend(self)
        trim, shown = self._trim, self._shown
        if trim:
            trim._flush()
        if self._send(self._frame, self._plan):
            raise OSError("other code has stopped the chain's state machine")
        if shown:
            shown.seek(0)
            shown.write(self._frame)
        if self._gate and not self._lit:
            self._gate(self._duty)
        self._lit = True
        self._slow = shown
        if trim and trim._changed:  # by a callback, just now
            self._slow = True

    @property
    def brightness(self) -> float:
        """The share of the time for which the outputs are on, 0.0 to 1.0. It acts at once."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        from ._control import set_brightness

        set_brightness(self, value)

    def count_chips(self) -> int:
        """Measure the chain through SOUT. The picture does not change."""
        from ._probe import count_chips

        return count_chips(self)

    def current_ma(self, channel: int) -> float:
        """Return the typical mean current of a channel in its present state."""
        from ._current import current_ma

        return current_ma(self, channel)

    def total_ma(self) -> float:
        """Return the sum of `current_ma` over the chain."""
        return sum(map(self.current_ma, self._range))

    @classmethod
    def rext_for(cls, ma: float) -> float:
        """Return the resistor, in ohms, that sets a full current of `ma`."""
        return cls._MA_OHMS / number("ma", ma, *cls._RANGE_MA)

    def deinit(self) -> None:
        """Go dark and give everything back. BLANK stays high and the latch low."""
        if self._gate and self in chains:  # dark even if there is no RAM left for the import
            self._stale = self._slow = True
            self._gate(65535)
        from ._control import close

        close(self)

    def __enter__(self) -> "Any":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def __repr__(self) -> str:
        from ._describe import describe

        return describe(self)
