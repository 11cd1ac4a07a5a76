"""A multiplexed panel: the chain sinks the columns, and GPIOs switch the rows."""

from framebuf import GS8, FrameBuffer

from ._codec_planes import UNITY, expand, gamma_table
from ._grayscale import Grayscale
from ._rows import Rows

if False:  # for the type checker
    from typing import Any


class Matrix(FrameBuffer):
    """A GS8 FrameBuffer, `len(leds)` wide and `len(rows)` high, scanned in the background."""

    def __init__(
        self,
        leds: "Any",
        rows: "Any",
        bits: "int | None" = None,
        row_active: int = 0,
        gamma: float = 2.2,
        dead_us: float = 2,
    ) -> None:
        pins = Rows(leds, rows, row_active, dead_us)
        gamma_table(gamma, 1)  # refuse a bad gamma before anything changes
        self._gray = gray = Grayscale(leds, bits, _rows=pins)
        try:
            self._table = gamma_table(gamma, gray._top)
            self._data = bytearray(len(gray))
        except BaseException:
            gray.deinit()
            raise
        self.width, self.height = len(leds), len(pins.pins)
        super().__init__(self._data, self.width, self.height, GS8)

    @property
    def bits(self) -> int:
        """The depth to which each pixel is shown."""
        return self._gray.bits

    @property
    def refresh_hz(self) -> float:
        """How many times a second all rows are scanned."""
        return self._gray.refresh_hz

    @property
    def brightness(self) -> float:
        """The chain's `brightness`."""
        return self._gray.brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._gray.brightness = value

    def show(self) -> None:
        """Show the drawing from the next scan on. Does not allocate."""
        expand(self._gray._levels, self._data, len(self._data), self._table, b"\1\0", UNITY)
        self._gray.show()

    def deinit(self) -> None:
        """Stop the scan, go dark and turn every row off. The chain stays open."""
        self._gray.deinit()

    def __enter__(self) -> "Matrix":
        return self

    def __exit__(self, *_: "Any") -> None:
        self.deinit()
