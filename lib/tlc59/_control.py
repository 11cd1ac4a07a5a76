"""What a chain does to its pins apart from show(): dimming, mending and closing."""

from machine import Pin

from ._chain import chains
from ._gpio import store
from ._values import number

if False:  # for the type checker
    from typing import Any


def need(leds: "Any", pin: str, feature: str) -> int:
    """Return the GPIO of a pin that `feature` cannot do without."""
    if pin not in leds._pins:
        raise ValueError("%s needs the %s pin: add %s=" % (feature, pin.upper(), pin))
    return leds._pins[pin]


def clear(leds: "Any") -> None:
    """Latch all outputs off, and leave the state as it is."""
    leds._send(bytes(len(leds._frame)), leds._bare_plan)


def dim(leds: "Any", level: float) -> None:
    """Set BLANK up for `level`. It stays high until the chain is `_lit`."""
    if "blank" not in leds._pins:
        return
    blank = leds._pins["blank"]
    stores = leds._strobe
    if 0 < level < 1:
        from ._dimmer import Dimmer

        leds._dimmer = leds._dimmer or Dimmer(blank)
        leds._gate, leds._duty = leds._dimmer.start(level, leds._PULSE_NS)
        stores = leds._dimmer.interrupt(stores)
    else:
        leds._duty = 0 if level else 1
        now = leds._duty if leds._lit else 1
        if leds._dimmer:
            leds._dimmer.stop(now)
        leds._gate = Pin(blank, Pin.OUT, value=now)
        stores = store(blank, 1) + stores + store(blank, leds._duty)
    if leds._BLANK_TO_LATCH:
        leds._plan = leds._bus.plan(len(leds._frame), stores)
    if leds._lit:
        leds._gate(leds._duty)


def _apply_brightness(leds: "Any") -> None:
    if leds._owner:
        leds._owner._refresh.dim(leds._brightness)
    else:
        dim(leds, leds._brightness)


def set_brightness(leds: "Any", value: float) -> None:
    value = number("brightness", value, 0, 1)
    need(leds, "blank", "brightness")
    leds._check_open()
    stale = leds._stale
    leds._stale = leds._slow = True
    leds._brightness = value
    _apply_brightness(leds)
    leds._stale = stale


def take_pins(leds: "Any") -> None:
    """Bring every pin but BLANK to rest, whatever had it last."""
    for name in ("latch", "mode"):
        if name in leds._pins:
            Pin(leds._pins[name], Pin.OUT, value=0)
    leds._bus.attach()


def mend(leds: "Any") -> None:
    """Put the pins right if something left them `_stale`. Any refresh must be paused."""
    if leds._stale:
        take_pins(leds)
        if leds._owner:
            dim(leds, 0)
        _apply_brightness(leds)
        leds._stale = False


def close(leds: "Any") -> None:
    """Cut short by Ctrl-C, this leaves the chain listed, so that a second call can finish."""
    if leds not in chains:
        return
    leds._stale = leds._slow = True
    failure = None
    try:
        if leds._owner:
            leds._owner.deinit()
        if hasattr(leds, "_bare_plan"):  # or else the constructor failed before it
            dim(leds, 0)
            take_pins(leds)
            clear(leds)
    except OSError as error:  # a broken bus must not keep the pins for ever
        failure = error
    leds._bus.close()
    for name in ("sin", "sclk", "mode"):
        if name in leds._pins:
            Pin(leds._pins[name], Pin.IN)
    chains.remove(leds)
    if failure:
        raise failure


def evict(pins: "Any") -> None:
    """Close every chain that has one of these GPIOs."""
    for leds in chains[:]:
        if set(pins) & set(leds._pins.values()):
            close(leds)
