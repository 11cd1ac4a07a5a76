"""The wiring file: one of boards/, with the user's chip and chain length filled in."""

import argparse
import re
from types import ModuleType

from . import bundle

FILE = "wiring.py"
DEFAULT_BOARD = "pico"


def wanted(args: argparse.Namespace) -> bool:
    """Return whether the command line says anything about the wiring."""
    return bool(args.board or args.chip or args.chips)


def text(board: str, chip: str | None, chips: int | None) -> str:
    source = (bundle.BOARDS / f"{board}.py").read_text(encoding="utf-8")
    if chip:
        source = re.sub(r'(?m)^CHIP = "\w+"', f'CHIP = "{chip}"', source)
    if chips:
        source = re.sub(r"(?m)^CHIPS = \d+", f"CHIPS = {chips}", source)
    return source


def module(source: str) -> ModuleType:
    """Return the text of one of our own wiring files as a module."""
    made = ModuleType("wiring")
    exec(source, vars(made))
    return made


def chain_in(content: bytes) -> tuple[str | None, int | None]:
    """Return the chip and the length that a board's wiring file names, without running it."""
    chip = re.search(rb"""(?m)^CHIP\s*=\s*["'](\w+)""", content)
    chips = re.search(rb"(?m)^CHIPS\s*=\s*(\d+)", content)
    return chip[1].decode() if chip else None, int(chips[1]) if chips else None
