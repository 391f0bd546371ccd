"""The errors that reach a user, each as one message."""

from collections.abc import Iterator
from contextlib import contextmanager


class DrawdownError(Exception):
    """Something went wrong that is not the input's fault, such as a cable that came out."""


class InputError(DrawdownError, ValueError):
    """The input is at fault. The message names the file, the place, the cause and the remedy."""


class NotApplicableError(InputError):
    """One method cannot run on this test. The message says what it lacks; others may still run."""


@contextmanager
def blame(place: object) -> Iterator[None]:
    """Put `place`, such as a file or a flag, before any `InputError` inside that lacks it."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(f"{place}:"):
            error.args = (f"{place}: {error}",)
        raise
