"""The wiring file that a board has: one of boards/."""

BLANK: int | None
