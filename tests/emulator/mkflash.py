"""micropython mkflash.py FOLDER IMAGE KIB: a Pico's file system that holds FOLDER's files."""

import os
import sys

import vfs

BLOCK = 4096


class Flash:
    def __init__(self, size):
        self.data = bytearray(b"\xff" * size)

    def readblocks(self, block, into, offset=0):
        start = block * BLOCK + offset
        into[:] = self.data[start : start + len(into)]

    def writeblocks(self, block, data, offset=0):
        start = block * BLOCK + offset
        self.data[start : start + len(data)] = data

    def ioctl(self, operation, block):
        if operation == 6:
            self.writeblocks(block, b"\xff" * BLOCK)
        return {4: len(self.data) // BLOCK, 5: BLOCK}.get(operation, 0)


def copy(source, target):
    for name in sorted(os.listdir(source)):
        old, new = source + "/" + name, target + "/" + name
        if os.stat(old)[0] & 0x4000:
            os.mkdir(new)
            copy(old, new)
        else:
            with open(old, "rb") as reader, open(new, "wb") as writer:
                writer.write(reader.read())


folder, image, kib = sys.argv[1:]
flash = Flash(1024 * int(kib))
vfs.VfsLfs2.mkfs(flash, progsize=256)
vfs.mount(vfs.VfsLfs2(flash, progsize=256), "/pico")
copy(folder, "/pico")
with open(image, "wb") as file:
    file.write(flash.data)
