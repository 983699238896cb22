"""`InputError`, which all bad input raises, and helpers for its messages."""

import re
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError`.

    Parameters
    ----------
    message : str
        What is wrong, naming the argument, key or row. Line breaks become spaces.
    keys : tuple of str, default ()
        The keys at fault, kept as the attribute `keys`.

    Examples
    --------
    >>> from ordc import InputError, Scenario
    >>> try:
    ...     Scenario(vol=9000)
    ... except InputError as error:
    ...     print(error, error.keys)
    Unknown key "vol". Did you mean voll? ('vol',)
    """

    def __init__(self, message: str, keys: tuple[str, ...] = ()) -> None:
        super().__init__(re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]+", " ", message))
        self.keys = keys
        """The keys at fault, so that a page can show the message beside them."""


def quoted(value: object, limit: int = 40) -> str:
    """Quote a user's value for a message, shortened to `limit` characters."""
    try:
        text = str(value).encode(errors="replace").decode()  # a lone surrogate cannot be printed
    except ValueError:  # Python does not print an integer of thousands of digits
        text = "a huge number"
    return f'"{text[:limit]}…"' if len(text) > limit else f'"{text}"'


def wrong_type(name: str, expected: str, value: object) -> InputError:
    """The error for an argument of the wrong type, such as `slope must be a Slope; got int "5"`."""
    given = "None" if value is None else f"{type(value).__name__} {quoted(value)}"
    return InputError(f"{name} must be {expected}; got {given}.")


@contextmanager
def prefix_errors(where: str, *keys: str) -> Iterator[None]:
    """Put `where`, such as a file's name, before the message of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}", keys or error.keys) from None
