"""Viper's built-in names, for the type checker. A board has no such module.

Viper turns any buffer or address into a pointer as it is passed, which no type can express.
"""

from typing import Any

object: Any
ptr8: Any
ptr16: Any
ptr32: Any
