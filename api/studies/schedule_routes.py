"""The routes under /v1/schedules."""

from flask import Blueprint, Response, url_for
from flask.typing import ResponseReturnValue

from fuzzytour.api.openapi import documented
from fuzzytour.api.requests import read_idempotency_key, read_json, read_query
from fuzzytour.api.studies import examples, queries, replies, schedules
from fuzzytour.core.studies.document import Json

blueprint = Blueprint("schedules", __name__, url_prefix="/v1/schedules")


@blueprint.post("")
@documented(
    body=queries.ScheduleRequest,
    body_example=examples.SCHEDULE,
    idempotent=True,
    status=201,
    reply=replies.ScheduleReply,
    example=examples.SCHEDULED,
)
def create() -> ResponseReturnValue:
    """Create a schedule

    Its study is checked now, and again with the latest stored problems each time that it is due.
    """
    idempotency_key = read_idempotency_key()
    schedule = schedules.create_schedule(read_json(), idempotency_key)
    return schedule, 201, {"Location": url_for(".get", id=schedule["id"])}


@blueprint.get("")
@documented(
    query=queries.ScheduleFilter,
    reply=replies.SchedulePage,
    example={"schedules": [examples.SCHEDULE_ITEM], "next": None},
)
def list_all() -> Json:
    """List your schedules, newest first"""
    return schedules.list_schedules(read_query(queries.ScheduleFilter))


@blueprint.get("/<id>")
@documented(reply=replies.ScheduleReply, example=examples.SCHEDULED)
def get(id: str) -> Json:
    """Get a schedule, with its next times and its latest runs"""
    return schedules.get_schedule(id)


@blueprint.patch("/<id>")
@documented(
    body=queries.ScheduleChange, body_example={"paused": False}, reply=replies.ScheduleReply, example=examples.SCHEDULED
)
def change(id: str) -> Json:
    """Change, pause or resume a schedule

    Times that pass during a pause are not made up.
    """
    return schedules.change_schedule(id, read_json())


@blueprint.delete("/<id>")
@documented(status=204)
def delete(id: str) -> Response:
    """Delete a schedule

    The studies that it started stay.
    """
    schedules.delete_schedule(id)
    return Response(status=204)


@blueprint.post("/<id>/run")
@documented(idempotent=True, status=202, errors=[422], reply=replies.StudyReply, example=examples.QUEUED)
def run(id: str) -> ResponseReturnValue:
    """Start a schedule's study now

    It starts even if the schedule is paused or a study is going, and the next time stays as it is.
    """
    study = schedules.run_schedule(id, read_idempotency_key())
    return study, 202, {"Location": url_for("studies.get", id=study["id"])}


@blueprint.get("/<id>/runs")
@documented(query=queries.Paging, reply=replies.ScheduleRunPage, example={"runs": [examples.RUN], "next": None})
def runs(id: str) -> Json:
    """List each time that a schedule was due and what came of it, newest first"""
    return schedules.list_runs(id, read_query(queries.Paging))
