"""What every request must pass: it comes from this machine's own page, and is within the reader's limits."""

import json
import re
from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from packing.errors import InputError
from packing.formats.decoding import decode
from packing.formats.limits import MAX_FILE_BYTES, MEBIBYTE
from packing.formats.report import Report
from packing.formats.saved.json_cells import HALF_A_CHARACTER
from packing.formats.saved.json_text import parse_json
from packing.web.messages import Findings

# Any other name may be one that a foreign site has pointed at this machine.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)
_TOO_LARGE = f"the file is too large: the limit is {MAX_FILE_BYTES // MEBIBYTE} MiB"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def refusal(status: int, findings: Findings) -> Response:
    return Response(findings.model_dump_json(), status, media_type="application/json")


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MAX_FILE_BYTES:
                raise HTTPException(413, _TOO_LARGE)
            return message

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = _objection(Headers(scope=scope)) or self._app
        await answer(scope, receive_within_limit, send_with_policy)


def _objection(headers: Headers) -> Response | None:
    host = headers.get("host", "")
    if not _LOOPBACK.fullmatch(host):
        return refusal(403, Findings.of("the Host is foreign: ask for 127.0.0.1 or localhost"))
    if headers.get("origin", f"http://{host}") != f"http://{host}":
        return refusal(403, Findings.of("the Origin is foreign: only this server's own page may call it"))
    if int(headers.get("content-length", 0)) > MAX_FILE_BYTES:
        return refusal(413, Findings.of(_TOO_LARGE))
    return None


class _ExactRequest(Request):
    async def json(self) -> Any:
        return await run_in_threadpool(_parsed, await self.body())


def _parsed(body: bytes) -> Any:
    report = Report("the request")
    try:
        document = parse_json(decode(body, "utf-8", report), report)
        if HALF_A_CHARACTER.search(json.dumps(document, ensure_ascii=False, default=str)):
            raise report.refusal("half a character is not valid text")
    except InputError as error:
        raise HTTPException(422, str(error)) from None
    return document


class ExactRoute(APIRoute):
    """Its JSON is parsed as a file's is: with exact decimals, and within the limits."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_exactly(request: Request) -> Response:
            return await handle(_ExactRequest(request.scope, request.receive))

        return handle_exactly
