"""Writing a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from drawdown.errors import InputError


def write_whole(path: Path, content: bytes) -> None:
    """A file already there is kept until the new one is complete."""
    target = Path(os.path.realpath(path))
    # Not named after `path`, which may already be as long as a name can be.
    unfinished = target.parent / f".drawdown-{os.getpid()}.part"
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must stay one
            path.write_bytes(content)
        else:
            unfinished.write_bytes(content)
            unfinished.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); close it in any other program, "
            "or name another place"
        ) from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
