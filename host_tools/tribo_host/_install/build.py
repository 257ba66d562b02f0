"""Turns the firmware's source and a configuration into the files that a board holds."""

import functools
import json
import shutil
import subprocess
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import mpy_cross  # type: ignore[import-untyped]

import tribo
from tribo.settings import RANGES
from tribo.store.document import encode
from tribo_host._config import Rig, load_recipe
from tribo_host._config.boards import BOARDS, BoardKind
from tribo_host._config.named_files import shipped_names
from tribo_host._config.rig import SHIPPED_RIGS
from tribo_host._errors import InputError
from tribo_host._install.footprint import Footprint, footprint
from tribo_host._install.linker import Rewriting, link, module_name, resident_modules
from tribo_host._install.translation import translated
from tribo_host._resources import shipped

# By path on the board, without the leading slash, in the order in which they are installed.
BoardFiles = dict[str, bytes]

MANIFEST = "manifest.txt"
CONFIG = "config.dat"
_SETTINGS_KEYS = frozenset(key for key, _, _ in RANGES)
START_UP = ("boot.py", "main.py")
_PACKAGE_LIST = "package.json"
_SOURCE = Path(tribo.__file__).parent
# What is in the paths of the modules that only one kind of converter needs.
_OF_CONVERTER = {"ads131m02": ("ads131m02", "polled_sampler"), "hx711": ("hx711",)}
_OUTPUTS = ("run_enable", "lamp", "buzzer")


def module_sources(kind: BoardKind) -> dict[str, str]:
    """In the rig's language, by path on the board; not those of other chips or absent parts."""
    absent = [f"ports/{other.port}/" for other in BOARDS.values() if other.port != kind.port]
    absent += [
        word for name in _OF_CONVERTER if name != kind.converter for word in _OF_CONVERTER[name]
    ]
    absent += [] if kind.has_inputs else ["sensors/"]
    paths = {path.relative_to(_SOURCE.parent).as_posix(): path for path in _SOURCE.rglob("*.py")}
    sources = {
        place: paths[place].read_text(encoding="utf-8")
        for place in sorted(paths, key=paths.__getitem__)
        if not any(word in place for word in absent)
    }
    return translated(sources, kind.language)


def roots(kind: BoardKind) -> tuple[str, ...]:
    """With what they import outside a function, these are the modules that stay loaded."""
    return "tribo.launch", "tribo.app", f"tribo.ports.{kind.port}.board"


def parts(kind: BoardKind) -> tuple[str, ...]:
    """These stay loaded too, on a rig that has them."""
    sensors = ("tribo.sensors.sensors",) if kind.has_inputs else ()
    return f"tribo.ports.{kind.port}.{kind.converter}", *sensors


def staying_loaded(kind: BoardKind) -> set[str]:
    return resident_modules(module_sources(kind), roots(kind) + parts(kind))


def link_for(
    kind: BoardKind, sources: dict[str, str], rewritings: Rewriting = Rewriting.ALL
) -> dict[str, str]:
    return link(sources, roots(kind), rewritings=rewritings, parts=parts(kind), keys=_SETTINGS_KEYS)


@functools.cache
def linked_sources(kind: BoardKind) -> dict[str, str]:
    return link_for(kind, module_sources(kind))


def write_sources(sources: dict[str, str], folder: Path) -> None:
    _write({path: text.encode() for path, text in sources.items()}, folder)


def compile_sources(kind: BoardKind, sources: dict[str, str]) -> BoardFiles:
    """A file that is no Python is passed on as it is."""
    files = {name: text.encode() for name, text in sources.items() if not name.endswith(".py")}
    optimization = "-O2" if kind.room_for_lines else "-O3"
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "module.py"), Path(folder, "module.mpy")
        for name in [name for name in sources if name not in files]:
            source.write_text(sources[name], encoding="utf-8")
            target = f"-march={kind.architecture}"
            arguments = (target, optimization, "-s", module_name(name), "-o", output, source)
            compiler = mpy_cross.run(
                *map(str, arguments), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
            )
            complaint = compiler.communicate()[0]
            if compiler.returncode:
                raise InputError(f"{name} does not compile for {kind.name}:\n{complaint.strip()}")
            files[name.removesuffix(".py") + ".mpy"] = output.read_bytes()
    return files


def compile_modules(kind: BoardKind) -> BoardFiles:
    return compile_sources(kind, linked_sources(kind))


def staying_in_ram(kind: BoardKind, files: BoardFiles) -> Footprint:
    return footprint(kind, linked_sources(kind), files, staying_loaded(kind))


def firmware_files(kind: BoardKind, config: dict[str, Any]) -> BoardFiles:
    """main.py starts only if all of these match the manifest, so any part of a copy is safe."""
    if kind.port == "esp32" and {"converter", "inputs"} <= config.keys():
        print("warning: HX711s and slow inputs together can exhaust an ESP32's heap; use a Pico.")
    start_up = {name: shipped("firmware", name).read_bytes() for name in START_UP}
    rest = {
        "outputs.txt": " ".join(str(config["pins"][role]) for role in _OUTPUTS).encode(),
        CONFIG: encode(config),
        **compile_modules(kind.fitted(config)),
    }
    lines = [f"{zlib.crc32(data):08x} /{path}\n" for path, data in (start_up | rest).items()]
    manifest = "".join(lines) + f"end {tribo.VERSION}\n"
    return start_up | {MANIFEST: manifest.encode()} | rest


def recipe_files(rig: Rig, own: Iterable[Path]) -> tuple[BoardFiles, list[str]]:
    """The user's recipes, the shipped ones that suit this rig, and the names of the rest."""
    files: BoardFiles = {}
    for path in own:
        place = f"recipes/{path.stem}.dat"
        if place in files:
            raise InputError(f"{path}: another recipe is called {path.stem} too; rename one")
        files[place] = encode(load_recipe(path, rig).to_board(rig))
    unsuited = []
    for name in shipped_names("recipes"):
        try:
            recipe = load_recipe(shipped("recipes", f"{name}.toml"), rig).to_board(rig)
            files.setdefault(f"recipes/{name}.dat", encode(recipe))
        except InputError:
            if name.partition("-")[0] not in shipped_names(*SHIPPED_RIGS):  # or it is another's
                unsuited.append(name)
    return files, unsuited


def all_files(kind: BoardKind, config: dict[str, Any], rig: Rig, recipes: list[Path]) -> BoardFiles:
    stored, unsuited = recipe_files(rig, recipes)
    if unsuited:
        print(f"Shipped recipes that this rig cannot run are left out: {', '.join(unsuited)}.")
    return firmware_files(kind, config) | stored


def write_folder(files: BoardFiles, folder: Path) -> None:
    """For `mpremote cp -r` and `mpremote mip install`. It replaces only an earlier build."""
    if folder.exists():
        _remove_earlier_build(folder)
    listing = {"version": tribo.VERSION, "urls": [[path, path] for path in files]}
    _write({_PACKAGE_LIST: json.dumps(listing, indent=1).encode()} | files, folder)


def _write(files: BoardFiles, folder: Path) -> None:
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)


def _remove_earlier_build(folder: Path) -> None:
    try:
        listing = json.loads((folder / _PACKAGE_LIST).read_bytes())
        built = {path for path, _ in listing["urls"]} | {_PACKAGE_LIST}
    except (OSError, ValueError, LookupError, TypeError):
        built = set()
    if MANIFEST not in built:
        built = set()
    for path in folder.rglob("*"):
        if not path.is_dir() and path.relative_to(folder).as_posix() not in built:
            raise InputError(f"{path} is not from an earlier build; choose another --out folder")
    for entry in folder.iterdir():
        if entry.is_dir():
            shutil.rmtree(entry)
        else:
            entry.unlink()
