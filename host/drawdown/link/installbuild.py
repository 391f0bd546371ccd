"""Compiles the firmware into the files that go onto a board."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from drawdown import bundled
from drawdown.errors import DrawdownError

MAIN = "/main.py"
LIBRARY = "/lib"


def firmware_files() -> dict[str, bytes]:
    """The content of each file, by its path on the board.

    Compiling here spares the board the heap and the seconds that it would take at every boot.
    """
    files = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, source in _sources():
            files[f"{LIBRARY}/{name.removesuffix('.py')}.mpy"] = _compile(name, source, scratch)
    files[MAIN] = bundled.firmware_main().read_bytes()
    return files


def bytecode_version(files: dict[str, bytes]) -> int:
    """The .mpy version that mpy-cross gave: the second byte of any of its files."""
    return next(content[1] for path, content in files.items() if path.endswith(".mpy"))


def _sources() -> Iterator[tuple[str, Path]]:
    for package in bundled.BOARD_PACKAGES:
        folder = bundled.package_folder(package)
        for source in sorted(folder.rglob("*.py")):
            yield source.relative_to(folder.parent).as_posix(), source


def _compile(name: str, source: Path, scratch: str) -> bytes:
    folded, output = Path(scratch, "module.py"), Path(scratch, "module.mpy")
    # As a constant it lets the compiler drop the blocks that only mypy reads.
    text = source.read_text(encoding="utf-8").replace("TYPE_CHECKING = False", "_TYPES = const(0)")
    folded.write_text(text.replace("TYPE_CHECKING", "_TYPES"), encoding="utf-8")
    compiler = _mpy_cross("-s", name, "-o", output.name, folded.name, folder=scratch)
    complaint = compiler.communicate()[0].decode(errors="replace")
    if compiler.returncode:
        raise DrawdownError(f"mpy-cross cannot compile {source}: {' '.join(complaint.split())}")
    return output.read_bytes()


def _mpy_cross(*arguments: str, folder: str) -> "subprocess.Popen[bytes]":
    try:
        import mpy_cross

        process: subprocess.Popen[bytes] = mpy_cross.run(
            *arguments, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
    except (ImportError, OSError, SystemExit) as error:
        raise DrawdownError(
            f"mpy-cross does not run on this computer ({error}); "
            f"try: {sys.executable} -m pip install --force-reinstall mpy-cross"
        ) from None
    return process
