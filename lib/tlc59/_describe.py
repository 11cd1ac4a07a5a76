"""A chain in words, for the REPL."""

from micropython import const

if False:  # for the type checker
    from typing import Any

_MOST_CHIPS = const(16)


def output_name(outputs: int, channel: int) -> str:
    chip, output = divmod(channel, outputs)
    name = "%s%d" % ("RGB"[output % 3], output // 3) if outputs == 24 else "OUT%d" % output
    return "chip %d %s (channel %d)" % (chip, name, channel)


def describe(leds: "Any") -> str:
    title = "%s x %d" % (type(leds).__name__, leds._chips)
    try:
        leds._check_open()
    except ValueError:
        return title + ", closed"
    lines = ["%s, %d channels, brightness %g" % (title, len(leds), leds.brightness)]
    if leds._owner:
        return "%s, showing %r" % (lines[0], leds._owner)
    size = leds._OUTPUTS
    group = 3 if size == 24 else 4
    for chip in range(min(leds._chips, _MOST_CHIPS)):
        first = chip * size
        marks = "".join(
            (" " if at % group == 0 else "") + ("RGB"[at % 3] if size == 24 else "#")[:on]
            + "."[on:]
            for at, on in enumerate(leds[first : first + size])
        )  # fmt: skip
        line = "chip %-2d %4d-%-4d%s" % (chip, first, first + size - 1, marks)
        if size == 24:
            line += "  bc %d %d %d" % leds.bc[chip]
        elif leds._trim:
            values = leds.dc[first : first + size]
            line += "  dc " + " ".join(map(str, values[: 1 if len(set(values)) == 1 else size]))
        lines.append(line)
    if leds._chips > _MOST_CHIPS:
        lines.append("and %d more chips" % (leds._chips - _MOST_CHIPS))
    return "\n".join(lines)
