"""Writes constants where they are used. MicroPython does that only within one module."""

import ast
import copy

from tribo_host._install.linker.program import Program
from tribo_host._install.linker.scopes import substitute

CONST = "micropython:const"
_LONGEST_INTERNED = 10  # a longer string would be an object in every module that uses it


def _value(definition: ast.expr | None) -> ast.expr | None:
    match definition:
        case ast.Call(ast.Name(function), [value]) if function == CONST:
            return value
        case ast.Constant(int()):
            return definition
        case ast.Constant(str(text)) if len(text) <= _LONGEST_INTERNED:
            return definition
    return None


def write_in_place(program: Program) -> None:
    found = ((symbol, _value(program.value_of(symbol))) for symbol in program.definitions)
    values = {symbol: value for symbol, value in found if value}

    def written(node: ast.AST) -> dict[ast.AST, ast.expr]:
        uses = (each for each in ast.walk(node) if isinstance(each, ast.Name) and each.id in values)
        return {use: expanded(use.id) for use in uses if isinstance(use.ctx, ast.Load)}

    def expanded(symbol: str) -> ast.expr:
        holder = ast.Expr(copy.deepcopy(values[symbol]))
        substitute([holder], written(holder))
        return holder.value

    # One that a function imports must still be there, as an ordinary global.
    imported = {node.name for _, node, _ in program.walk() if isinstance(node, ast.alias)}
    gone = {program.definitions.pop(symbol) for symbol in values.keys() - imported}
    for module in program.modules.values():
        module.body = [statement for statement in module.body if statement not in gone]
        for statement in module.body:
            if isinstance(statement, ast.Assign):
                statement.value = _value(statement.value) or statement.value
            if replacements := written(statement):
                substitute([statement], replacements)
