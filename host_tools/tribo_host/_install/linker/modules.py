"""Reads one module: what it imports and defines, and its code without the types."""

import ast
from collections.abc import Container
from dataclasses import dataclass, field

from tribo_host._errors import InputError
from tribo_host._install.linker.scopes import bound_name, on_one_level, parameters


class LinkError(InputError):
    """The firmware uses Python whose behaviour the linker could not keep."""


@dataclass
class Module:
    name: str
    path: str  # of its source
    body: list[ast.stmt] = field(default_factory=list)  # without the imports
    # By the name that it binds: the module, the name in that or "", and the statement.
    imports: dict[str, tuple[str, str, ast.stmt]] = field(default_factory=dict)
    titles: dict[ast.FunctionDef, str] = field(default_factory=dict)  # such as "Run.add"

    @property
    def is_package(self) -> bool:
        return self.path == self.name.replace(".", "/") + "/__init__.py"

    def refusal(self, node: ast.AST, what: str, mend: str) -> LinkError:
        return LinkError(f"{self.path}:{getattr(node, 'lineno', 1)}: cannot link {what}; {mend}")


def module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


class _DropTypes(ast.NodeTransformer):
    """Docstrings go too. A statement that goes leaves a `pass`, so that no block is empty."""

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        if ast.unparse(node.test) != "TYPE_CHECKING":
            return self.generic_visit(node)
        node.body = []
        self.generic_visit(node)
        return node.orelse or ast.copy_location(ast.Pass(), node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        plain = ast.Assign([node.target], node.value) if node.value else ast.Pass()
        return ast.copy_location(plain, node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return ast.copy_location(ast.Pass(), node) if isinstance(node.value, ast.Constant) else node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        # A viper function's annotations are its types.
        if "micropython.viper" not in map(ast.unparse, node.decorator_list):
            node.returns = None
            for parameter in parameters(node):
                parameter.annotation = None
        return self.generic_visit(node)


def imported(
    module: Module, node: ast.Import | ast.ImportFrom, modules: Container[str]
) -> dict[str, tuple[str, str, ast.stmt]]:
    """In the form of `Module.imports`."""
    found: dict[str, tuple[str, str, ast.stmt]] = {}
    for alias in node.names:
        if isinstance(node, ast.Import):
            if "." in alias.name:
                raise module.refusal(node, "a dotted `import`", "use `from ... import ...`")
            source = alias.name, ""
        elif node.level or alias.name == "*":
            raise module.refusal(node, "a relative or starred import", "write the names out")
        elif f"{node.module}.{alias.name}" in modules:
            source = f"{node.module}.{alias.name}", ""
        else:
            source = str(node.module), alias.name
        found[alias.asname or alias.name] = (*source, node)
    return found


def _note_titles(module: Module, nodes: list[ast.stmt], prefix: str) -> None:
    for node in on_one_level(nodes):
        if isinstance(node, ast.FunctionDef):
            module.titles[node] = prefix + node.name
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            _note_titles(module, node.body, f"{prefix}{node.name}.")


def _is_definition(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Assign):
        parts = (part for target in statement.targets for part in ast.walk(target))
        return not any(isinstance(part, ast.Attribute | ast.Subscript) for part in parts)
    return isinstance(statement, ast.FunctionDef | ast.ClassDef | ast.Pass)


def read_module(path: str, source: str, modules: Container[str]) -> Module:
    module = Module(module_name(path), path)
    try:
        tree = ast.parse(source)
    except SyntaxError as error:
        raise LinkError(f"{path}:{error.lineno}: {error.msg}") from None
    names: set[str] = set()
    for statement in _DropTypes().visit(tree).body:
        for name in filter(None, map(bound_name, on_one_level([statement]))):
            if name in names:
                raise module.refusal(statement, f"a second global `{name}`", "rename one")
            names.add(name)
        if isinstance(statement, ast.Import | ast.ImportFrom):
            module.imports |= imported(module, statement, modules)
            continue
        for part in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
            if not _is_definition(part):
                what = "a statement outside a function that is no plain definition"
                raise module.refusal(part, what, "write `name = ...`, or move it into a function")
        if not isinstance(statement, ast.Pass):
            module.body.append(statement)
    _note_titles(module, module.body, "")
    return module
