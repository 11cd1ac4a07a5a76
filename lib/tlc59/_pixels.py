"""RGB and RGBW pixels, with the interface of `neopixel.NeoPixel`."""

from array import array

import micropython

from ._codec_planes import UNITY, expand, gamma_table, repeat
from ._values import Values, integer, number

if False:  # for the type checker
    from typing import Any


class Pixels(Values):
    """A sequence of colours on a `Grayscale`, or on a bare TLC5922 through its DC.

    A colour is a tuple of bytes, (r, g, b) or (r, g, b, w), or an int 0xRRGGBB or 0xWWRRGGBB.
    """

    ORDER = (1, 0, 2, 3)  # where red, green, blue and white lie in `buf`, as in neopixel

    def __init__(self, source: "Any", order: str = "RGB", gamma: float = 2.2) -> None:
        self._bare = hasattr(source, "dc")
        if not self._bare and not hasattr(source, "_top"):
            raise TypeError("source must be a Grayscale or a TLC5922, not %r" % type(source))
        if not isinstance(order, str) or "".join(sorted(order)) not in ("BGR", "BGRW"):
            raise ValueError("order must be RGB or RGBW in any order, not %r" % (order,))
        self._source = source
        self._order = bytes([len(order)] + ["GRBW".index(letter) for letter in order])
        self._table = gamma_table(gamma, 127 if self._bare else source._top)
        self.bpp = len(order)
        self.n = len(source) // self.bpp
        self._size = self.n * self.bpp
        self.buf = bytearray(self._size)
        self._levels = array("H", range(self._size)) if self._bare else source._levels
        self._range = range(self.n)
        if self._bare and source._owner:
            source._owner.deinit()
        self._brightness = 1.0
        self._scale = UNITY

    @property
    def brightness(self) -> float:
        """A factor of 0.0 to 1.0 on the light of every pixel, from the next write() on."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._brightness = number("brightness", value, 0, 1)
        self._scale = round(UNITY * self._brightness)

    def _check(self, value: "Any") -> bytes:
        """Return a colour as it lies in `buf`."""
        size = self._order[0]
        if isinstance(value, int):
            integer("a colour", value, 0, (1 << 8 * size) - 1)
            value = (value >> 16 & 255, value >> 8 & 255, value & 255, value >> 24)
        try:
            parts = [value[at] for at in self.ORDER[:size]]
        except (IndexError, KeyError, TypeError) as error:
            kind = IndexError if isinstance(error, IndexError) else TypeError
            raise kind("a colour needs %d parts, or an int, not %r" % (size, value)) from None
        return bytes([integer("a colour part", part, 0, 255) for part in parts])

    def _get(self, index: int) -> "tuple[int, ...]":
        size = self._order[0]
        return tuple(self.buf[index * size + at] for at in self.ORDER[:size])

    def _put(self, index: int, value: bytes) -> None:
        self.buf[index * len(value) : (index + 1) * len(value)] = value

    @micropython.native
    def __setitem__(self, index: "Any", value: "Any") -> None:
        # The usual case, (r, g, b) at an int. Anything else raises before the first store.
        try:
            at = index * 3  # first, so that a slice leaves its iterator whole
            red, green, blue = value
            if not (red | green | blue) >> 8 and self.bpp == 3:
                buf = self.buf
                buf[at] = green
                buf[at + 1] = red
                buf[at + 2] = blue
                return
        except Exception:
            pass
        Values.__setitem__(self, index, value)

    def fill(self, value: "Any") -> None:
        """Set every pixel to a colour."""
        self[0] = value
        repeat(self.buf, self._order[0], len(self.buf))

    def write(self) -> None:
        """Show the pixels."""
        if len(self.buf) != self._size:
            raise ValueError("buf must keep its %d bytes, not %d" % (self._size, len(self.buf)))
        source = self._source
        expand(self._levels, self.buf, self._size, self._table, self._order, self._scale)
        if self._bare:
            put = source.dc._put
            for channel, level in enumerate(self._levels):
                put(channel, level)
            source.bits |= (1 << self._size) - 1
        source.show()

    show = write
