"""Levels to bit planes: the grayscale half of the codec, apart so that it loads only if used.

Viper checks no bounds. The callers own every buffer here, and size it to match the arguments.
The loops step their pointers. That is faster than an index, and safe from two faults of viper:
1.26 and 1.27 overwrite a variable that indexes a ptr16 or a ptr32, and 1.25 on Xtensa stores
the wrong value at a constant index other than 0.
"""

from array import array

import micropython
from micropython import const

from ._values import number

if False:  # for the type checker
    from _viper import ptr8, ptr16, ptr32

UNITY = const(4096)  # a scale of 1


@micropython.viper
def spread(wire: ptr16, levels: ptr16, shape: ptr16, scale: int):
    """Copy scaled levels to their places on the wire.

    `shape` is (rows, chips, outputs, bytes to skip after each chip, and after each row).
    """
    rows = shape[0]
    while rows:
        rows -= 1
        chips = shape[1]
        while chips:
            chips -= 1
            left = shape[2]
            while left:
                wire[0] = levels[0] * scale >> 12
                ptr16(int(wire) + 2)[0] = levels[1] * scale >> 12
                wire = ptr16(int(wire) + 4)
                levels = ptr16(int(levels) + 4)
                left -= 2
            wire = ptr16(int(wire) + shape[3])
        wire = ptr16(int(wire) + shape[4])


@micropython.viper
def transpose(planes: ptr8, wire: ptr32, size: int, bits: int, rows: int):
    """Turn a level for each wire bit into a `size`-byte frame for each bit of the levels.

    The top bit's frame comes first, and row follows row. Frames are made four at a time, so
    `planes` needs room for three more at its end.
    """
    extra = 0 - bits & 3
    start = int(planes)
    nibbles = 0x000F000F
    ones = 0x11111111
    gather = 0x01040208  # a product with this has the eight `ones` in its top byte, in order
    while rows:
        rows -= 1
        byte = size
        while byte:
            byte -= 1
            # Eight levels, two to a word.
            first = wire[0] << extra
            second = wire[1] << extra
            third = wire[2] << extra
            fourth = wire[3] << extra
            wire = ptr32(int(wire) + 16)
            to = start + byte
            shift = bits + extra
            while shift:
                shift -= 4
                word = (
                    ((fourth >> shift & nibbles) << 4 | second >> shift & nibbles) << 4
                    | third >> shift & nibbles
                ) << 4 | first >> shift & nibbles
                ptr8(to)[0] = (word >> 3 & ones) * gather >> 24
                to += size
                ptr8(to)[0] = (word >> 2 & ones) * gather >> 24
                to += size
                ptr8(to)[0] = (word >> 1 & ones) * gather >> 24
                to += size
                ptr8(to)[0] = (word & ones) * gather >> 24
                to += size
        start += bits * size


@micropython.viper
def union(levels: ptr32, pairs: int) -> int:
    """Return the OR of the first `pairs` pairs in an array("H")."""
    result = 0
    while pairs:
        pairs -= 1
        result |= levels[0]
        levels = ptr32(int(levels) + 4)
    return (result >> 16 | result) & 0xFFFF


@micropython.viper
def repeat(buffer: ptr8, period: int, size: int):
    """Fill `size` bytes with copies of the first `period`."""
    while period - size:
        size -= 1
        buffer[period] = buffer[0]
        buffer = ptr8(int(buffer) + 1)


@micropython.viper
def weigh(levels: ptr16, gains: ptr16, count: int, shift: int) -> int:
    """Return the sum of (level << shift) * gain / 512, each term rounded up."""
    total = 0
    while count:
        count -= 1
        total += (levels[0] << shift) * gains[0] + 511 >> 9
        levels = ptr16(int(levels) + 2)
        gains = ptr16(int(gains) + 2)
    return total


def gamma_table(gamma: float, top: int) -> "array[int]":
    """Return the linear level, 0 to `top`, for each byte value."""
    gamma = number("gamma", gamma, 0.1, 10)
    return array("H", (round(top * (value / 255) ** gamma) for value in range(256)))


@micropython.viper
def expand(levels: ptr16, data: ptr8, count: int, table: ptr16, order: ptr8, scale: int):
    """Set levels from bytes through `table`. `order` is a group's size, then its bytes' order."""
    while count:
        count -= order[0]
        k = order[0]
        while k:
            level = table[data[count + order[k]]] * scale + 2048 >> 12
            k -= 1
            levels[count + k] = level
