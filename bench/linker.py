"""What each of the linker's rewritings saves of a board's heap, by the build's own count."""

import dataclasses

from tribo_host._config.boards import BOARDS, BoardKind
from tribo_host._install.build import compile_sources, link_for, module_sources, staying_loaded
from tribo_host._install.footprint import Footprint, footprint
from tribo_host._install.linker import Rewriting


def _footprint(kind: BoardKind, rewritings: Rewriting) -> Footprint:
    sources = link_for(kind, module_sources(kind), rewritings)
    resident = staying_loaded(kind)
    return footprint(kind, sources, compile_sources(kind, sources), resident)


def savings_bytes(kind: BoardKind) -> dict[str, int]:
    """Each is what the heap would lose if that one alone were left out."""
    whole = _footprint(kind, Rewriting.ALL).total_bytes
    return {
        str(each.name).lower().replace("_", " "): _footprint(kind, ~each).total_bytes - whole
        for each in Rewriting
    }


def main() -> None:
    for kind in BOARDS.values():
        print(f"{kind.name}: {_footprint(kind, Rewriting.ALL)}")
        print(f"  with no rewriting: {_footprint(kind, Rewriting(0))}")
        for name, saved in savings_bytes(kind).items():
            print(f"  {name:22}{saved / 1000:5.1f} kB saved")
        with_lines, without = (
            _footprint(dataclasses.replace(kind, room_for_lines=lines), Rewriting.ALL).total_bytes
            for lines in (True, False)
        )
        print(f"  line numbers would take {(with_lines - without) / 1000:.1f} kB")
