"""The `rp2` module: PIO, StateMachine and DMA, as MicroPython programs their registers."""

import errno
from types import SimpleNamespace
from typing import Any

from . import board as routes
from .board import CALL_NS, Board
from .machine import Pin
from .pio import DMA_BASE, PIO_BASE, PioAndDma
from .pioasm import Program, asm_pio

_CTRL, _TXF, _INSTR_MEM = 0x00, 0x10, 0x48
_CLKDIV, _EXECCTRL, _SHIFTCTRL, _INSTR, _PINCTRL = 0xC8, 0xCC, 0xD0, 0xD8, 0xDC
_DMA_FIELDS = {  # name: (shift, default)
    "enable": (0, 1), "high_pri": (1, 0), "size": (2, 2), "inc_read": (4, 1), "inc_write": (5, 1),
    "chain_to": (11, 0), "treq_sel": (15, 0x3F), "irq_quiet": (21, 1),
}  # fmt: skip


class _Part:
    board: Board
    hardware: PioAndDma
    state: SimpleNamespace  # programs: [{Program: offset}], dma: claimed, wifi: machines taken


class PIO(_Part):
    IN_LOW, IN_HIGH, OUT_LOW, OUT_HIGH = range(4)
    SHIFT_LEFT, SHIFT_RIGHT = range(2)

    def __init__(self, index: int) -> None:
        if not 0 <= index < len(self.hardware.blocks):
            raise ValueError("invalid PIO")
        self._index = index
        self._loaded: dict[Program, int] = self.state.programs[index]
        if len(self.hardware.blocks) > 2:
            self.gpio_base = self._gpio_base

    def _gpio_base(self, pin: Pin | None = None) -> Pin:
        if pin is not None:
            if self._loaded:
                raise OSError(errno.EINVAL)
            self.hardware.first_pins[self._index] = pin.id
        found: Pin = self.state.Pin(self.hardware.first_pins[self._index])
        return found

    def add_program(self, program: Program) -> None:
        size = len(program.words)
        used = {at + n for other, at in self._loaded.items() for n in range(len(other.words))}
        for offset in range(32 - size, -1, -1):
            if used.isdisjoint(range(offset, offset + size)):
                break
        else:
            raise OSError(errno.ENOMEM)
        self._loaded[program] = offset
        for at, word in enumerate(program.words, offset):
            address = PIO_BASE + (self._index << 20) + _INSTR_MEM + 4 * at
            self.hardware.write(address, word if word >> 13 else word + offset)

    def remove_program(self, program: Program) -> None:
        if self._loaded.pop(program, None) is None:
            raise ValueError("prog not in instruction memory")


class StateMachine(_Part):
    def __init__(self, index: int, *args: Any, **options: Any) -> None:
        if not 0 <= index < 4 * len(self.hardware.blocks):
            raise ValueError("invalid StateMachine")
        if index in self.state.wifi:
            raise ValueError("StateMachine claimed by external resource")
        self._block, self._number = divmod(index, 4)
        self._base = PIO_BASE + (self._block << 20)
        self._machine = self.hardware.blocks[self._block].machines[self._number]
        if args:
            self.init(*args, **options)

    def _set(self, register: int, value: int) -> None:
        self.hardware.write(self._base + register + 24 * self._number, value)

    def init(self, program: Program, freq: int = -1, **bases: Pin) -> None:
        loaded = self.state.programs[self._block]
        if program not in loaded:
            self.state.PIO(self._block).add_program(program)
        divider = 256 if freq < 0 else self.board.hz * 256 // freq
        if not 256 <= divider <= 65536 * 256:
            raise ValueError("freq out of range")
        self.active(0)
        self._machine.reset()
        self._machine.restart()
        self.hardware.blocks[self._block].tx_stall &= ~(1 << 24 + self._number)
        offset, option = loaded[program], program.options.get
        self._set(_CLKDIV, divider << 8 & 0xFFFFFFFF)
        first_pin = self.hardware.first_pins[self._block]
        pinctrl = 0
        for group, base_at, count_at in (("out", 0, 20), ("set", 5, 26), ("sideset", 10, 29)):
            states = program.levels(group)
            if states and group + "_base" in bases:
                first = bases[group + "_base"].id
                if not 0 <= first - first_pin <= 32 - len(states):
                    raise ValueError(f"{group}_base not within gpio_base range")
                count = program.side_bits if group == "sideset" else len(states)
                pinctrl |= first - first_pin << base_at | count << count_at
                for gpio, state in enumerate(states, first):
                    self._set(_PINCTRL, 1 << 26 | gpio - first_pin << 5)
                    self.exec(0xE000 | state & 1)
                    self.exec(0xE080 | state >> 1)
                    self.board.route(gpio, routes.PIO + self._block)
        self._set(_PINCTRL, 0)
        self.exec(offset)  # a jump
        self._set(_PINCTRL, pinctrl)
        wrap = offset + program.wrap_top << 12 | offset + program.wrap_bottom << 7
        self._set(_EXECCTRL, program.side_optional << 30 | wrap)
        shiftctrl = (option("pull_thresh", 32) & 31) << 25 | (option("push_thresh", 32) & 31) << 20
        shiftctrl |= option("out_shiftdir", 0) << 19 | option("in_shiftdir", 0) << 18
        self._set(_SHIFTCTRL, shiftctrl | option("autopull", 0) << 17 | option("autopush", 0) << 16)

    def active(self, value: int | None = None) -> bool:
        self.board.spend(CALL_NS)
        if value is not None:
            others = self.hardware.read(self._base + _CTRL) & ~(1 << self._number)
            self.hardware.write(self._base + _CTRL, others | bool(value) << self._number)
        return bool(self._machine.enabled)

    def exec(self, instruction: int) -> None:
        self.board.spend(CALL_NS)
        self._set(_INSTR, instruction)

    def put(self, value: int, shift: int = 0) -> None:
        while self.tx_fifo() == 4:
            self.board.jump()
        self.hardware.write(self._base + _TXF + 4 * self._number, value << shift & 0xFFFFFFFF)

    def tx_fifo(self) -> int:
        self.board.spend(CALL_NS)
        return int(self._machine.tx_fifo.item_count)


class DMA(_Part):
    """Like MicroPython before 1.27, close() leaves the channel running."""

    def __init__(self) -> None:
        free = set(range(len(self.hardware.dma.channels))) - self.state.dma
        if not free:
            raise OSError(errno.EBUSY)
        self.channel: int = min(free)
        self.state.dma.add(self.channel)

    def _address(self, register: int) -> int:
        if self.channel == 0xFF:
            raise ValueError("channel closed")
        self.board.spend(CALL_NS)
        return DMA_BASE + 0x40 * self.channel + register

    def pack_ctrl(self, **fields: int) -> int:
        fields = {"chain_to": self.channel} | fields
        return sum(fields.get(name, usual) << at for name, (at, usual) in _DMA_FIELDS.items())

    def config(self, *, read: int, write: int, count: int, ctrl: int) -> None:
        for register, value in ((0, read), (4, write), (8, count), (0x10, ctrl)):
            self.hardware.write(self._address(register), value)

    @property
    def read(self) -> int:
        return self.hardware.read(self._address(0))

    @property
    def ctrl(self) -> int:
        return self.hardware.read(self._address(0x10))

    @ctrl.setter
    def ctrl(self, value: int) -> None:
        self.hardware.write(self._address(0x10), value)

    def active(self, value: int | None = None) -> bool:
        busy = bool(self.ctrl >> 24 & 1)
        if value is not None:
            self.hardware.write(DMA_BASE + (0x430 if value else 0x444), 1 << self.channel)
        return busy

    def close(self) -> None:
        self.state.dma.discard(self.channel)
        self.channel = 0xFF


def module(board: Board, pin: type[Pin]) -> SimpleNamespace:
    programs: list[dict[Program, int]] = [{} for _ in range(board.profile.pio_blocks)]
    state = SimpleNamespace(programs=programs, dma=set(), wifi=set(), Pin=pin)
    shared = {"board": board, "hardware": board.pio, "state": state}
    classes = {
        kind.__name__: type(kind.__name__, (kind,), shared) for kind in (PIO, StateMachine, DMA)
    }
    state.PIO = classes["PIO"]
    return SimpleNamespace(asm_pio=asm_pio, state=state, **classes)
