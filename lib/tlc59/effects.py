"""Animations as generators. Each step draws one frame and shows it; the caller sets the pace.

for _ in effects.rainbow(pixels):
    time.sleep_ms(20)
"""

from math import cos, pi

from micropython import const

from ._values import integer, number

if False:  # for the type checker
    from collections.abc import Generator
    from typing import Any

    Effect = Generator[None, None, None]

_GAMMA = 2.2  # equal steps of brightness ** (1 / _GAMMA) look equal
_MOST_STEPS = const(1_000_000)


def fade(target: "Any", to: float, steps: int = 50) -> "Effect":
    """Move the `brightness` of a chain or display to `to`, evenly to the eye, and end."""
    end = number("to", to, 0, 1) ** (1 / _GAMMA)
    integer("steps", steps, 1, _MOST_STEPS)
    start = _need(target, "brightness", "fade") ** (1 / _GAMMA)

    def frames() -> "Effect":
        for left in range(steps - 1, -1, -1):
            target.brightness = (
                min(1, (end + (start - end) * left / steps) ** _GAMMA) if left else to
            )
            target.show()
            yield

    return frames()


def breathe(target: "Any", steps: int = 150) -> "Effect":
    """Sink from the present `brightness` to dark and rise again, every `steps`, for ever."""
    integer("steps", steps, 2, _MOST_STEPS)
    peak = _need(target, "brightness", "breathe")

    def frames() -> "Effect":
        while True:
            for step in range(steps):
                target.brightness = peak * ((1 + cos(2 * pi * step / steps)) / 2) ** _GAMMA
                target.show()
                yield

    return frames()


def chase(target: "Any", value: "Any" = None, tail: int = 3) -> "Effect":
    """Run a light along a chain, a `Grayscale` or `Pixels`, for ever.

    `value` is its level or colour, full if left out. Where there are levels, a `tail` fades.
    """
    check = _need(target, "_check", "chase")
    colour = hasattr(target, "bpp")
    if value is None:
        value = (255,) * target.bpp if colour else getattr(target, "_top", 1)
    head = check(value)
    trail = []
    for behind in range(min(integer("tail", tail, 0, _MOST_STEPS) + 1, len(target))):
        if colour:
            trail.append([head[at] >> behind for at in target.ORDER[: len(head)]])
        else:
            trail.append(head >> 2 * behind)

    def frames() -> "Effect":
        while True:
            for position in range(len(target)):
                target.fill(0)
                for behind, shade in enumerate(trail):
                    target[position - behind] = shade
                target.show()
                yield

    return frames()


def rainbow(pixels: "Any", steps: int = 150) -> "Effect":
    """Spread the hues over `Pixels` and turn them once every `steps`, for ever."""
    integer("steps", steps, 1, _MOST_STEPS)
    white = (0,) * (_need(pixels, "bpp", "rainbow") - 3)

    def frames() -> "Effect":
        count = len(pixels)
        while True:
            for step in range(steps):
                for index in range(count):
                    third, up = divmod((765 * index // count + 765 * step // steps) % 765, 255)
                    down = 255 - up
                    pixels[index] = ((down, up, 0), (0, down, up), (up, 0, down))[third] + white
                pixels.show()
                yield

    return frames()


def _need(target: "Any", member: str, effect: str) -> "Any":
    if not hasattr(target, member):
        wanted = "Pixels" if member == "bpp" else "a chain, a Grayscale or Pixels"
        raise TypeError("%s needs %s, not %r" % (effect, wanted, type(target)))
    return getattr(target, member)
