"""The two exceptions that callers are meant to handle."""


class InputError(ValueError):
    """Bad input. The message names the thing, its value and what would work."""


class Cancelled(Exception):
    """Raise this from a `progress` callback to stop the job; it then reaches the caller."""
