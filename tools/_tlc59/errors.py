"""The one exception that the command prints without a traceback."""


class UserError(Exception):
    """A problem that the user can mend. The message names the cause."""
