from contextlib import closing

import pytest

from fuzzytour.core.solvers.catalogue import SOLVERS
from fuzzytour.store.database import Database
from fuzzytour.store.schema import migrate
from tests.unruly import Unruly


@pytest.fixture
def database(tmp_path):
    with closing(Database(f"sqlite:///{tmp_path}/store.db")) as database:
        migrate(database)
        yield database


@pytest.fixture
def unruly(monkeypatch):
    monkeypatch.setitem(SOLVERS._entries, Unruly.name, Unruly)
