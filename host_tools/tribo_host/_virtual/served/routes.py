"""The virtual rig's routes: GET /, GET /assets/NAME, GET /state and POST /action."""

import asyncio
import json
from typing import Any

from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from tribo_host._virtual.served.engine import Engine
from tribo_host._virtual.served.workshop import ACTIONS, NotNow
from tribo_host._web import page_routes

_LONGEST_BODY_BYTES = 1024
_BODY_PATIENCE_S = 30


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

    own = [Route("/state", state), Route("/action", action, methods=["POST"])]
    return own + page_routes(__package__)
