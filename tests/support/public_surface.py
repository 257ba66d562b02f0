"""What a program can call: each command with its options, each public name with its arguments.

`python tests/support/public_surface.py > tests/fixtures/surface/VERSION.txt` records a release.
"""

import dataclasses
import inspect

from typer.main import get_command

import tribo_host
from tribo_host import design
from tribo_host._cli import _build_app


def _of_command(name, command):
    words = [option for each in command.params for option in each.opts + each.secondary_opts]
    needed = sum(each.required for each in command.params)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [word for word in words if word.startswith("-")]
    places = [f"argument:{place}" for place in range(len(arguments))]
    yield name, (needed, options + places)
    for own, inner in getattr(command, "commands", {}).items():
        yield from _of_command(f"{name} {own}", inner)


def _of_function(function):
    parameters = inspect.signature(function).parameters.values()
    words = [each.name for each in parameters]
    words += [
        f"{n}:{each.name}" for n, each in enumerate(parameters) if each.kind < each.KEYWORD_ONLY
    ]
    return sum(each.default is each.empty for each in parameters), words


def _of_value(name, value):
    if inspect.isfunction(value):
        yield name, _of_function(value)
    elif inspect.isclass(value) and not issubclass(value, Exception):
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        names = {*dir(value), *(field.name for field in fields)}
        members = sorted(each for each in names if not each.startswith("_"))
        yield name, (0, members)
        for member in members:
            if inspect.isfunction(method := getattr(value, member, None)):
                yield f"{name}.{member}", _of_function(method)
    else:
        yield name, (0, [])


def surface():
    """By name: how many arguments it needs, and all that it takes or has."""
    found = dict(_of_command("tribo", get_command(_build_app())))
    for module in (tribo_host, design):
        for name in module.__all__:
            found |= _of_value(f"{module.__name__}.{name}", getattr(module, name))
    return found


if __name__ == "__main__":
    for name, (needed, words) in sorted(surface().items()):
        print(name, "|", needed, *words)
