"""Run by unix MicroPython: a board's raw prompt over real littlefs, on the terminal in argv[1].

The rest of argv: sys.platform, the machine's name, the minor version, and the flash's blocks.
A soft reset from the ordinary prompt runs /main.py as far as its check of the install.
Code on it can call `hang()`, which lasts until the host next sends something.
"""

import builtins
import io
import os
import sys

import vfs


class Flash:
    def __init__(self, blocks):
        self.data = bytearray(4096 * blocks)

    def readblocks(self, block, buffer, offset):
        at = 4096 * block + offset
        buffer[:] = memoryview(self.data)[at : at + len(buffer)]

    def writeblocks(self, block, buffer, offset):
        at = 4096 * block + offset
        self.data[at : at + len(buffer)] = buffer

    def ioctl(self, operation, _):
        return {4: len(self.data) // 4096, 5: 4096}.get(operation, 0)


class BoardSys:
    platform, modules = sys.argv[2], sys.modules

    class implementation:
        _machine, version, _mpy = sys.argv[3], (1, int(sys.argv[4]), 0), 0x1306


def board_import(name, *more):
    if name == "tribo.launch":
        raise SystemExit
    return BoardSys if name == "sys" else real_import(name, *more)


def run(source, scope):
    output, error = io.StringIO(), io.StringIO()
    scope["print"] = lambda *values: print(*values, file=output)
    try:
        exec(source, scope)  # noqa: S102
    except SystemExit:
        output.write("firmware starts\n")
    except Exception as exception:
        sys.print_exception(exception, error)
    return output.getvalue(), error.getvalue()


def start_firmware():
    try:
        with open("/main.py") as file:
            return "".join(run(file.read(), {}))
    except OSError:
        return ""


def serve(terminal):
    raw, source, scope = False, bytearray(), {}
    while True:
        byte = terminal.read(1)
        if byte == b"\x01" and source.endswith(b"\x05A"):
            terminal.write("R\x00")  # no raw paste
        elif byte == b"\x01":
            raw = True
            terminal.write("raw REPL; CTRL-B to exit\r\n>")
        elif byte == b"\x02":
            raw = False
            terminal.write(">>> ")
        elif byte == b"\x04" and not raw:
            terminal.write("MPY: soft reboot\r\n" + start_firmware() + ">>> ")
        elif byte == b"\x04" and source:
            terminal.write("OK%s\x04%s\x04>" % run(bytes(source), scope))  # noqa: UP031
        elif byte == b"\x04":
            scope = {}
            sys.modules.clear()
            terminal.write("OK\r\nMPY: soft reboot\r\nraw REPL; CTRL-B to exit\r\n>")
        elif byte != b"\x03":
            source.extend(byte)
            continue
        source = bytearray()


with open(sys.argv[1], "r+b") as console:
    flash = Flash(int(sys.argv[5]))
    vfs.VfsLfs2.mkfs(flash, progsize=256)
    vfs.umount("/")
    vfs.mount(vfs.VfsLfs2(flash, progsize=256), "/")
    os.chdir("/")
    real_import, builtins.__import__ = builtins.__import__, board_import
    sys.path[:] = [""]
    builtins.hang = lambda: console.read(1)
    serve(console)
