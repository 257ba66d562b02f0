"""Which folder is a rig's, among those that people have copied and renamed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError, naming
from tribo_host._link.kept_runs import folders_in, kept_runs
from tribo_host._results.documents import read_document, write_document
from tribo_host._results.folder.names import slug
from tribo_host._results.summary import FORMAT

INCOMING_NAME = ".incoming"
_OWNER_NAME = "rig.json"
_NAME_LENGTH = 40


@dataclass(frozen=True)
class Owner:
    unique_id: str
    rig_name: str

    @classmethod
    def named_in(cls, facts: dict[str, Any]) -> "Owner":
        return cls(str(facts.get("unique_id", "")), str(facts.get("rig_name", "")))

    @property
    def folder_name(self) -> str:
        return f"{slug(self.rig_name, _NAME_LENGTH)}-{slug(self.unique_id, _NAME_LENGTH)}"


@dataclass(frozen=True)
class Choice:
    folder: Path
    copies: list[Path]  # that could be the rig's too
    same_id: list[Path]  # of other rigs
    same_name: list[Path]  # of other boards


def choose_folder(out: Path, rig: Owner, shares_a_run: Callable[[Path], bool]) -> Choice:
    """A folder of the board's id under another rig's name is its own only if they share a run."""
    own, same_id, same_name = list[Path](), list[Path](), list[Path]()
    for folder in folders_in(out):
        owner = _owner_of(folder, rig)
        if owner and owner.unique_id == rig.unique_id:
            is_own = owner == rig or folder.name == rig.folder_name or shares_a_run(folder)
            (own if is_own else same_id).append(folder)
        elif owner and owner.rig_name == rig.rig_name:
            same_name.append(folder)
    own.sort(key=lambda path: (path.name != rig.folder_name, len(path.name), path.name))
    return Choice(own[0] if own else out / rig.folder_name, own[1:], same_id, same_name)


def claim(folder: Path, rig: Owner) -> None:
    """Makes the folder, with a note of whose it is, so that it can be given any name."""
    with naming(folder):
        if _noted_owner(folder) != rig:
            (folder / INCOMING_NAME).mkdir(parents=True, exist_ok=True)
            note = {"format": FORMAT, "unique_id": rig.unique_id, "rig_name": rig.rig_name}
            write_document(folder / INCOMING_NAME / _OWNER_NAME, note)


def _noted_owner(folder: Path) -> Owner | None:
    with suppress(OSError, InputError):
        return Owner.named_in(read_document(folder / INCOMING_NAME / _OWNER_NAME))
    return None


def _owner_of(folder: Path, rig: Owner) -> Owner | None:
    """1.0.0 left no note, and sync programs pass over hidden folders: then its runs tell."""
    if noted := _noted_owner(folder):
        return noted
    has_id = slug(rig.unique_id, _NAME_LENGTH) in folder.name
    with suppress(OSError):
        if has_id or (folder / INCOMING_NAME).is_dir():
            for run in kept_runs(folder):
                owner = Owner.named_in(run.header)
                if run.header and (owner.unique_id == rig.unique_id or not has_id):
                    return owner
    return rig if has_id else None
