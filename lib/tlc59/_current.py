"""Typical currents, from the current-setting resistor."""

from micropython import const

if False:  # for the type checker
    from typing import Any

FULL_GAIN = const(508)  # four times the top DC or BC, so that blue's 3/4 is whole too


def gain(leds: "Any", channel: int) -> int:
    """Return what DC or BC leave of a channel's full current, out of FULL_GAIN."""
    return leds._trim._gain(channel) if leds._trim else FULL_GAIN


def full_ma(leds: "Any") -> float:
    if not hasattr(leds, "_rext"):
        raise ValueError("currents need the resistor's value: add rext=")
    return leds._MA_OHMS / leds._rext


def locate(leds: "Any", channel: int) -> int:
    """Return the number of one channel, which may be given from the end."""
    found = leds._locate(channel)
    if not isinstance(found, int):
        raise TypeError("a channel must be an integer, not %r" % (channel,))
    return found


def current_ma(leds: "Any", channel: int) -> float:
    channel = locate(leds, channel)
    share = leds._owner._share(channel) if leds._owner else leds[channel]
    return full_ma(leds) * gain(leds, channel) / FULL_GAIN * share * leds._brightness
