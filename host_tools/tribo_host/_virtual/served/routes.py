"""The virtual rig's routes: GET /, GET /assets/NAME, GET /state and POST /action."""

import asyncio
import json
from importlib import resources
from typing import Any

from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from tribo_host._virtual.served.engine import Engine
from tribo_host._virtual.served.workshop import ACTIONS, NotNow

_LONGEST_BODY_BYTES = 1024
_BODY_PATIENCE_S = 30
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


async def _read_json(request: Request) -> Any:
    if "Content-Length" not in request.headers or "Transfer-Encoding" in request.headers:
        raise HTTPException(411, "Give a Content-Length.")
    if int(request.headers["Content-Length"]) > _LONGEST_BODY_BYTES:
        raise HTTPException(413, f"An action has at most {_LONGEST_BODY_BYTES} bytes.")
    # No other site can send this type without first asking leave, which is never given.
    if request.headers.get("Content-Type", "").split(";")[0].strip().lower() != "application/json":
        raise HTTPException(415, "Send the action as application/json.")
    try:
        return json.loads(await asyncio.wait_for(request.body(), _BODY_PATIENCE_S))
    except (ValueError, RecursionError, ClientDisconnect) as error:
        raise HTTPException(400, f"The action is not JSON: {error}") from None


def _act(engine: Engine, action: Any) -> None:
    name = action.pop("do", None) if isinstance(action, dict) else None
    if not isinstance(name, str) or name not in ACTIONS or "self" in action:
        why = f'Send an object whose "do" is one of {", ".join(ACTIONS)}, with its arguments.'
        raise HTTPException(400, why)
    try:
        engine.call(lambda workshop: ACTIONS[name](workshop, **action))
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise HTTPException(400, f"{name}: {'; '.join(faults)}") from None
    except NotNow as refusal:
        raise HTTPException(409, str(refusal)) from None


def routes(engine: Engine) -> list[Route]:
    def state(request: Request) -> Response:
        return JSONResponse(engine.state(request.query_params.get("seen", "")))

    async def action(request: Request) -> Response:
        await asyncio.to_thread(_act, engine, await _read_json(request))
        return JSONResponse({})

    found = [Route("/state", state), Route("/action", action, methods=["POST"])]
    for file in resources.files(__package__).joinpath("page").iterdir():  # no request names a path
        if kind := _TYPES.get(file.name.rpartition(".")[2]):
            path = "/" if file.name == "index.html" else f"/assets/{file.name}"
            found.append(Route(path, Response(file.read_bytes(), media_type=kind), methods=["GET"]))
    return found
