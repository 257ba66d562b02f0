"""Serves a page on loopback, to itself alone: the server, and the guards around its routes."""

import errno
import re
import socket
import sys
from collections.abc import Sequence

import h11
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from uvicorn.protocols.http.h11_impl import H11Protocol

from tribo_host._errors import InputError

LOOPBACK = "127.0.0.1"
# Any port, for a tunnel may change it. It is the name that gives a rebound DNS entry away.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def _refusal(status: int, why: str) -> Response:
    return JSONResponse({"error": why}, status, {"Connection": "close"})  # a body may be unread


async def _guard(request: Request, carry_on: RequestResponseEndpoint) -> Response:
    headers, host = request.headers, request.headers.get("Host", "")
    followed_link = request.scope["path"] == "/" and headers.get("Sec-Fetch-Dest") == "document"
    own_site = headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    own_origin = headers.get("Origin", f"http://{host}") == f"http://{host}"
    if request.method not in ("GET", "POST"):
        return _refusal(501, f"{request.method} is not supported.")
    if not _OWN_HOST.fullmatch(host):
        return _refusal(403, f"Open the rig as {request.app.state.url}")
    if not (own_origin and (own_site or followed_link)):
        return _refusal(403, "Requests from other sites are refused.")
    try:
        return await carry_on(request)
    except TimeoutError:
        return _refusal(408, "The request, or the rig, took too long.")


def _refused(_: Request, error: Exception) -> Response:
    return _refusal(getattr(error, "status_code", 500), getattr(error, "detail", ""))


class _Protocol(H11Protocol):
    def send_400_response(self, msg: str) -> None:
        """What is no HTTP never reaches a route, and is still answered in JSON."""
        why = str(sys.exception())
        status = 411 if "Content-Length" in why else 403 if "Host" in why else 400
        answer = _refusal(status, why)
        head = h11.Response(status_code=status, headers=answer.raw_headers)
        self.transport.write(self.conn.send(head) + bytes(answer.body))
        self.transport.close()


class Server:
    """Listens from the start. `serve` runs in a thread of the caller's, until `stop`."""

    def __init__(self, routes: Sequence[Route], port: int) -> None:
        try:
            self.socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            in_use = error.errno == errno.EADDRINUSE
            why = "it is in use, perhaps by another `tribo`" if in_use else error.strerror
            mend = "give another with --http-port, or 0 for any that is free"
            raise InputError(f"cannot listen on port {port}: {why}; {mend}") from None
        guard = Middleware(BaseHTTPMiddleware, dispatch=_guard)
        app = Starlette(False, routes, [guard], {HTTPException: _refused})
        app.router.redirect_slashes = False
        app.state.url = self.url = f"http://{LOOPBACK}:{self.socket.getsockname()[1]}/"
        settings = uvicorn.Config(
            app,
            http=_Protocol,
            ws="none",
            headers=[*_HEADERS.items(), ("server", "tribo")],
            log_config=None,
            log_level="error",
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(settings)

    def serve(self) -> None:
        self._server.run([self.socket])

    def stop(self) -> None:
        self._server.should_exit = True
