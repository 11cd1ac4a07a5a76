"""Argument checks, and the list-like behaviour that every row of values shares."""

if False:  # for the type checker
    from collections.abc import Iterator
    from typing import Any

_WHOLE = (int, bool)


def integer(name: str, value: "Any", low: int, high: int) -> int:
    """Return `value` if it is a whole number in range. Allocates only to raise."""
    whole = type(value) in _WHOLE
    if whole and low <= value <= high:
        return int(value)
    raise (ValueError if whole else TypeError)(
        "%s must be an integer from %d to %d, not %r" % (name, low, high, value)
    )


def number(name: str, value: "Any", low: float, high: float) -> float:
    """Return `value` if it is an int or a float in range."""
    real = isinstance(value, (int, float, bool))
    if real and low <= value <= high:
        return float(value)
    raise (ValueError if real else TypeError)(
        "%s must be a number from %s to %s, not %r" % (name, low, high, value)
    )


class Values:
    """A sequence of fixed length that checks every value before it stores any."""

    _range: range

    if False:  # for the type checker

        def _check(self, value: "Any") -> "Any": ...
        def _get(self, index: int) -> "Any": ...
        def _put(self, index: int, value: "Any") -> None: ...

    def __len__(self) -> int:
        return len(self._range)

    def __iter__(self) -> "Iterator[Any]":
        return map(self._get, self._range)

    def _locate(self, index: "Any") -> "Any":
        try:
            return self._range[index]
        except (IndexError, OverflowError, TypeError) as error:
            kind = TypeError if isinstance(error, TypeError) else IndexError
        raise kind("index must be an integer from 0 to %d, not %r" % (len(self) - 1, index))

    def __getitem__(self, index: "int | slice") -> "Any":
        where = self._locate(index)
        return self._get(where) if isinstance(where, int) else list(map(self._get, where))

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        where = self._locate(index)
        if isinstance(where, int):
            self._put(where, self._check(value))
            return
        if value is None or isinstance(value, (int, float)):
            raise TypeError("the slice takes %d values, not %r" % (len(where), value))
        values = list(map(self._check, value))
        if len(values) != len(where):
            raise ValueError("the slice takes %d values, not %d" % (len(where), len(values)))
        for at, item in enumerate(values):
            self._put(where[at], item)

    def __repr__(self) -> str:
        return repr(self[:])

    def fill(self, value: "Any") -> None:
        """Set every item to `value`."""
        value = self._check(value)
        for index in self._range:
            self._put(index, value)
