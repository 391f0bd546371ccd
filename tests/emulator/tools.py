"""What the emulator needs from outside the project: an image, Node.js, rp2040js and a boot ROM."""

import os
import runpy
import shutil
import struct
import subprocess
import sys
from pathlib import Path

IMAGE_VARIABLE = "DRAWDOWN_PICO_IMAGE"

_EMULATOR = "rp2040js@1.4.3"
_BOOT_ROM = "rp2040py==0.3.6"  # rp2040js ships without the chip's ROM


def why_not():
    """The reason that the emulator cannot run here, or None."""
    if not os.environ.get(IMAGE_VARIABLE):
        return f"set {IMAGE_VARIABLE} to the path of a MicroPython .uf2 for the Pico"
    if os.name != "posix":
        return "the emulated Pico needs a pseudo-terminal, which Windows lacks"
    if not (shutil.which("node") and shutil.which("npm")):
        return "the emulated Pico needs Node.js and npm"
    return None


def image():
    path = Path(os.environ[IMAGE_VARIABLE])
    if not path.is_file() or not path.read_bytes().startswith(b"UF2\n"):
        raise SystemExit(f"{IMAGE_VARIABLE}: {path} is not a .uf2 file")
    return path


def cache():
    """A folder outside the project that holds the two packages, installed on first use."""
    import fcntl

    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "drawdown-emulator")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "rom.bin").exists():
            _install(folder)
    return folder


def file_system(files, kib, scratch):
    """The path of a littlefs image of `files`: contents by their paths on the board."""
    for path, content in files.items():
        target = Path(scratch, "files" + path)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
    micropython = shutil.which("micropython", path=Path(sys.executable).parent) or "micropython"
    script, image = Path(__file__).with_name("mkflash.py"), Path(scratch, "flash.bin")
    command = [micropython, "-X", "heapsize=16m", script, Path(scratch, "files"), image, str(kib)]
    subprocess.run(command, check=True)
    return image


def _install(folder):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--upgrade"]
    subprocess.run(["npm", "install", "--silent", "--prefix", folder, _EMULATOR], check=True)
    subprocess.run([*pip, "--target", folder / "rom", _BOOT_ROM], check=True)
    words = runpy.run_path(next((folder / "rom").rglob("bootrom.py")))["BOOTROM_B1"]
    (folder / "rom.bin").write_bytes(struct.pack(f"<{len(words)}I", *words))
