"""The root of the errors that the command line reports as bad input."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and the fix."""
