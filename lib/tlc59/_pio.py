"""Sharing the PIO blocks with other code, and setting up the PIO bus.

An owner's `claim` is (block, state machine ids, programs), or None.
"""

import sys

import machine
from machine import Pin
from micropython import const
from rp2 import PIO, StateMachine

from ._bus_pio import held
from ._gpio import gpio, ticks
from ._programs import shifter

if False:  # for the type checker
    from collections.abc import Callable
    from typing import Any

_TXF = const(0x10)
_TXEMPTY = const(0x1000000)


def registers(index: int) -> int:
    """Return the address of a state machine's block."""
    return 0x50200000 + (index >> 2 << 20)


def fifo(index: int) -> int:
    return registers(index) + _TXF + 4 * (index & 3)


def first_pin(block: "Any") -> int:
    """On an RP2350B a block reaches 32 pins, from GPIO 0 or from GPIO 16."""
    return gpio("", block.gpio_base()) if hasattr(block, "gpio_base") else 0


def claim(owner: "Any", count: int, pins: "Any", assemble: "Callable[[list[int]], Any]") -> None:
    """Take idle state machines of one block, from the top down, and load their programs."""
    if sys.implementation.version < (1, 27) and not held:
        from ._dma import stop_orphans

        stop_orphans()
    for number in (2, 1, 0):
        try:
            block: Any = PIO(number)
            if min(pins) < first_pin(block) or max(pins) > first_pin(block) + 31:
                base = 16 if max(pins) > 31 else 0
                if min(pins) < base:
                    raise ValueError
                block.gpio_base(Pin(base))
            ids: list[int] = []
            for index in range(4 * number + 3, 4 * number - 1, -1):
                try:
                    if len(ids) < count and index not in held and not StateMachine(index).active():
                        ids.append(index)
                except ValueError:  # Wi-Fi has it
                    pass
            if len(ids) == count:
                programs = assemble(ids)
                owner.claim = block, ids, programs
                held.update(ids)
                for program in programs:
                    block.add_program(program)
                return
        except (OSError, ValueError):  # no such block, or no room in it
            release(owner)
    raise OSError("no PIO block is free for pins %r; free one, or use via='bitbang'" % (pins,))


def release(owner: "Any") -> None:
    if owner.claim:
        block, ids, programs = owner.claim
        for index in ids:
            StateMachine(index).active(0)
            held.discard(index)
        for program in programs:
            try:
                block.remove_program(program)
            except ValueError:  # it was not loaded
                pass
        owner.claim = None


def timing(bus: "Any") -> "tuple[int, int, int]":
    """Return the bus's clock divider, and the divided cycles for which SCLK is low and high."""
    # A whole divider, since a fractional one makes single periods too short.
    divider = (ticks(machine.freq(), *bus.limits)[0] + 15) // 16
    return (divider,) + ticks(-(-machine.freq() // divider), *bus.limits)


def load(bus: "Any", index: int, program: "Any") -> StateMachine:
    """Return a stopped state machine that runs a `shifter` on the bus's pins."""
    sin, sclk = bus.pins
    hz = machine.freq() // timing(bus)[0]
    return StateMachine(index, program, freq=hz, out_base=Pin(sin), sideset_base=Pin(sclk))


def attach(bus: "Any") -> None:
    if not bus.claim:
        claim(bus, 1, bus.pins, lambda _: (shifter(*timing(bus)[1:]),))
    _, (index,), (program,) = bus.claim
    load(bus, index, program).active(1)
    bus.words = registers(index), fifo(index), _TXEMPTY << (index & 3)
