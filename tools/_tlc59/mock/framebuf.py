"""The `framebuf` module for GS8 and the one-bit formats. Pillow draws the shapes and the text."""

from typing import Any

from PIL import Image, ImageDraw, ImageFont

MONO_VLSB, MONO_HLSB, MONO_HMSB, GS8 = 0, 3, 4, 6


class FrameBuffer:
    def __init__(self, buffer: Any, width: int, height: int, format: int, stride: int = 0) -> None:
        if format not in (MONO_VLSB, MONO_HLSB, MONO_HMSB, GS8):
            raise ValueError("the simulator's framebuf has GS8 and the MONO formats only")
        self.__buffer, self.__size, self.__format = buffer, (width, height), format
        self.__stride = stride or width

    def __place(self, x: int, y: int) -> tuple[int, int, int]:
        """Return a pixel's (byte, shift, mask)."""
        if self.__format == GS8:
            return y * self.__stride + x, 0, 0xFF
        if self.__format == MONO_VLSB:
            return y // 8 * self.__stride + x, y % 8, 1
        shift = x % 8 if self.__format == MONO_HMSB else 7 - x % 8
        return y * ((self.__stride + 7) // 8) + x // 8, shift, 1

    def pixel(self, x: int, y: int, colour: int | None = None) -> int | None:
        if not (0 <= x < self.__size[0] and 0 <= y < self.__size[1]):
            return None
        at, shift, mask = self.__place(x, y)
        if colour is None:
            return int(self.__buffer[at] >> shift & mask)
        value = colour & 0xFF if mask > 1 else bool(colour)
        self.__buffer[at] = self.__buffer[at] & ~(mask << shift) | value << shift
        return None

    def __points(self) -> list[tuple[int, int]]:
        return [(x, y) for y in range(self.__size[1]) for x in range(self.__size[0])]

    def __draw(self, colour: int, shape: str, *args: Any, **options: Any) -> None:
        stencil = Image.new("1", self.__size)
        getattr(ImageDraw.Draw(stencil), shape)(*args, **options)
        for (x, y), on in zip(self.__points(), stencil.convert("L").tobytes(), strict=True):
            if on:
                self.pixel(x, y, colour)

    def fill(self, colour: int) -> None:
        self.fill_rect(0, 0, *self.__size, colour)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        self.rect(x, y, width, height, colour, True)

    def rect(
        self, x: int, y: int, width: int, height: int, colour: int, fill: bool = False
    ) -> None:
        if width > 0 and height > 0:
            box = (x, y, x + width - 1, y + height - 1)
            self.__draw(colour, "rectangle", box, outline=1, fill=1 if fill else None)

    def hline(self, x: int, y: int, width: int, colour: int) -> None:
        self.rect(x, y, width, 1, colour, True)

    def vline(self, x: int, y: int, height: int, colour: int) -> None:
        self.rect(x, y, 1, height, colour, True)

    def line(self, x1: int, y1: int, x2: int, y2: int, colour: int) -> None:
        self.__draw(colour, "line", (x1, y1, x2, y2), fill=1)

    def ellipse(self, x: int, y: int, xr: int, yr: int, colour: int, fill: bool = False) -> None:
        box = (x - xr, y - yr, x + xr, y + yr)
        self.__draw(colour, "ellipse", box, outline=1, fill=1 if fill else None)

    def poly(self, x: int, y: int, coords: Any, colour: int, fill: bool = False) -> None:
        points = [(x + coords[at], y + coords[at + 1]) for at in range(0, len(coords) - 1, 2)]
        self.__draw(colour, "polygon", points, outline=1, fill=1 if fill else None)

    def text(self, text: str, x: int, y: int, colour: int = 1) -> None:
        """Each character takes 8 x 8 pixels, as on a board, but the font is not the same."""
        for at, character in enumerate(text):
            if -8 < x + 8 * at < self.__size[0] and character.isascii():
                self.__draw(colour, "text", (x + 8 * at + 1, y - 2), character, fill=1, font=_FONT)

    def scroll(self, dx: int, dy: int) -> None:
        self.blit(self, dx, dy)

    def blit(
        self, source: "FrameBuffer", x: int, y: int, key: int = -1, palette: Any = None
    ) -> None:
        for (column, row), colour in [(at, source.pixel(*at)) for at in source.__points()]:
            colour = palette.pixel(colour, 0) if palette else colour
            if colour != key:
                self.pixel(x + column, y + row, colour)


_FONT = ImageFont.load_default_imagefont()
