"""The logger's firmware."""

VERSION = "0.1.0"


class RefusedError(Exception):
    """A command that cannot be carried out. `code` is one of those in docs/protocol.md."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
