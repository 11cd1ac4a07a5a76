"""GPIO numbers and registers of the supported microcontrollers."""

import sys

from machine import Pin

MCU = sys.implementation._machine.split(" with ")[-1].replace("-", "")
RP2 = MCU.startswith("RP2")
# Boards add to the name: ESP32-PICO-D4 is an ESP32, ESP32-C3FH4 an ESP32C3.
if RP2:
    MCU = MCU[:6]
elif MCU.startswith("ESP32"):
    MCU = MCU[:7] if MCU[6:7].isdigit() and MCU[5] in "CHPS" else "ESP32"

for _row in (
    # The register that sets GPIO 0 to 31, the offset of the one that clears them, and the
    # register that routes GPIO 0.
    ("RP2040", 0xD0000014, 4, 0x40014004),
    ("RP2350", 0xD0000018, 8, 0x40028004),
    ("ESP32", 0x3FF44008, 4, 0x3FF44530),
    ("ESP32S2", 0x3F404008, 4, 0x3F404554),
    ("ESP32S3", 0x60004008, 4, 0x60004554),
    ("ESP32C3", 0x60004008, 4, 0x60004554),
    ("ESP32C6", 0x60091008, 4, 0x60091554),
):
    if _row[0] == MCU:
        break
else:
    raise OSError("tlc59 runs on RP2040, RP2350, ESP32, S2, S3, C3 and C6, not on " + MCU)
TO_CLEAR = _row[2]


def gpio(name: str, pin: object, output: bool = True) -> int:
    """Return the number of a pin, without touching it."""
    if not isinstance(pin, (int, Pin)) or isinstance(pin, bool):
        raise TypeError("%s= needs a GPIO number or a Pin, not %r" % (name, pin))
    try:
        # A Pin tells its number only in print: "Pin(GPIO5, mode=IN)" or "Pin(5)".
        text = str(Pin(pin) if isinstance(pin, int) else pin)
        found = int(text[4:-1].split(",")[0].replace("GPIO", ""))
        if not (output and found >= (34 if MCU == "ESP32" else 46 if MCU == "ESP32S2" else 99)):
            return found
    except (ValueError, OverflowError):
        pass
    raise ValueError("%s=%r is not a GPIO that the %s can use for it" % (name, pin, MCU))


def store(pin: int, level: int) -> "tuple[int, int]":
    """Return the (address, value) that drives an output to `level`."""
    return _row[1] + (pin >> 5) * (4 if RP2 else 12) + (0 if level else TO_CLEAR), 1 << (pin & 31)


def route(pin: int) -> int:
    """Return the address of the register that says which peripheral drives a pin."""
    return _row[3] + pin * (8 if RP2 else 4)


def ticks(hz: int, baudrate: int, edge_ns: int) -> "tuple[int, int]":
    """Return the fewest ticks of a clock of `hz` for which SCLK must be (low, high)."""
    period = max(-(-hz // baudrate), 2 * -(-edge_ns * hz // 1_000_000_000))
    return period - period // 2, period // 2
