"""The Python that the linker accepts. Each rule says what it found, and the mend."""

import ast
import builtins
from collections.abc import Iterator

from tribo_host._install.linker.constants import CONST
from tribo_host._install.linker.pages import AT_REST
from tribo_host._install.linker.program import LAZY, Program, home_of, plain_name, symbols_in
from tribo_host._install.linker.scopes import Comprehension, Scope, bound_name, defaults
from tribo_host._install.linker.spelled_names import BY_NAME, attribute_names, possible_strings

Breaches = Iterator[tuple[ast.AST, str, str]]  # where, what, and the mend

_INTROSPECTION = {
    *("globals", "locals", "vars", "dir", "eval", "exec", "compile"),
    *("builtins:", "sys:modules", "__import__", "__name__", "__file__"),
}
_HOOKS = ("__getattr__", "__getattribute__", "__setattr__", "__delattr__", "__slots__")
_MARKS = {"property", "staticmethod", "classmethod", "micropython:.viper", "micropython:.native"}
_SPELL_IT = "give a literal, or the variable of a loop over a tuple of literals"
_NAMES_CHANGE = "the build changes names, so "


def _is_hidden(attribute: str) -> bool:
    return attribute.startswith("__") and attribute != "__init__"


def _statements(program: Program, node: ast.AST, scope: Scope) -> Breaches:
    match node:
        case ast.Global():
            yield node, "`global`", "keep what changes in an object or a list"
        case ast.AsyncFunctionDef() | ast.Match():
            yield node, "`async` or `match`", "use a generator or `if`"
        case ast.JoinedStr():
            yield node, "an f-string, whose rules MicroPython narrows", "use `%`"
        case ast.Name("const") if not scope.binder("const"):
            yield node, "`const` without its import", "add `from micropython import const`"
        case ast.NamedExpr() if scope.runs_at_import or isinstance(scope.node, Comprehension):
            yield node, "`:=` in a comprehension or outside a function", "use an assignment"
        case ast.Name(symbol) if program.is_module(symbol):
            what = f"the module {home_of(symbol)} as a value, or an assignment into it"
            yield node, what, "only read its names, as `module.name`"
        case ast.Name("super") if not scope.owner and not scope.binder("super"):
            yield node, "`super` except directly in a method", "call it there, and keep the result"
        case ast.Call(ast.Name(function)) if function == CONST:
            if scope.node or not _is_fixed(program, node):
                yield node, "this `const`", "use it for a global, of literals and other constants"
    name = bound_name(node) or ""
    if ":" in name and hasattr(builtins, plain_name(name)):
        yield node, f"a global that hides the built-in `{plain_name(name)}`", "rename it"


def _classes(program: Program, node: ast.AST, scope: Scope) -> Breaches:
    if not isinstance(node, ast.ClassDef):
        return
    if scope.node or node.decorator_list or node.keywords:
        yield node, "a nested or decorated class, or a metaclass", "make it a plain, global class"
    for base in node.bases:
        name = base.id if isinstance(base, ast.Name) else ""
        if not (hasattr(builtins, name) or isinstance(program.definitions.get(name), ast.ClassDef)):
            what = "a base class that is an alias, computed, or from outside the firmware"
            yield base, what, "name a firmware or built-in class directly"
    for name, (binding, *_) in Scope(node).bindings.items():
        if name in _HOOKS or (name.startswith("__") and not name.endswith("__")):
            yield binding, f"`{name}`", _NAMES_CHANGE + "use plain attributes"


def _decorators(program: Program, node: ast.AST, scope: Scope) -> Breaches:
    if not isinstance(node, ast.FunctionDef):
        return
    marks = [ast.unparse(mark) for mark in node.decorator_list]
    if AT_REST in marks:
        if len(marks) > 1 or not scope.runs_at_import:
            yield node, "`at_rest` on a nested or decorated function", "mark a plain one"
        for value in defaults(node):
            if not _is_fixed(program, value):
                yield value, "a computed default under `at_rest`", "use a constant or None"
    elif scope.runs_at_import:
        for mark in marks:
            if mark not in _MARKS and not mark.endswith(".setter"):
                yield node, "a decorator that would run at import", "wrap the function where used"


def _is_fixed(program: Program, node: ast.AST) -> bool:
    """Whether it is a value that cannot change, and that no code had to run for."""
    match node:
        case ast.Name(symbol) if value := program.value_of(symbol):
            return _is_fixed(program, value)
        case ast.Call(ast.Name(function), [operand]) if function == CONST:
            return _is_fixed(program, operand)
        case ast.Tuple() | ast.UnaryOp() | ast.BinOp():
            operands = (each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr))
            return all(_is_fixed(program, operand) for operand in operands)
    return isinstance(node, ast.Constant)


def _forgetting(program: Program, node: ast.AST, scope: Scope) -> Breaches:
    if isinstance(node, ast.Call) and ast.unparse(node.func) == f"{LAZY}:forget":
        prefixes = possible_strings(program, node.args[0], scope) if node.args else None
        if prefixes is None:
            yield (
                node,
                "`forget` of a computed name",
                _SPELL_IT,
            )
        elif kept := sorted(name for name in program.resident if name.startswith(tuple(prefixes))):
            yield node, f"`forget` of {kept[0]}, which stays loaded", "import it only in functions"


def _names_at_run_time(program: Program, node: ast.AST, scope: Scope) -> Breaches:
    spelled = attribute_names(program, node, scope)
    if spelled is None or any(map(_is_hidden, spelled)):
        yield node, "an attribute with a computed or special name", _SPELL_IT
    match node:
        case ast.Name(name) if name in _INTROSPECTION and not scope.binder(name):
            yield node, f"`{plain_name(name)}`", _NAMES_CHANGE + "use a dict of your own"
        case ast.Attribute(owner, name) if _is_hidden(name) or (
            name == "modules" and ast.unparse(owner) == "sys:"
        ):
            yield node, f"`.{name}`", _NAMES_CHANGE + "use a dict of your own"
    called = node.func if isinstance(node, ast.Call) else None
    for child in ast.iter_child_nodes(node):
        by_name = isinstance(child, ast.Name) and child.id in BY_NAME and not scope.binder(child.id)
        if by_name and child is not called:
            yield child, f"`{ast.unparse(child)}` as a value", "call it directly"


def _work_at_import(program: Program, home: str, node: ast.AST, scope: Scope) -> Breaches:
    """Joined modules load in another order, so none may work on another's objects meanwhile."""
    if not (isinstance(node, ast.Call) and scope.runs_at_import):
        return
    reached = symbols_in(node)
    for symbol in reached:  # which grows
        if symbol not in program.definitions:
            continue
        if home_of(symbol) == home:
            reached += sorted(set(symbols_in(program.definitions[symbol])) - set(reached))
        elif not _is_fixed(program, ast.Name(symbol)):
            what = f"a call at import that uses `{plain_name(symbol)}` of {home_of(symbol)}"
            yield node, what, "make the call from a function or a constructor"


def check(program: Program) -> None:
    for module, node, scope in program.walk():
        rules = [_statements, _classes, _decorators]
        if module.name != LAZY:  # it loads and drops modules by the names that the linker gives
            rules += [_names_at_run_time, _forgetting]
        breaches = [breach for rule in rules for breach in rule(program, node, scope)]
        for breach in (*breaches, *_work_at_import(program, module.name, node, scope)):
            raise module.refusal(*breach)
