"""How the LEDs are laid out: as chips, pixels, a panel or digits. It turns light into pictures."""

from dataclasses import dataclass, field

from ..chips.rig import Rig

Colour = tuple[int, int, int]
_GAMMA = 2.2
_AMBER = (255, 176, 0)
_PRIMARIES = {"R": (255, 0, 0), "G": (0, 255, 0), "B": (0, 0, 255), "W": (255, 255, 255)}
_DIGIT = (" a  ", "fgb ", "edc.")
_STROKES = dict(zip("abcdefg.", "_||_||_.", strict=True))
_PIXELS_A_LINE = 8
_DIGITS_A_LINE = 16


@dataclass(frozen=True)
class Cell:
    """One LED, pixel or segment."""

    colour: Colour
    plain: str  # what stands for it where there is no colour
    shape: str = "●"


@dataclass
class Picture:
    title: str
    lines: list[tuple[str, list[Cell | None]]] = field(default_factory=list)  # label, cells
    spacing: str = " "


def _perceived(light: float) -> float:
    return float(min(1.0, light) ** (1 / _GAMMA))


def _lamp(light: float, colour: Colour) -> Cell:
    level = _perceived(light)
    red, green, blue = (round(part * level) for part in colour)
    return Cell((red, green, blue), "." if level < 0.02 else "1123456789#"[round(10 * level)])


@dataclass
class Scene:
    """One chain's LEDs. At most one of `pixels` and `segments` is set, to the order of wiring."""

    rig: Rig
    pixels: str = ""
    segments: str = ""
    on_grayscale: bool = False  # then they end with the Grayscale

    def picture(self, light: list[float]) -> Picture:
        model, rows = self.rig.model, max(1, len(self.rig.rows))
        light = [each * rows for each in light]  # the eye adapts to a scanned display
        picture = Picture(f"{model.name} x {model.chips}")
        if self.segments:
            self._draw_digits(picture, light, rows)
        elif self.pixels:
            self._draw_pixels(picture, light)
        else:
            width = model.channels if self.rig.rows else model.outputs_per_chip
            colours = [*_PRIMARIES.values()][:3] if model.outputs_per_chip == 24 else [_AMBER]
            for first in range(0, len(light), width):
                label = f"{'row' if self.rig.rows else 'chip'} {first // width}"
                lamps = enumerate(light[first : first + width])
                picture.lines.append(
                    (label, [_lamp(each, colours[at % len(colours)]) for at, each in lamps])
                )
        return picture

    def _draw_pixels(self, picture: Picture, light: list[float]) -> None:
        size = len(self.pixels)
        cells: list[Cell | None] = []
        for first in range(0, len(light) - size + 1, size):
            parts = dict(zip(self.pixels, light[first : first + size], strict=True))
            red, green, blue = (
                round(255 * _perceived(parts[c] + parts.get("W", 0))) for c in "RGB"
            )
            cells.append(Cell((red, green, blue), f"{red:02x}{green:02x}{blue:02x}", "██"))
        for first in range(0, len(cells), _PIXELS_A_LINE):
            picture.lines.append((f"pixel {first}", cells[first : first + _PIXELS_A_LINE]))

    def _draw_digits(self, picture: Picture, light: list[float], rows: int) -> None:
        order, width = self.segments, self.rig.model.channels
        starts = [
            row * width + group * len(order)
            for group in range(width // len(order))
            for row in range(rows)
        ]

        def segment(start: int, name: str) -> Cell | None:
            if name not in order:
                return None
            lamp = _lamp(light[start + order.index(name)], _PRIMARIES["R"])
            return Cell(lamp.colour, " " if lamp.plain == "." else _STROKES[name], _STROKES[name])

        picture.spacing = ""
        for first in range(0, len(starts), _DIGITS_A_LINE):
            for names in _DIGIT:
                shown = starts[first : first + _DIGITS_A_LINE]
                picture.lines.append(("", [segment(at, name) for at in shown for name in names]))
