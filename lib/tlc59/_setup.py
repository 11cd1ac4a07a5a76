"""Building a chain: checking its keywords, choosing its bus, and making it dark.

This runs once in most programs, so it takes itself out of RAM afterwards, with the other
modules that only set-up needs. Whatever wants one of them later imports it again.
"""

import sys
from io import BytesIO

from machine import Pin

from ._chain import chains
from ._control import clear, close, dim, evict, need, take_pins
from ._gpio import RP2, gpio, store
from ._values import integer, number

if False:  # for the type checker
    from typing import Any


def build(
    leds: "Any",
    chips: int = 1,
    *,
    sin: object = None,
    sclk: object = None,
    latch: object = None,
    via: "str | None" = None,
    spi: object = None,
    baudrate: int = 4_000_000,
    rext: "float | None" = None,
    **more: object,
) -> None:
    leds._chips = integer("chips", chips, 1, 256)
    limit = leds._CLOCK_HZ[chips > 1]
    integer("baudrate", baudrate, 100_000, limit)
    if rext is not None:
        leds._rext = number("rext", rext, *leds._RANGE_OHMS)
    leds._pins = pins = {"latch": gpio("latch", latch)}
    if spi is None:
        pins["sin"], pins["sclk"] = gpio("sin", sin), gpio("sclk", sclk)
    elif (sin, sclk) != (None, None) or via not in (None, "spi"):
        raise ValueError("spi= takes the place of sin=, sclk= and via=")
    for name, pin in more.items():
        if pin is not None or name not in ("blank", "sout", "mode", "xdown"):
            if name not in ("blank", "sout", leds._EXTRA_PIN):
                chip = type(leds).__name__
                raise TypeError("%s takes no %s=; OE is blank=, and LE latch=" % (chip, name))
            pins[name] = gpio(name, pin, name in ("blank", "mode"))
    if leds._EXTRA_PIN == "mode":
        need(leds, "mode", "a TLC5922")

    kind: Any
    if spi is not None:
        from ._bus_spi import UserBus

        leds._bus = UserBus(spi, limit, leds._EDGE_NS)
    else:
        if RP2 and via in (None, "pio"):
            from ._bus_pio import PIOBus as kind
        elif via in (None, "spi"):
            from ._bus_spi import SPIBus as kind
        elif via == "bitbang":
            from ._bus_bitbang import BitbangBus as kind
        else:
            raise ValueError("via must be 'spi', 'bitbang' or, on RP2, 'pio', not %r" % (via,))
        leds._bus = kind((pins["sin"], pins["sclk"]), baudrate, leds._EDGE_NS)

    taken = list(pins.values())
    if spi is not None:
        taken += {leds._bus.setting("sck"), leds._bus.setting("mosi")}
    if len(set(taken)) < len(taken):
        raise ValueError("each pin needs a GPIO of its own: %r" % pins)

    evict(pins.values())
    try:
        chains.append(leds)
        _open(leds)
    except BaseException:
        close(leds)
        raise
    spent = ["_setup", "_control", "_pio", "_programs", "_dma"]
    if hasattr(leds._bus, "claim"):  # the other buses keep using _gpio
        spent.append("_gpio")
    for name in spent:
        if sys.modules.pop("tlc59." + name, None):
            delattr(sys.modules["tlc59"], name)


def _open(leds: "Any") -> None:
    pins = leds._pins
    if "blank" in pins:
        Pin(pins["blank"], Pin.OUT, value=1)
    take_pins(leds)
    if "mode" in pins:
        leds._mode = Pin(pins["mode"])
    leds._range = range(leds._chips * leds._OUTPUTS)
    leds._run = leds._OUTPUTS if leds._WORD_BITS > leds._OUTPUTS else len(leds)
    leds._frame = bytearray((leds._chips * leds._WORD_BITS + 7) // 8)
    # show() may not allocate, so every attribute that it sets exists from now on.
    leds._stale = leds._lit = False
    leds._slow = True
    leds._send = leds._bus.send
    leds._strobe = store(pins["latch"], 1) + store(pins["latch"], 0)
    leds._plan = leds._bare_plan = leds._bus.plan(len(leds._frame), leds._strobe)
    clear(leds)
    leds._equip()
    if hasattr(leds, "diagnose") and ("sout" in pins or "xdown" in pins or "sin" not in pins):
        leds._shown = BytesIO()
        leds._shown.write(leds._frame)
    dim(leds, 1)
    leds.show = leds.show  # found at once here, where a search of the classes takes 10 us
