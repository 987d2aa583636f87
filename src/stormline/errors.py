"""The errors that users are meant to read. Each message names the place, the cause and the remedy."""


class StormlineError(Exception):
    """Shown as one message, without a traceback."""


class InputError(StormlineError):
    """A study, a file or an argument cannot be used as it is."""


class ConvergenceError(StormlineError):
    """A fit or a search ended without an answer."""
