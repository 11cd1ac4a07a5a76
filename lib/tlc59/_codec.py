"""State to wire bytes: pure functions on buffers.

A frame is the chain's shift register as one big-endian number. Bit 0, the last on the wire,
is output 0 of the nearest chip. Filler bits stand at the very front and fall off the far end.
"""


def get(frame: bytearray, position: int, mask: int) -> int:
    """Return a field of up to 8 bits, from bit `position` up."""
    at = len(frame) - 1 - (position >> 3)
    return (frame[at - 1] << 8 | frame[at]) >> (position & 7) & mask


def put(frame: bytearray, position: int, mask: int, value: int) -> None:
    """Set such a field. With no branch in here, Ctrl-C cannot come between its two bytes."""
    at = len(frame) - 1 - (position >> 3)
    change = (get(frame, position, mask) ^ value) << (position & 7)
    frame[at] ^= change & 0xFF
    frame[at - 1] ^= change >> 8


def respace(value: int, count: int, old: int, new: int) -> int:
    """Move `count` fields from a pitch of `old` bits to a pitch of `new`."""
    if old == new:
        return value
    result = 0
    for field in range(count):
        result |= (value >> field * old & (1 << min(old, new)) - 1) << field * new
    return result
