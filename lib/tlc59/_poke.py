"""Register stores that nothing in Python can interrupt."""

import micropython

if False:  # for the type checker
    from _viper import ptr32


@micropython.viper
def poke(table: ptr32, at: int):
    """Make the (address, value) stores in an array("I"), from index `at` up to a zero."""
    table = ptr32(int(table) + 4 * at)
    while table[0]:
        ptr32(table[0])[0] = table[1]
        table = ptr32(int(table) + 8)
