"""Serves a page: the server, the guards around its routes, and the page's own files."""

import base64
import errno
import os
import re
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import resources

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
POLICY = "Content-Security-Policy"
_OWN_FILES_ONLY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def _refusal(status: int, why: str) -> Response:
    return JSONResponse({"error": why}, status, {"Connection": "close"})  # a body may be unread


def _has_token(request: Request, token: str) -> bool:
    """As a bearer's, or as the password that a browser asks for."""
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    offered = given.encode()
    if scheme.lower() == "basic":
        with suppress(ValueError):
            offered = base64.b64decode(offered).partition(b":")[2]
    return secrets.compare_digest(offered, token.encode())


async def _guard(request: Request, carry_on: RequestResponseEndpoint) -> Response:
    response = await _answer(request, carry_on)
    response.headers.setdefault(POLICY, _OWN_FILES_ONLY)
    return response


async def _answer(request: Request, carry_on: RequestResponseEndpoint) -> Response:
    headers, host, token = request.headers, request.headers.get("Host", ""), request.app.state.token
    followed_link = request.scope["path"] == "/" and headers.get("Sec-Fetch-Dest") == "document"
    own_site = headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    own_origin = headers.get("Origin") in (None, f"http://{host}", token and f"https://{host}")
    if request.method not in ("GET", "POST"):
        return _refusal(501, f"{request.method} is not supported.")
    if not (token or _OWN_HOST.fullmatch(host)):  # a rebound name does not have the token
        return _refusal(403, f"Open the rig as {request.app.state.url}")
    if not (own_origin and (own_site or followed_link)):
        return _refusal(403, "Requests from other sites are refused.")
    if token and not _has_token(request, token):
        refusal = _refusal(401, "Give the token as the password, with any user name.")
        refusal.headers["WWW-Authenticate"] = 'Basic realm="tribo", charset="UTF-8"'
        return refusal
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
    """Listens from the start."""

    def __init__(
        self, routes: Sequence[Route], port: int, address: str = LOOPBACK, token: str = ""
    ) -> None:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        try:
            self.socket = socket.create_server((address, port), family=family)
        except OSError as error:
            if error.errno == errno.EADDRNOTAVAIL:
                raise InputError(f"--listen {address}: this computer has no such address") from None
            in_use = error.errno == errno.EADDRINUSE
            why = "it is in use, perhaps by another `tribo`" if in_use else error.strerror
            mend = "give another with --http-port, or 0 for any that is free"
            raise InputError(f"cannot listen on port {port}: {why}; {mend}") from None
        guard = Middleware(BaseHTTPMiddleware, dispatch=_guard)
        app = Starlette(False, routes, [guard], {HTTPException: _refused})
        app.router.redirect_slashes = False
        name = f"[{address}]" if ":" in address else address
        name = socket.gethostname() if address in ("0.0.0.0", "::") else name
        app.state.url = self.url = f"http://{name}:{self.socket.getsockname()[1]}/"
        app.state.token = token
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

    @contextmanager
    def serving(self) -> Iterator[None]:
        """In a thread of its own."""
        with self.socket, ThreadPoolExecutor(1) as thread:
            try:
                thread.submit(self._server.run, [self.socket])
                yield
            finally:
                self._server.should_exit = True


def page_routes(package: str) -> list[Route]:
    """GET / and GET /assets/NAME, from its folder `page`. No request names a path."""
    found = []
    for file in resources.files(package).joinpath("page").iterdir():
        if kind := _TYPES.get(file.name.rpartition(".")[2]):
            path = "/" if file.name == "index.html" else f"/assets/{file.name}"
            found.append(Route(path, Response(file.read_bytes(), media_type=kind), methods=["GET"]))
    return found


def show_in_browser(url: str) -> None:
    """Only on a display: without one, `webbrowser` would start a text browser in this terminal."""
    if sys.platform in ("win32", "darwin"):
        has_display = "SSH_CONNECTION" not in os.environ
    else:
        has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    if has_display:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
