"""The errors that the command line reports in words."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and the fix."""


class PlanningError(ValueError):
    """The input is sound, but there is no plan. The message names the stage or the constraint."""
