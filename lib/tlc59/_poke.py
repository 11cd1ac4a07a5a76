"""Register stores that nothing in Python can interrupt."""

import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from _viper import ptr32


@micropython.viper
def poke(table: ptr32, at: int):
    """Make the (address, value) stores in an array("I"), from index `at` up to a zero."""
    while table[at]:
        ptr32(table[at])[0] = table[at + 1]
        at += 2
