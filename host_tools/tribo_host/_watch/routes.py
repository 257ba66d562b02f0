"""The page's routes. All are GET: it can only look."""

import json
from typing import Any

from pydantic import TypeAdapter
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from tribo_host._results.summary import plain
from tribo_host._watch.finished import FinishedRuns
from tribo_host._watch.lab import Lab
from tribo_host._watch.messages import Status
from tribo_host._web import POLICY, page_routes

_STATUSES = TypeAdapter(list[Status])
# Whoever can write to the runs folder can write a report, so none may run a script.
_REPORT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


def _json(value: Any) -> Response:
    return Response(json.dumps(value, separators=(",", ":")), media_type="application/json")


def routes(lab: Lab, finished: FinishedRuns) -> list[Route]:
    def rigs(_: Request) -> Response:
        return Response(_STATUSES.dump_json(lab.statuses()), media_type="application/json")

    def test(request: Request) -> Response:
        found = lab.test_of(request.path_params["unique_id"], request.query_params.get("seen", ""))
        if found is None:
            raise HTTPException(404, "No such rig.")
        return _json(found)

    def troubles(_: Request) -> Response:
        return _json([f"{part} {text}" for part, text in dict(lab.troubles).items()])

    def report(request: Request) -> Response:
        if not (path := finished.report(request.path_params["key"])):
            raise HTTPException(404, "No such report.")
        return FileResponse(path, headers={POLICY: _REPORT_POLICY}, media_type="text/html")

    return [
        Route("/api/rigs", rigs),
        Route("/api/rigs/{unique_id}", test),
        Route("/api/runs", lambda _: _json(plain(finished.items()))),
        Route("/api/troubles", troubles),
        Route("/reports/{key}", report),
        *page_routes(__package__),
    ]
