"""The `tribo` command: gathers the commands and turns errors into exit statuses."""

import importlib
import io
import pkgutil
import sys
from typing import Annotated

import typer
from typer.main import get_command

from tribo_host import InputError, RigError, __version__
from tribo_host._cli import commands
from tribo_host._cli.help import name_values
from tribo_host._errors import file_errors


def _print_version(asked: bool) -> None:
    if asked:
        print(f"tribo {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Run, simulate and report reciprocating friction tests."""


def _build_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # its boxes leave a quarter of the width for each option's help
    )
    app.callback()(_options)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Exits with 0 when done, 1 on a fault or a failed check, 2 on bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe's code page lacks most names
            stream.reconfigure(encoding="utf-8", errors="replace")
    command = get_command(_build_app())
    name_values(command)
    try:
        with file_errors():
            command(args=arguments, prog_name="tribo")
    except (InputError, RigError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
