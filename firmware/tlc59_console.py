"""Short helpers for the REPL. Unlike the library's calls, each of them acts at once."""

import os
import sys
from time import sleep_ms

from micropython import const

import tlc59

if False:  # for the type checker
    from typing import Any

_WIRING_VERSION = const(1)
_CHIPS = ("TLC5921", "TLC5922", "TLC5925", "TLC5952")
_EFFECTS = ("chase", "breathe", "rainbow", "fade")
_HELP = """\
on(0, 5)  off(5)    switch channels, or a range(); all of them if none is given
dim(0.2)            set the brightness, 0 to 1
dc(64, 3)           TLC5922: set the current, 0 to 127, of channel 3; of all if none is given
bc((9, 9, 9), 0)    TLC5952: the same for the red, green and blue of chip 0
walk()              light each channel in turn, to check the wiring
selftest()          count the chips and look for faults
play("chase")       run chase, breathe, rainbow or fade in the background, until stop()
save()              keep DC or BC for the next start
leds                show the state; helpers() prints this list"""

_leds: "Any" = None
_unused_calibration = False
_playing: "Any" = None  # while an effect runs: the bits and the brightness from before it


def make_chain() -> "Any":
    """Return the chain that wiring.py describes."""
    import wiring

    version = getattr(wiring, "VERSION", _WIRING_VERSION)
    if version != _WIRING_VERSION:
        raise ValueError("VERSION is %r, and this tlc59 reads %d" % (version, _WIRING_VERSION))
    chip = getattr(wiring, "CHIP", None)
    if chip not in _CHIPS:
        raise ValueError("CHIP must be one of %s, not %r" % (", ".join(_CHIPS), chip))
    names = ["CHIPS", "SCLK", "SIN", "LATCH", "BLANK", "SOUT", "VIA", "BAUDRATE", "REXT"]
    names += {"TLC5921": ["XDOWN"], "TLC5922": ["MODE"]}.get(chip, [])
    known = names + ["VERSION", "CHIP", "MODE", "XDOWN"]
    strangers = [name for name in dir(wiring) if name not in known and name[0] != "_"]
    for name in names:
        if strangers and not hasattr(wiring, name):  # most likely a slip of the keyboard
            raise ValueError("%s is missing, and %s is no setting" % (name, strangers[0]))
    options = {name.lower(): getattr(wiring, name) for name in names if hasattr(wiring, name)}
    return getattr(tlc59, chip)(**options)


def start() -> "dict[str, Any]":
    """Build the chain, and return the names for the prompt. A mistake is printed, never raised."""
    global _leds, _unused_calibration
    try:
        stop()
        _leds = make_chain()
    except Exception as error:
        if isinstance(error, (SyntaxError, NameError)):
            sys.print_exception(error)  # it gives the line
        print("tlc59: wiring.py has a mistake: %s\nMend it and reset the board." % error)
        return {}
    title = "tlc59: `leds` is %s x %d" % (type(_leds).__name__, _leds._chips)
    if _leds._trim:
        try:
            tlc59.calibration.load(_leds)
            title += ", calibrated"
        except OSError:
            pass  # there is none
        except (ValueError, MemoryError) as error:
            print("tlc59: no calibration is in use: %s" % error)
            _unused_calibration = True
    print(title + ".\nTry on(0), dim(0.2), walk() or selftest(). helpers() lists them all.")
    calls = (on, off, dim, dc, bc, walk, selftest, play, stop, save, helpers)
    names: dict[str, Any] = {call.__name__: call for call in calls}
    names["leds"] = _leds
    return names


def helpers() -> None:
    print(_HELP)


def _set(values: "Any", value: "Any", places: "tuple[Any, ...]") -> None:
    """Set some items, or all, and show them. Every place is checked first."""
    found: list[int] = []
    for place in places:
        for at in place if isinstance(place, (range, list, tuple)) else (place,):
            values[at]
            found.append(at)
    values._check(value)
    if values is _leds:
        _take_chain()
    for at in found:
        values[at] = value
    if not places:
        values.fill(value)
    _leds.show()


def _take_chain() -> None:
    """End any effect or Grayscale, under which the on/off state would not show."""
    stop()
    if _leds._owner:
        _leds._owner.deinit()


def on(*channels: "Any") -> None:
    _set(_leds, 1, channels)


def off(*channels: "Any") -> None:
    _set(_leds, 0, channels)


def dim(level: float) -> None:
    _leds.brightness = level
    if _playing:
        _playing[1] = level


def _trim(name: str, chip: str) -> "Any":
    if not hasattr(_leds, name):
        raise TypeError("%s() is for a %s, and this is a %s" % (name, chip, type(_leds).__name__))
    return getattr(_leds, name)


def dc(value: int, *channels: "Any") -> None:
    _set(_trim("dc", "TLC5922"), value, channels)


def bc(value: "Any", *chips: "Any") -> None:
    _set(_trim("bc", "TLC5952"), (value,) * 3 if isinstance(value, int) else value, chips)


def walk(ms: int = 300) -> None:
    from tlc59._describe import output_name
    from tlc59._values import integer

    integer("ms", ms, 0, 60_000)
    _take_chain()
    before = _leds.bits
    try:
        for channel in range(len(_leds)):
            _leds.bits = 1 << channel
            _leds.show()
            print(output_name(_leds._OUTPUTS, channel))
            sleep_ms(ms)
    finally:
        _leds.bits = before
        _leds.show()


def selftest() -> None:
    stop()
    pins = _leds._pins
    try:
        if "sout" not in pins:
            print("length: not checked, as SOUT is None in wiring.py")
        else:
            found = _leds.count_chips()
            if found != _leds._chips:
                print("length: found %d chips, but wiring.py says %d" % (found, _leds._chips))
                return
            print("length: %d, as in wiring.py" % found)
        if not hasattr(_leds, "diagnose"):
            print("faults: a %s cannot report any" % type(_leds).__name__)
        elif ("sout" if _leds._trim else "xdown") not in pins:
            print("faults: not checked, as %s is None" % ("SOUT" if _leds._trim else "XDOWN"))
        else:
            print(_leds.diagnose())
    except OSError as error:
        print("failed: %s" % error)


def play(effect: str = "chase", ms: int = 40) -> None:
    """Step an effect every `ms`. Chase and rainbow use a Grayscale if BLANK is wired."""
    from tlc59._control import need
    from tlc59._ticker import HZ, assign
    from tlc59._values import integer

    global _playing
    if effect not in _EFFECTS:
        raise ValueError("the effects are %s, not %r" % (", ".join(_EFFECTS), effect))
    ticks = integer("ms", ms, 1000 // HZ, 60_000) * HZ // 1000
    if effect != "chase":
        need(_leds, "blank", effect)
    _take_chain()
    _playing = [_leds.bits, _leds.brightness]
    target = _leds
    if effect in ("breathe", "fade"):
        _leds.bits = _leds.bits or (1 << len(_leds)) - 1
    elif "blank" in _leds._pins:
        target = tlc59.Grayscale(_leds)
    if effect == "rainbow":
        target = tlc59.Pixels(target)
    frames = getattr(tlc59.effects, effect)(*(target, 0) if effect == "fade" else (target,))
    wait = -1

    def step() -> None:
        for _ in frames:  # once it has ended or raised, this does nothing
            break

    def job() -> "Any":
        nonlocal wait
        wait = (wait + 1) % ticks
        return () if wait else (step,)

    assign(play, job)


def stop() -> None:
    """End the effect, and bring back what was shown before it."""
    global _playing
    if _playing:
        from tlc59._ticker import assign

        assign(play, None)
        (bits, brightness), _playing = _playing, None
        if _leds._owner:
            _leds._owner.deinit()
        _leds.bits = bits
        _leds.show()
        if _leds.brightness != brightness:
            _leds.brightness = brightness


def save() -> None:
    global _unused_calibration
    if _unused_calibration:  # it may be another chain's measurements
        os.rename("calibration.json", "calibration.json.bak")
        _unused_calibration = False
        print("kept the old file as calibration.json.bak")
    tlc59.calibration.save(_leds)
    print("saved calibration.json")
