"""Moves the bodies of `at_rest` functions to pages, and leaves small stand-ins in their place."""

import ast
from collections.abc import Iterator

from tribo.lazy import BODIES_A_PAGE, PAGE_NAME
from tribo_host._install.linker.modules import Module
from tribo_host._install.linker.program import LAZY, Program
from tribo_host._install.linker.scopes import parameters

AT_REST = f"{LAZY}:at_rest"


def _marked(module: Module) -> Iterator[tuple[ast.ClassDef | None, ast.FunctionDef]]:
    for statement in module.body:
        owner = statement if isinstance(statement, ast.ClassDef) else None
        for node in owner.body if owner else [statement]:
            match node:
                case ast.FunctionDef(decorator_list=[ast.Name(mark)]) if mark == AT_REST:
                    yield owner, node


def _name_the_class(function: ast.FunctionDef, owner: ast.ClassDef) -> None:
    """A bare `super()` works only inside its class."""
    for node in ast.walk(function):
        match node:
            case ast.Call(ast.Name("super"), []):
                names = owner.name, parameters(function)[0].arg
                node.args = [ast.Name(name, ast.Load()) for name in names]


def _stand_in(function: ast.FunctionDef, number: int) -> ast.FunctionDef:
    source = f"def stand_in(*args, **kwargs): return paged({number})(*args, **kwargs)"
    (stand_in,) = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
    stand_in.name = function.name
    for node in ast.walk(stand_in):
        ast.copy_location(node, function)
        if isinstance(node, ast.Name) and node.id == "paged":
            node.id = f"{LAZY}:paged"
    return stand_in


def _define(program: Program, page: Module, symbol: str, statement: ast.stmt) -> None:
    page.body.append(statement)
    program.definitions[symbol] = statement


def split_off(program: Program) -> None:
    """A page for each module that stays loaded. Any other is dropped whole, so it needs none."""
    pages = 0
    for module in list(program.modules.values()):
        marked = list(_marked(module))
        for _, function in marked:
            function.decorator_list = []
        while marked and module.name in program.resident:
            page = Module(PAGE_NAME % pages, module.path, titles=module.titles)
            program.modules[page.name] = page
            for index, (owner, function) in enumerate(marked[:BODIES_A_PAGE]):
                stand_in = _stand_in(function, pages * BODIES_A_PAGE + index)
                module.titles[stand_in] = module.titles[function]
                home = owner.body if owner else module.body
                home[home.index(function)] = stand_in
                if owner:
                    _name_the_class(function, owner)
                function.name = f"{page.name}:_body_{index}"
                _define(program, page, function.name, function)
            bodies = [ast.Name(f"{page.name}:_body_{n}", ast.Load()) for n in range(len(page.body))]
            table = ast.Name(f"{page.name}:BODIES", ast.Store())
            _define(program, page, table.id, ast.Assign([table], ast.Tuple([*bodies], ast.Load())))
            marked, pages = marked[BODIES_A_PAGE:], pages + 1
