"""What compiled modules leave in a board's heap, worked out from the .mpy files.

It follows MicroPython's loader (py/persistentcode.c) for a 32-bit chip. Buffers and objects that
the code makes when it runs are not counted.
"""

import ast
import io
from collections.abc import Container
from dataclasses import dataclass, field

from tribo_host._config.boards import BoardKind
from tribo_host._install.linker import module_name
from tribo_host._install.linker.scopes import Comprehension, Function, on_one_level

_HAS_CODE = ast.ClassDef | Function | Comprehension
_HEADER_BYTES = 4
_BLOCK_BYTES = 16  # the heap's unit
_WORD_BYTES = 4
_TABLE_SLOTS = (0, 2, 4, 6, 8, 10, 12, 17, 23, 29, 37, 47, 59, 73, 97, 127, 167, 223, 293, 389, 521)
_CLASS_BYTES = 80  # the type and its dict
_MODULE_BYTES = 48  # the module, its dict and its place in sys.modules
_FIRST_NAME_POOL = 20  # each next one is twice the size
_POOL_BYTES_A_NAME = 6
_NAMES_IN_FLASH = 130  # about so many of ours, such as `Pin` and `min`, are in each stock image
_BYTECODE = 0  # the other kinds of code are machine code
_TEXT, _BYTES, _TUPLE = 5, 6, 10  # kinds of constant; those below 5 take no room


@dataclass
class Footprint:
    code_bytes: int = 0
    constant_bytes: int = 0
    table_bytes: int = 0  # of modules and classes
    names: set[bytes] = field(default_factory=set)

    @property
    def name_bytes(self) -> int:
        room, pool = 0, _FIRST_NAME_POOL
        while room < len(self.names) - _NAMES_IN_FLASH:
            room, pool = room + pool, 2 * pool
        return room * _POOL_BYTES_A_NAME + sum(len(name) + 1 for name in self.names)

    @property
    def total_bytes(self) -> int:
        return self.code_bytes + self.constant_bytes + self.table_bytes + self.name_bytes

    def __str__(self) -> str:
        parts = {
            "code": self.code_bytes,
            "names": self.name_bytes,
            "constants": self.constant_bytes,
            "tables": self.table_bytes,
        }
        listed = ", ".join(f"{name} {size / 1000:.1f}" for name, size in parts.items())
        return f"{self.total_bytes / 1000:.1f} kB ({listed})"


def _in_blocks(size_bytes: int) -> int:
    return -(-size_bytes // _BLOCK_BYTES) * _BLOCK_BYTES


class _Reader(io.BytesIO):
    def number(self) -> int:
        value = 0
        while True:
            (byte,) = self.read(1)
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value

    def name(self) -> bytes:
        """Empty for one that every MicroPython has in flash."""
        length, is_built_in = divmod(self.number(), 2)
        return b"" if is_built_in else self.read(length + 1)[:-1]

    def constant_bytes(self, names: Container[bytes]) -> int:
        (kind,) = self.read(1)
        if kind < _TEXT:
            return 0
        length = self.number()
        if kind == _TUPLE:
            items = sum(self.constant_bytes(names) for _ in range(length))
            return items + _in_blocks((2 + length) * _WORD_BYTES)
        data = self.read(length)
        if kind not in (_TEXT, _BYTES):
            return 2 * _BLOCK_BYTES if length > 9 else 0  # a long integer
        self.read(1)
        return 0 if kind == _TEXT and data in names else _BLOCK_BYTES + _in_blocks(length + 1)

    def code(self, native_in_heap: bool) -> tuple[int, list[tuple[int, int]]]:
        """The size of one piece of code, and of each one directly in it with what that holds."""
        header = self.number()
        kind, has_children, length = header & 3, header & 4, header >> 3
        self.read(length)
        if kind != _BYTECODE:
            self.number()
        children = []
        for _ in range(self.number() if has_children else 0):
            size, inner = self.code(native_in_heap)
            children.append((size, sum(a + b + 2 * _BLOCK_BYTES for a, b in inner)))
        return _in_blocks(length) if kind == _BYTECODE or native_in_heap else 0, children


def _table_bytes(entries: int) -> int:
    slots = next((slots for slots in _TABLE_SLOTS if slots >= entries), entries)
    return _in_blocks(2 * _WORD_BYTES * slots)


def _entries(body: list[ast.stmt]) -> int:
    """A name that is bound and deleted at once is no entry."""
    deleted = sum(isinstance(statement, ast.Delete | ast.Pass) for statement in body)
    return len(body) - 2 * deleted + 2  # MicroPython adds two of its own


def _add_module(total: Footprint, reader: _Reader, source: str, kind: BoardKind) -> None:
    name_count, constant_count = reader.number(), reader.number()
    for _ in range(name_count):
        reader.name()
    total.constant_bytes += sum(reader.constant_bytes(total.names) for _ in range(constant_count))
    body = ast.parse(source).body
    total.table_bytes += _MODULE_BYTES + _table_bytes(_entries(body))
    total.table_bytes += _in_blocks(2 * name_count + _WORD_BYTES * constant_count)
    # The code of the module and of its class bodies runs once, and is then garbage.
    pieces = reader.code(kind.native_code_in_heap)[1]
    makers = [node for node in on_one_level(body) if isinstance(node, _HAS_CODE)]
    for node, (size, held) in zip(makers, pieces, strict=True):
        if isinstance(node, ast.ClassDef):
            methods = sum(isinstance(each, ast.FunctionDef) for each in node.body)
            total.code_bytes += held - methods * _BLOCK_BYTES
            total.table_bytes += _CLASS_BYTES + _table_bytes(_entries(node.body))
        else:
            total.code_bytes += size + held + _BLOCK_BYTES


def footprint(
    kind: BoardKind, sources: dict[str, str], compiled: dict[str, bytes], resident: set[str]
) -> Footprint:
    """Of the modules that stay loaded, and the names of all: MicroPython never drops a name."""
    total = Footprint()
    sources = {path: text for path, text in sources.items() if path.endswith(".py")}
    modules = {
        path: compiled[path.removesuffix(".py") + ".mpy"][_HEADER_BYTES:] for path in sources
    }
    for path, data in modules.items():
        reader = _Reader(data)
        name_count, _ = reader.number(), reader.number()
        total.names |= {reader.name() for _ in range(name_count)}
        total.names |= {f"{path[:-2]}mpy".encode(), module_name(path).rpartition(".")[2].encode()}
    for path, data in modules.items():
        if module_name(path) in resident:
            _add_module(total, _Reader(data), sources[path], kind)
    return total
