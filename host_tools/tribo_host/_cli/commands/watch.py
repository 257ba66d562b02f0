"""`tribo watch`: follows and collects every rig, on a page and with alerts."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer


def _url(help: str) -> Any:
    return typer.Option(metavar="URL", help=help)


def watch(
    ports: Annotated[
        list[str] | None,
        typer.Option("--port", help="A serial port or URL; repeat it for more. Default: search."),
    ] = None,
    out: Annotated[Path, typer.Option(help="Gets one folder for each rig.")] = Path("runs"),
    http_port: Annotated[
        int, typer.Option(min=0, max=65535, help="The page's port; 0 takes any that is free.")
    ] = 8743,
    browser: Annotated[bool, typer.Option(help="Open the page, if there is a display.")] = True,
    notify: Annotated[list[str] | None, _url("An Apprise address for alerts; repeat it.")] = None,
    test_alert: Annotated[
        bool, typer.Option("--test-alert", help="Send one alert to each address, and end.")
    ] = False,
    mqtt: Annotated[str | None, _url("A broker to publish this computer's rigs to.")] = None,
    from_mqtt: Annotated[str | None, _url("A broker whose rigs are shown.")] = None,
    listen: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Serve the page beyond 127.0.0.1. It needs a token."),
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(help="A TOML file for the addresses and the token.")
    ] = None,
) -> None:
    """Follow and collect every rig, on a page and with alerts."""
    from tribo_host._watch import launch
    from tribo_host._watch.settings import load_settings

    token = os.environ.get("TRIBO_WATCH_TOKEN")
    chosen = load_settings(
        settings, notify or [], mqtt=mqtt, from_mqtt=from_mqtt, listen=listen, token=token
    )
    if test_alert:
        launch.send_test_alert(chosen)
    else:
        launch.watch(chosen, list(dict.fromkeys(ports or [])), out, http_port, browser)


def register(app: typer.Typer) -> None:
    app.command()(watch)
