"""The public routes: submit a job, follow it, stop it, and fetch its outputs."""

import asyncio
import threading
import time
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from packing.errors import ShorterLayoutError, UnfinishedProofError
from packing.jobs.choice import Outcome
from packing.jobs.files import paths_by_material, safe_name
from packing.model.figures import size_text
from packing.model.sizes import Size, to_text
from packing.web import chores
from packing.web.guard import ExactRoute, refusal
from packing.web.messages import Fault, Findings, State, Submission
from packing.web.office import Office
from packing.web.reading import judge
from packing.web.tickets import Ticket

_LONGEST_WAIT_SECONDS = 1
_POLL_SECONDS = 0.02

Output = Literal["pdf", "svg", "png", "dxf", "xlsx", "csv", "json", "cert"]
_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "png": "image/png",
    "dxf": "image/vnd.dxf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "json": "application/json",
    "cert": "application/octet-stream",
}

router = APIRouter(
    prefix="/api/jobs",
    route_class=ExactRoute,
    responses={kind: {"model": Findings, "description": "Refused or failed"} for kind in ("4XX", "5XX")},
    generate_unique_id_function=lambda route: route.name,
)


async def _office(request: Request) -> Office:
    office: Office = request.app.state.office
    return office


TheOffice = Annotated[Office, Depends(_office)]


async def _ticket(id: str, office: TheOffice) -> Ticket:
    return _known(office, id)


def _known(office: Office, id: str) -> Ticket:
    if ticket := office.tickets.find(id):
        return ticket
    raise HTTPException(404, "the server no longer has this layout: solve the job again")


TheTicket = Annotated[Ticket, Depends(_ticket)]
Material = Annotated[int, Query(ge=0, description="A position in the job's `materials`, from 0.")]


def outcome_of(ticket: Ticket, material: int) -> Outcome:
    if material >= len(ticket.jobs):
        raise HTTPException(404, f"there is no material {material}: the last is {len(ticket.jobs) - 1}")
    if not ticket.outcomes:
        raise HTTPException(409, f"the job has no layout: it is {ticket.state.status}")
    return ticket.outcomes[material]


@router.post("", status_code=202, response_model=State)
def submit(submission: Submission, office: TheOffice) -> State | Response:
    """Put a job in the queue. If nobody asks for it for 30 s, it is stopped."""
    jobs, findings = judge(submission.job)
    if not jobs:
        return refusal(422, findings)
    earlier = None if submission.resume is None else _known(office, submission.resume)
    if earlier and earlier.jobs != jobs:
        raise HTTPException(409, "the job to resume is not the same as this one: solve it afresh")
    ticket = Ticket(submission.job.name or "layout", jobs, submission.time_limit, findings.notes)
    office.tickets.submit(ticket, earlier)
    return ticket.state


@router.get("/{id}")
async def follow(
    ticket: TheTicket,
    after: Annotated[int, Query(description="Wait up to a second for a `version` past this.")] = -1,
) -> State:
    """The job's status, and its best layouts so far in figures and words."""
    until = time.monotonic() + _LONGEST_WAIT_SECONDS
    while ticket.state.version <= after and not ticket.is_over and time.monotonic() < until:
        await asyncio.sleep(_POLL_SECONDS)
    return ticket.state


@router.post("/{id}/stop")
async def stop(ticket: TheTicket, office: TheOffice) -> State:
    """End the search and keep its best layouts. Follow the job until it is done."""
    office.tickets.stop(ticket)
    return ticket.state


@router.get(
    "/{id}/layout.{output}",
    response_class=Response,
    responses={200: {"content": {kind: {} for kind in _MEDIA_TYPES.values()}}},
)
async def fetch(
    request: Request,
    ticket: TheTicket,
    office: TheOffice,
    output: Output,
    material: Material = 0,
    bound: Annotated[Size | None, Query(description="For `cert`: a lower length to prove.")] = None,
) -> Response:
    """The best layout so far as a file, or with `cert` a certificate of its lower bound."""
    outcome = outcome_of(ticket, material)
    if output != "cert":
        data = await run_in_threadpool(office.chores.call, chores.export, outcome.result, f".{output}")
    elif bound and bound > outcome.result.lower_bound:
        raise HTTPException(422, f"the bound must be at most {to_text(outcome.result.lower_bound)}")
    else:
        try:
            data = await _certificate(request, office, outcome, bound)
        except UnfinishedProofError as error:
            return refusal(409, _lower_offer(error, outcome))
    name = paths_by_material(Path(f"{safe_name(ticket.name)}.{output}"), ticket.jobs)[material].name
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(data, media_type=_MEDIA_TYPES[output], headers=headers)


async def _certificate(request: Request, office: Office, outcome: Outcome, bound: Size | None) -> bytes:
    """A proof can take minutes, so it ends when its request does."""
    stop = threading.Event()
    async with office.turn_to_prove:
        proving = asyncio.ensure_future(
            run_in_threadpool(office.provers.call, chores.prove, outcome, bound, stop=stop)
        )
        while (await asyncio.wait([proving], timeout=_POLL_SECONDS))[1]:
            if await request.is_disconnected():
                stop.set()
    try:
        return proving.result()
    except ShorterLayoutError as error:
        length = size_text(error.result.length, error.result.unit)
        raise HTTPException(
            500, f"the bound is false: a layout of {length} exists. Please report this"
        ) from None


def _lower_offer(error: UnfinishedProofError, outcome: Outcome) -> Findings:
    full, lower = (
        size_text(size, outcome.result.unit) for size in (outcome.result.lower_bound, error.certifiable)
    )
    message = f"no certificate was found for the bound of {full}, but one for {lower} can be had"
    return Findings(
        faults=[Fault(message=message)], choices={"bound": [to_text(error.certifiable)]}, asked="bound"
    )
