"""Finds every string that an argument of `getattr`, its kin or `forget` can be."""

import ast

from tribo_host._install.linker.program import Program
from tribo_host._install.linker.scopes import Scope

BY_NAME = ("getattr", "setattr", "hasattr", "delattr")


def _literal(program: Program, node: ast.AST) -> ast.AST:
    """What a global was defined as; for a slice, the whole."""
    match node:
        case ast.Name(symbol) if value := program.value_of(symbol):
            return _literal(program, value)
        case ast.Subscript(whole, ast.Slice()) if isinstance(_literal(program, whole), ast.Tuple):
            return _literal(program, whole)
    return node


def _looped_over(name: str, binder: Scope) -> list[ast.expr] | None:
    """What a variable runs through, if only `for` ever sets it."""
    nodes = list(ast.walk(binder.node)) if binder.node else []
    loops: dict[ast.AST, ast.expr] = {
        node.target: node.iter for node in nodes if isinstance(node, ast.For | ast.comprehension)
    }
    borrowed = any(isinstance(node, ast.Nonlocal) and name in node.names for node in nodes)
    if borrowed or not all(binding in loops for binding in binder.bindings[name]):
        return None
    return [loops[binding] for binding in binder.bindings[name]]


def possible_strings(program: Program, argument: ast.AST, scope: Scope) -> set[str] | None:
    """Those of a literal, or of a variable that loops over a tuple of literals. Otherwise None."""
    candidates = [argument]
    if isinstance(argument, ast.Name) and (binder := scope.binder(argument.id)):
        tuples = [_literal(program, each) for each in _looped_over(argument.id, binder) or ()]
        if not tuples or not all(isinstance(each, ast.Tuple) for each in tuples):
            return None
        candidates = [item for each in tuples if isinstance(each, ast.Tuple) for item in each.elts]
    strings = set()
    for candidate in candidates:
        match _literal(program, candidate):
            case ast.Constant(str(text)):
                strings.add(text)
            case _:
                return None
    return strings


def attribute_names(program: Program, node: ast.AST, scope: Scope) -> set[str] | None:
    """The attributes that this node reaches by a string: none unless it is such a call."""
    match node:
        case ast.Call(ast.Name(function), arguments) if function in BY_NAME:
            if scope.binder(function):
                return set()
            if len(arguments) < 2 or isinstance(arguments[0], ast.Starred):
                return None
            return possible_strings(program, arguments[1], scope)
    return set()
