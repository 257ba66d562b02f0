"""One `tribo lab` command: a table of readings in, or an example table out."""

from dataclasses import replace
from importlib import resources
from pathlib import Path

import typer

from tribo_host._cli.worksheets import options_for, show, speller
from tribo_host._errors import InputError
from tribo_host._files import read_table
from tribo_host.design._lab.readings import ReadingError
from tribo_host.design._lab.tables import BENCHES, load_constants, read_columns


def run_bench(context: typer.Context, name: str) -> None:
    options, bench = context.params, BENCHES[name]
    if options["example"]:
        _write_example(name, options["file"] and Path(options["file"]))
        return
    if options["file"] is None:
        raise InputError(f"name a table of readings; `tribo lab {name} --example FILE` writes one")
    table = read_table(
        options["file"], **{key: options[key] for key in ("sheet", "encoding", "decimal")}
    )
    columns, titles, readings = read_columns(table, bench)
    for note in readings.notes:
        typer.echo(f"note: {note}", err=True)
    flagged = options_for(context, bench.calculation)
    filed = load_constants(Path(options["bench"]), name) if options["bench"] else {}
    places = {key: f"{options['bench']}: [{name}] {key}" for key in filed if key not in flagged}
    spell = speller(context, places | titles)
    try:
        result = bench.calculation(**{**filed, **flagged, **columns})
    except ReadingError as error:
        raise table.error(int(readings.lines[error.index]), spell(error.problem)) from None
    except InputError as error:
        raise InputError(spell(str(error))) from None
    if readings.omissions:  # a page or JSON that is passed on must show what is missing
        warnings = (*result.warnings, *readings.omissions)
        result = replace(result, worksheet=replace(result.worksheet, warnings=warnings))
    show(context, result, spell)


def _write_example(name: str, path: Path | None) -> None:
    text = (resources.files("tribo_host.design._lab") / "examples" / f"{name}.csv").read_text(
        encoding="utf-8"
    )
    if path is None:
        print(text, end="")
        return
    if path.exists():
        raise InputError(f"{path}: exists, and may hold your readings; name another file")
    if path.suffix.lower() == ".xlsx":
        raise InputError(f"{path}: the example is CSV; name it .csv, and save it as you like")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    print(f"wrote {path}; put your readings in it, then run: tribo lab {name} {path}")
