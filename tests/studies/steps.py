"""Steps that the tests of studies and schedules share."""

import csv
import io

from sqlalchemy import func, select

from tests.samples import random_job


def problem(seed, size=6):
    return random_job(seed, size)["problem"]


def submit(http, **study):
    reply = http.post("/v1/studies", json={"problems": [problem(0)], "solvers": ["dhouib"], **study})
    assert reply.status_code == 202, reply.text
    return reply.headers["Location"]


def rows_of(http, address):
    return list(csv.DictReader(io.StringIO(http.get(f"{address}/results.csv").text)))


def count(database, table):
    with database.reading() as connection:
        return connection.scalar(select(func.count()).select_from(table))
