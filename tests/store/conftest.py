from contextlib import closing

import pytest

from fuzzytour.store.database import Database
from fuzzytour.store.schema import migrate
from tests.services import Postgres


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def empty_database(request, tmp_path):
    is_sqlite = request.param == "sqlite"
    url = f"sqlite:///{tmp_path}/store.db" if is_sqlite else request.getfixturevalue("postgres").new_database()
    with closing(Database(url)) as database:
        yield database


@pytest.fixture
def database(empty_database):
    migrate(empty_database)
    return empty_database
