"""Places each module in an output file, a unit, and gives each symbol its name there."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import count

from tribo_host._install.linker.constants import CONST
from tribo_host._install.linker.modules import Module
from tribo_host._install.linker.program import (
    Program,
    ancestors,
    defined_by,
    home_of,
    plain_name,
    symbols_in,
)
from tribo_host._install.linker.scopes import Scope, respell, variable, walk


class Unit:
    def __init__(self, name: str, modules: list[Module]) -> None:
        self.name, self.modules = name, modules
        self.imports: list[ast.stmt] = []
        self.names: dict[str, str] = {}  # by symbol
        self.nodes = walk(statement for module in modules for statement in module.body)
        self.taken: set[str] = set()  # by built-ins and modules, and then by each symbol
        self.users: dict[str, list[Scope]] = defaultdict(list)  # by symbol
        for node, scope in self.nodes:
            spoken = variable(node)
            if spoken and ":" in spoken:
                self.users[spoken].append(scope)
            elif spoken and not scope.binder(spoken):
                self.taken.add(spoken)

    @property
    def path(self) -> str:
        is_package = any(module.name == self.name and module.is_package for module in self.modules)
        return self.name.replace(".", "/") + ("/__init__.py" if is_package else ".py")

    def give_name(self, symbol: str, candidates: Iterator[str]) -> str:
        """The first that is free, and that no local hides where the symbol is used."""
        hidden = self.taken.union(*(scope.local_names for scope in set(self.users[symbol])))
        self.names[symbol] = name = next(name for name in candidates if name not in hidden)
        self.taken.add(name)
        return name


def _like(name: str) -> Iterator[str]:
    return (name + "_" * extra for extra in count())


def _name_definitions(program: Program, unit: Unit, shorten: bool) -> None:
    """Classes first: a class's name shows in its `repr`, so it cannot give way."""
    own = [
        (module, statement, symbol)
        for module in unit.modules
        for statement in module.body
        for symbol in defined_by(statement)
    ]
    own.sort(key=lambda entry: not isinstance(entry[1], ast.ClassDef))
    for module, statement, symbol in own:
        name = plain_name(symbol)
        if isinstance(statement, ast.ClassDef):
            if unit.give_name(symbol, _like(name)) != name:
                what = f"class {name}, since {unit.name} has another use for that name"
                raise module.refusal(statement, what, "rename one")
        else:
            # A joined module is not where its source says, so only the firmware reaches into it.
            is_private = name.startswith("_") or module.name != unit.name
            # MicroPython puts a constant's value in place of every use of its name in the file.
            is_short = shorten and is_private and CONST not in symbols_in(statement)
            unit.give_name(symbol, program.short_names() if is_short else _like(name))


def _source(symbol: str, homes: dict[str, Unit]) -> tuple[str, str]:
    """The module to import it from, and its name there."""
    home, _, name = symbol.partition(":")
    return (homes[home].name, homes[home].names[symbol]) if home in homes else (home, name)


def _import(source: str, name: str, local: str) -> ast.stmt:
    if not name:
        return ast.Import([ast.alias(source, local if local != source else None)])
    return ast.ImportFrom(source, [ast.alias(name, local if local != name else None)], 0)


def _relocate(unit: Unit, homes: dict[str, Unit]) -> None:
    for symbol in [symbol for symbol in unit.users if symbol not in unit.names]:
        source, name = _source(symbol, homes)
        local = unit.give_name(symbol, _like(name or source.replace(".", "_")))
        unit.imports.append(_import(source, name, local))
    for node, _ in unit.nodes:
        respell(node, lambda name: unit.names.get(name, name))
        for _, block in ast.iter_fields(node):
            if isinstance(block, list) and any(map(_is_late_import, block)):
                block[:] = [new for old in block for new in _relocated_imports(old, homes)]


def _is_late_import(node: object) -> bool:
    return isinstance(node, ast.ImportFrom) and node.module == ":"


def _relocated_imports(statement: ast.stmt, homes: dict[str, Unit]) -> list[ast.stmt]:
    if not (isinstance(statement, ast.ImportFrom) and _is_late_import(statement)):
        return [statement]
    imports = (_import(*_source(each.name, homes), str(each.asname)) for each in statement.names)
    return [ast.copy_location(each, statement) for each in imports]


def _refuse_circles(units: list[Unit], homes: dict[str, Unit]) -> None:
    """Importing a unit first imports the packages above it."""
    reasons: dict[str, dict[str, str]] = {unit.name: {} for unit in units}
    for unit in units:
        for symbol in unit.users:
            home = homes.get(home_of(symbol), unit)
            if home is not unit:
                above = set(ancestors(home.name)) - {unit.name, *ancestors(unit.name)}
                reasons[unit.name] |= dict.fromkeys((home.name, *sorted(above)), symbol)
    try:
        TopologicalSorter(reasons).prepare()
    except CycleError as error:
        needed, needer = error.args[1][:2]
        symbol = reasons[needer][needed]
        module, node = next(
            (module, node)
            for module in homes[needer].modules
            for node, _ in walk(module.body)
            if isinstance(node, ast.Name) and node.id == symbol
        )
        what = f"`{plain_name(symbol)}`: joined, {needer} and {needed} would import each other"
        raise module.refusal(node, what, "let one package import the other only") from None


def place(program: Program, join: bool, shorten: bool) -> list[Unit]:
    """A module that stays loaded joins its package, unless it is a root."""
    members: dict[str, list[Module]] = defaultdict(list)
    for name, module in program.modules.items():
        joins = join and name in program.resident and name not in program.roots
        members[name.rpartition(".")[0] if joins and not module.is_package else name].append(module)
    units = [Unit(name, modules) for name, modules in members.items()]
    homes = {module.name: unit for unit in units for module in unit.modules}
    _refuse_circles(units, homes)
    for unit in units:
        package, _, child = unit.name.rpartition(".")
        if package in homes:  # importing a module sets an attribute of its package
            homes[package].taken.add(child)
    for unit in units:
        _name_definitions(program, unit, shorten)
    for unit in units:
        _relocate(unit, homes)
    return units
