"""Compiles the firmware into the files that go onto a board."""

import ast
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


def fold_constants(source: str) -> str:
    """Wrap a module's private constants in MicroPython's `const`, keeping the line numbers.

    Their names then take no heap, nor do the blocks under `if TYPE_CHECKING`. The source cannot
    say `const` itself, because CPython runs it too.
    """
    source = source.replace("TYPE_CHECKING", "_TYPE_CHECKING")
    lines, tree = source.split("\n"), ast.parse(source)
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    for statement in tree.body:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=value)):
                uses = [node for node in names if node.id == name]
                assigned_once = sum(isinstance(node.ctx, ast.Store) for node in uses) == 1
                comes_first = min(node.lineno for node in uses) == statement.lineno
                one_line = statement.lineno == statement.end_lineno
                if (
                    name.startswith("_")
                    and name.isupper()
                    and assigned_once
                    and comes_first
                    and one_line
                ):
                    lines[statement.lineno - 1] = f"{name} = const({value!r})"
    return "\n".join(lines)


def _sources() -> Iterator[tuple[str, Path]]:
    for package in bundled.BOARD_PACKAGES:
        folder = bundled.package_folder(package)
        for source in sorted(folder.rglob("*.py")):
            yield source.relative_to(folder.parent).as_posix(), source


def _compile(name: str, source: Path, scratch: str) -> bytes:
    folded, output = Path(scratch, "module.py"), Path(scratch, "module.mpy")
    folded.write_text(fold_constants(source.read_text(encoding="utf-8")), encoding="utf-8")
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
